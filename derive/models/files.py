"""Find a model's file and read its text. Nothing here needs SymPy."""

import codecs
import difflib
import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path
from typing import Any, TypeAlias

import derive.generated
from derive.runtime.base.errors import DeriveError

# The catalogue's models that have a module in generated/. The others are compiled at first use.
COMPILED = tuple(sorted(path.stem for path in Path(derive.generated.__path__[0]).glob("[!_.]*.py")))

_CATALOGUE = resources.files("derive.models") / "catalogue"
_MOST_BYTES = 2_000_000
# Bytes that are not UTF-8 are read as Windows-1252.
_NOT_UTF_8 = re.compile(r"[\udc80-\udcff]")
_FENCE = re.compile(r"\A\s*```\w*$|^```\s*\Z", re.MULTILINE)


@dataclass(frozen=True)
class ModelFile:
    name: str
    text: str
    # How to call the file in a message.
    origin: str
    in_catalogue: bool = False
    # (parameter, formula) pairs that take the place of entries of the file's [prior] table.
    prior: tuple[tuple[str, str], ...] = ()

    @property
    def comes_compiled(self) -> bool:
        return self.in_catalogue and self.name in COMPILED and not self.prior


ModelName: TypeAlias = str | os.PathLike[str] | ModelFile


def catalogue() -> list[str]:
    return sorted(
        entry.name.removesuffix(".toml") for entry in _CATALOGUE.iterdir() if entry.name.endswith(".toml")
    )


def find_model(model: ModelName, prior: Mapping[str, str | float] | None = None) -> ModelFile:
    """A catalogue name, a model file's path or what `derive.model` returns, with any factors of a prior."""
    file = model if isinstance(model, ModelFile) else _named(model)
    if prior is None:
        return file
    if not isinstance(prior, Mapping):
        raise DeriveError('prior maps parameters to formulas, as in {"sigma": "1/sigma"}.')
    factors = dict(file.prior) | {str(name): str(formula) for name, formula in prior.items()}
    return replace(file, prior=tuple(sorted(factors.items())))


def _named(model: str | os.PathLike[str]) -> ModelFile:
    if not isinstance(model, str | os.PathLike):
        raise DeriveError(
            "A model is a catalogue name, the path of a model file or the result of derive.model(...), "
            f"not {type(model).__name__}."
        )
    names = catalogue()
    if isinstance(model, str) and model in names:
        return ModelFile(model, (_CATALOGUE / f"{model}.toml").read_text("utf-8"), model, in_catalogue=True)
    path = Path(model)
    if not os.path.isfile(path):
        close = difflib.get_close_matches(str(model).lower().replace("-", "_"), names, 1)
        raise DeriveError(
            f"{str(model)!r} is neither a catalogue model nor a file. "
            + (f"Did you mean {close[0]}? " if close else "")
            + f"Give the path of a model file, or one of: {', '.join(names)}."
        )
    return ModelFile(path.stem, read_text(path), str(path))


def read_text(path: Path) -> str:
    """The text of a TOML file, however an editor on Windows saved it."""
    try:
        with path.open("rb") as file:
            raw = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise DeriveError(f"Cannot read {path}: {error.strerror}.") from None
    if len(raw) > _MOST_BYTES:
        raise DeriveError(f"{path} is larger than the limit of {_MOST_BYTES:,} bytes. Is it the right file?")
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    with suppress(UnicodeError):
        text = raw.decode(encoding, "surrogateescape" if encoding == "utf-8-sig" else "strict")
        text = _NOT_UTF_8.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252"), text)
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise DeriveError(f"{path} is not text in a known encoding. Save it as UTF-8.")


def parse_toml(text: str, origin: str) -> dict[str, Any]:
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text)
        # Text copied from a web page brings no-break spaces, or the fence that stood around it.
        return tomllib.loads(_FENCE.sub("", text.replace("\xa0", " ")))
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise DeriveError(
            f'{origin} is not valid TOML: {error}. Write each line as key = "text", with straight quotes.'
        ) from None
