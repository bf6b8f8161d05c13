"""The `derive` command, and `python -m derive`."""

import gc
import os


def main() -> None:
    """Set up a process that is derive's alone, before anything heavy is imported."""
    # Our matrices are small, so OpenBLAS's threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules live until exit. Searching them for garbage is a quarter of the time to start and stop.
    gc.disable()
    from derive.cli import main as command

    gc.freeze()
    gc.enable()
    command.main()


if __name__ == "__main__":
    main()
