"""Write evaluator modules to keep, or check that those kept are fresh."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import derive.generated
from derive.models.files import COMPILED, ModelFile, ModelName, find_model
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.storage import write_atomically


@dataclass(frozen=True)
class Generated:
    model: str
    path: Path
    status: Literal["fresh", "written", "stale"]


def generate(
    models: Sequence[ModelName] = (), *, out: str | Path | None = None, check: bool = False
) -> list[Generated]:
    """Compile the models, or all that come compiled, into `out`. With `check`, compare and write nothing.

    Without `out`, a model that comes compiled goes into the package, and any other to `./generated`.
    """
    from derive.codegen.names import module_name
    from derive.codegen.whole import compile_model

    files = [
        find_model(model)
        for model in ([models] if isinstance(models, str | Path | ModelFile) else models or COMPILED)
    ]
    own = Path(derive.generated.__path__[0]).resolve()
    folders = [
        Path(out) if out is not None else own if file.comes_compiled else Path("generated") for file in files
    ]
    paths = [folder / f"{module_name(file.name)}.py" for folder, file in zip(folders, files, strict=True)]
    for path, file in zip(paths, files, strict=True):
        if len({other.text for target, other in zip(paths, files, strict=True) if target == path}) > 1:
            raise DeriveError(f"Two models would both be written to {path}. Rename {file.origin}.")
    results = []
    for done, (file, path) in enumerate(zip(files, paths, strict=True)):
        progress.report("Generating", done, len(files))
        source, old = compile_model(file), _read(path)
        if old != source and not check:
            if old and not old.startswith(source[: source.index(".")]):
                raise DeriveError(
                    f"{path} was not written by derive, so it is left alone. Move it, or use --out."
                )
            write_atomically(path, source)
        results.append(
            Generated(file.name, path, "fresh" if old == source else "stale" if check else "written")
        )
    return results


def _read(path: Path) -> str | None:
    try:
        return path.read_text("utf-8", errors="replace")
    except OSError:
        return None
