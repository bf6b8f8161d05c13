"""Get a model's evaluator: the committed one, a cached one, or one compiled now."""

import hashlib
import importlib
import os
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path

import derive.templates
from derive.models.files import ModelFile, ModelName, find_model
from derive.runtime.base.errors import DeriveError
from derive.runtime.contract.evaluator import Evaluator, evaluator_from_source
from derive.storage import write_atomically

_GENERATOR = ("models", "symbolic", "codegen", "runtime")


def load_evaluator(model: ModelName | Evaluator) -> Evaluator:
    if isinstance(model, Evaluator):
        return model
    file = find_model(model)
    if file.in_catalogue:
        evaluator: Evaluator = importlib.import_module(f"derive.generated.{file.name}").EVALUATOR
        return evaluator
    return _compiled(file)


@lru_cache(maxsize=64)
def _compiled(file: ModelFile) -> Evaluator:
    return replace(evaluator_from_source(cached_source(file), file.name), name=file.name)


def cache_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("DERIVE_CACHE_DIR") or platformdirs.user_cache_dir("derive"))


def cached_source(file: ModelFile) -> str:
    """An entry starts with a digest of its key and its text, so a damaged or misplaced one is rebuilt."""
    key = _digest(generator_version(), file.name, file.text)
    path = cache_folder() / f"{key[:32]}.py"
    with suppress(OSError, UnicodeError):
        seal, _, source = path.read_bytes().decode("utf-8").partition("\n")
        if seal == f"# {_digest(key, source)}":
            return source
    from derive.codegen.compiler import compile_model

    source = compile_model(file)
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
