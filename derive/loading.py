"""Get a model's evaluator: the committed one, or one whose pieces are compiled and cached as needed."""

import gc
import hashlib
import importlib
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

import derive.templates
from derive.codegen.on_demand import Key, Pieces, Setting
from derive.models.files import ModelFile, ModelName, find_model
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.quadrature.integrals import nesting
from derive.storage import write_atomically

if TYPE_CHECKING:
    from derive.codegen.compiler import Compiler

_GENERATOR = ("models", "symbolic", "notation", "codegen", "runtime")


def load_evaluator(model: ModelName | Evaluator, prior: Mapping[str, str | float] | None = None) -> Evaluator:
    """`prior` has factors that take the place of the model's own."""
    if isinstance(model, Evaluator):
        if prior:
            raise DeriveError("A compiled model's prior cannot be changed. Give its name or its file.")
        return model
    file = find_model(model, prior or None)
    if file.comes_compiled:
        evaluator: Evaluator = importlib.import_module(f"derive.generated.{file.name}").EVALUATOR
        return evaluator
    return _on_demand(file)


@lru_cache(maxsize=64)
def _on_demand(file: ModelFile) -> Evaluator:
    @cache
    def compiler() -> "Compiler":
        with _without_collecting():
            from derive.codegen.compiler import Compiler

        return Compiler(file, pieces)

    def source_of(key: Key, setting: Setting | None) -> str:
        # A piece may be asked for in the middle of a computation, whose settings must not reach it.
        return cached_source(file, key, lambda: _apart(lambda: compiler().source_of(key, setting)))

    pieces = Pieces(source_of)
    return pieces.evaluator


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Importing SymPy makes no garbage, and searching for some is a fifth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _apart(compile_piece: Callable[[], str]) -> str:
    with nesting(False), float64():
        return compile_piece()


def cache_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("DERIVE_CACHE_DIR") or platformdirs.user_cache_dir("derive"))


def cached_source(file: ModelFile, piece: Key, compile_piece: Callable[[], str]) -> str:
    """An entry starts with a digest of its key and its text, so a damaged or misplaced one is rebuilt."""
    model = _digest(generator_version(), file.name, file.text, repr(file.prior))
    key = _digest(model, repr(piece))
    path = cache_folder() / model[:24] / f"{piece[0]}-{key[:16]}.py"
    with suppress(OSError, UnicodeError):
        seal, _, source = path.read_bytes().decode("utf-8").partition("\n")
        if seal == f"# {_digest(key, source)}":
            return source
    source = compile_piece()
    # A cache that cannot be written costs time, and nothing else.
    with suppress(DeriveError):
        write_atomically(path, f"# {_digest(key, source)}\n{source}")
    return source


@cache
def generator_version() -> str:
    """It changes with any of the code that decides what is generated."""
    package = Path(__file__).parent
    folders = [*(package / part for part in _GENERATOR), Path(derive.templates.__path__[0])]
    paths = sorted(
        path for folder in folders for path in folder.rglob("*") if path.suffix in (".py", ".jinja")
    )
    return _digest(metadata.version("sympy"), *(path.read_text("utf-8") for path in paths))


def _digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode("utf-8", "surrogatepass")).hexdigest()
