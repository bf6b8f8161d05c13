def list_catalogue() -> None:
    raise NotImplementedError


def show() -> None:
    raise NotImplementedError
