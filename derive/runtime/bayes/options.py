"""The keywords of a test or a comparison. They mirror the command line's flags."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Literal, TypedDict

from derive.runtime.arithmetics.precision import MOST_DIGITS
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.types import Number
from derive.runtime.results.record import ALL_METHODS


class Options(TypedDict, total=False):
    common: Sequence[str] | None
    known: Mapping[str, Number] | None
    groups: Sequence[str] | None
    failures: Sequence[int] | int | None
    resolution: Number | None
    methods: Sequence[str] | None
    fraction: Number | None
    digits: int | None
    prior_odds: Number | Sequence[Number] | None
    seed: int | None
    max_training_samples: int | None
    threads: int | None


class QuestionOptions(Options, total=False):
    equal: str | Sequence[str] | None
    fix: Mapping[str, Number] | None
    partitions: str | None
    hypothesis: str | Sequence[str] | None
    sided: bool | None
    adjusted: bool | None
    grouping_prior: str | None


@dataclass(frozen=True)
class Settings:
    # None: all that apply.
    methods: tuple[str, ...] | None
    fraction: Fraction | Literal["per-group"] | None
    digits: int | None
    prior_odds: tuple[Fraction, ...] | None
    grouping_prior: str | None
    seed: int
    max_training_samples: int | None
    threads: int | None
    # Whether unequal groups also get the per-group fractional factor.
    per_group: bool = True


def read_settings(options: Mapping[str, object], allowed: type) -> Settings:
    for name in options:
        if name not in allowed.__annotations__:
            raise DeriveError(
                f"There is no option {name!r}. The options are: {', '.join(allowed.__annotations__)}."
            )
    prior = options.get("grouping_prior")
    return Settings(
        methods=_methods(options.get("methods")),
        fraction=_fraction(options.get("fraction")),
        digits=_whole(options, "digits", 1, MOST_DIGITS),
        prior_odds=_odds(options.get("prior_odds")),
        grouping_prior=None if prior is None else str(prior),
        seed=_whole(options, "seed", 0, 2**128) or 0,
        max_training_samples=_whole(options, "max_training_samples", 1, 10**8),
        threads=_whole(options, "threads", 1, 1024),
    )


def as_list(value: object) -> list[object]:
    """Text is split at commas, as on the command line."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    if isinstance(value, Mapping):
        raise DeriveError(f"{value!r} is a mapping, where a list is wanted. Give its values, in order.")
    return list(value) if hasattr(value, "__iter__") else [value]


def _methods(value: object) -> tuple[str, ...] | None:
    if value is None:
        return None
    names = [str(name).lower() for name in as_list(value)]
    for name in names or [""]:
        if name not in ALL_METHODS:
            raise DeriveError(
                f"--methods: there is no method {name!r}. Choose from {', '.join(ALL_METHODS)}."
            )
    return tuple(method for method in ALL_METHODS if method in names)


def _fraction(value: object) -> Fraction | Literal["per-group"] | None:
    if value is None:
        return None
    if str(value).lower().replace("_", "-") == "per-group":
        return "per-group"
    fraction = exact(value, "--fraction")
    if not 0 < fraction < 1:
        raise DeriveError(f"--fraction must be between 0 and 1, or per-group; {plain(fraction)} is not.")
    return fraction


def _odds(value: object) -> tuple[Fraction, ...] | None:
    if value is None:
        return None
    odds = tuple(
        exact(part, "--prior-odds")
        for part in as_list(value.replace(":", ",") if isinstance(value, str) else value)
    )
    if not odds or min(odds) <= 0:
        raise DeriveError(
            "--prior-odds takes positive numbers: one, or one for each hypothesis, as in 3 or 1:3."
        )
    return odds


def _whole(options: Mapping[str, object], name: str, least: int, most: int) -> int | None:
    value = options.get(name)
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise DeriveError(
            f"--{name.replace('_', '-')} must be a whole number from {least} to {most:,}, not {value!r}."
        )
    return int(value)
