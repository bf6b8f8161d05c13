"""What `fit` and `simulate --coverage` are asked to estimate, and under which model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypedDict

from derive.estimates.joint import Joint
from derive.estimates.targets import Target, Term, parameter_targets, written_targets
from derive.loading import load_evaluator
from derive.models.files import ModelFile, ModelName, find_model
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.numbers import exact, plain
from derive.runtime.base.types import Number
from derive.runtime.bayes.options import as_list
from derive.runtime.contract.evaluator import Evaluator
from derive.runtime.data.group import Group
from derive.runtime.data.observed import check_support, observe, without_empty_censoring
from derive.runtime.floats.arithmetic import Arithmetic
from derive.runtime.hypotheses.question import check_names, exact_values

# Past this the tail holds too little probability for float64 to give six digits of its end.
_HIGHEST_LEVEL = Fraction("0.999999")


class EstimateOptions(TypedDict, total=False):
    common: Sequence[str] | None
    known: Mapping[str, Number] | None
    prior: Mapping[str, str] | None
    interest: str | None
    of: str | Sequence[str] | None
    level: Number | None


@dataclass(frozen=True)
class Request:
    """It can be sent to a worker."""

    # With the prior's factors.
    file: ModelFile
    labels: tuple[str, ...]
    common: tuple[str, ...]
    known: Mapping[str, Fraction]
    texts: tuple[str, ...]
    level: float
    notes: tuple[str, ...] = ()
    # The quantity whose prior the factors are, if there is one.
    interest: str | None = None
    # If the factors are not all of the prior: what `_prior_for` needs to find the rest again.
    tied: tuple[Any, ...] | None = None

    @property
    def evaluator(self) -> Evaluator:
        return load_evaluator(self.file)

    def posterior(self, xp: Arithmetic, groups: Sequence[Group]) -> Joint:
        log_tilt = _prior_for(*self.tied)[2] if self.tied else None
        return posterior_of(xp, self.evaluator, groups, self.common, self.known, log_tilt)

    def targets(self) -> list[Target]:
        """Every unknown parameter, and then what was asked for."""
        unknown = [name for name in self.evaluator.names if name not in self.known]
        found = parameter_targets(unknown, self.labels, self.common)
        for text in self.texts:
            found += written_targets(self.file, text, self.labels, self.common, tuple(self.known))
        return list({target.name: target for target in found}.values())


def read_request(model: ModelName, labels: Sequence[str], options: Mapping[str, Any]) -> Request:
    file = find_model(model, options.get("prior") or None)
    names, known = load_evaluator(file).names, exact_values(options.get("known"), "--known")
    common = tuple(dict.fromkeys(map(str, as_list(options.get("common") or ()))))
    check_names([*common, *known], names)
    for name in set(common) & set(known):
        raise DeriveError(f"{name} is given by --known, so it cannot also be --common.")
    if len(known) == len(names):
        raise DeriveError("Every parameter is --known, so there is nothing to estimate.")
    texts, level = _texts(options.get("of"), "--of"), _level(options.get("level"))
    if options.get("interest") is None:
        return Request(file, tuple(labels), common, known, texts, level)
    if options.get("prior"):
        raise DeriveError("--interest and --prior both choose the prior. Give one of them.")
    (interest,) = _texts([options["interest"]], "--interest")
    asked = (file, interest, tuple(labels), tuple(known.items()), common)
    factors, description, log_tilt = _prior_for(*asked)
    file, tied = find_model(file, factors or None), asked if log_tilt else None
    return Request(
        file, tuple(labels), common, known, (*texts, interest), level, (description,), interest, tied
    )


@lru_cache(maxsize=8)
def _prior_for(
    file: ModelFile,
    text: str,
    labels: tuple[str, ...],
    known: tuple[tuple[str, Fraction], ...],
    common: tuple[str, ...],
) -> tuple[Mapping[str, str], str, Target | None]:
    """The factors of the prior for a quantity of interest, its name, and the log of what is left."""
    # SymPy is slow to load, and only this needs it.
    from derive.theory.fitting import prior_for_fit

    found = prior_for_fit(file, text, labels, dict(known), common)
    if (log_weight := found.log_weight) is None:
        return found.factors, found.description, None
    keys = found.weight_terms
    terms = tuple(
        Term("parameter", name, 0 if label is None else labels.index(label)) for name, label in keys
    )
    log_tilt = Target(text, terms, lambda *values: log_weight(dict(zip(keys, values, strict=True))))
    return found.factors, found.description, log_tilt


def _texts(given: object, flag: str) -> tuple[str, ...]:
    texts = () if given is None else given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(text, str) and text.strip() for text in texts):
        raise DeriveError(f"{flag} takes mean, quantile(0.1), survival(1000) or a formula, not {given!r}.")
    return tuple(map(str, texts))


def _level(given: Number | None) -> float:
    level = exact(0.95 if given is None else given, "--level")
    if not 0 < level <= _HIGHEST_LEVEL:
        raise DeriveError(
            f"--level takes a probability above 0 and up to {plain(_HIGHEST_LEVEL)}; {plain(level)} is not. "
            "Write 90% as 0.9."
        )
    return float(level)


def posterior_of(
    xp: Arithmetic,
    evaluator: Evaluator,
    groups: Sequence[Group],
    common: Sequence[str],
    known: Mapping[str, Fraction],
    log_tilt: Target | None = None,
) -> Joint:
    observed = observe(groups)[0]
    check_support(evaluator, known, observed)
    return Joint(
        xp, evaluator, [without_empty_censoring([evaluator], g) for g in observed], common, known, log_tilt
    )
