"""A result as lists, mappings, numbers and text: what `--format json` prints."""

from dataclasses import asdict
from fractions import Fraction
from typing import Any

import numpy as np

from derive.runtime.base.formatting import held, held_from_log
from derive.runtime.base.types import Array
from derive.runtime.results.conclusion import conclusion
from derive.runtime.results.fits import Classical, Maximum
from derive.runtime.results.record import PER_GROUP, PerGroup, Record

_ALWAYS = ("label", "size", "failures", "censored")


def as_plain_data(result: Record) -> dict[str, Any]:
    digits, labels = result.digits, [group.label for group in result.groups]
    question, training = result.question, result.training

    def by_method(arrays: Any, shown: int | None = digits) -> dict[str, Any]:
        return {method: numbers(array, shown) for method, array in arrays.items()}

    data: dict[str, Any] = {
        "models": list(result.models),
        "question": {
            "kind": question.kind,
            "tested": question.tested,
            "fix": by_method(question.fix),
            "common": list(question.common),
            "known": by_method(question.known),
            "equal": [question.tested, *question.also_equal] * (question.kind == "equal"),
            "sided": question.sided,
            "hypothesis": list(question.stated),
            "adjusted": question.adjusted,
        },
        "groups": [{k: v for k, v in asdict(g).items() if v or k in _ALWAYS} for g in result.groups],
        "dropped": result.dropped,
        "notes": list(result.notes),
        "hypotheses": [
            {
                "label": hypothesis.label,
                "blocks": [[labels[group] for group in block] for block in hypothesis.blocks],
            }
            for hypothesis in result.hypotheses
        ],
        "hypothesis_count": result.hypothesis_count,
        "priors": [dict(prior) for prior in result.priors],
        "prior_names": list(result.prior_names),
        "prior_probability": numbers(result.prior_probability, digits),
        "fraction": numbers(result.fraction, digits),
        "training": {
            "size": training.size,
            "available": training.available,
            "used": training.used,
            "improper": 0 if training.improper is None else training.improper.tolist(),
            "seed": training.seed,
        },
        "log_bayes_factor": by_method(result.log_bayes_factor),
        "posterior": by_method(result.posterior),
        "log_error": by_method(result.log_error, digits and 3),
        "standard_error": by_method(result.standard_error, digits and 3),
        "per_group": result.per_group and _per_group(result.per_group, digits),
        "digits": digits,
        "redone_in_mpmath": {
            "data_sets": result.redone_data_sets,
            "training_samples": result.redone_training_samples,
        },
        "strategies": {part: list(names) for part, names in result.strategies.items()},
        "warnings": list(result.warnings),
    }
    if result.pairwise_equal is not None:
        data["pairwise_equal"] = numbers(result.pairwise_equal, digits)
    if proof := result.proof:
        data["enclosure"] = {method: proof.plain(method) for method in result.log_bayes_factor}
        data["unproved"] = dict(proof.unproved)
        if result.per_group:
            data["per_group"]["enclosure"] = proof.plain(
                PER_GROUP if PER_GROUP in result.by_method else "fractional"
            )
    if not result.batch_shape:
        data["estimates"] = {name: estimate.to_dict() for name, estimate in result.estimates.items()}
        data["conclusion"] = conclusion(result)
    if result.classical is not None:
        data["classical"] = _classical(result.classical, as_text=bool(digits))
    return data


def _per_group(found: PerGroup, digits: int | None) -> dict[str, Any]:
    data = {
        "log_bayes_factor": numbers(found.log_bayes_factor, digits),
        "posterior": numbers(found.posterior, digits),
        "log_error": numbers(found.log_error, digits and 3),
        "fraction": numbers(found.fraction, digits),
        "decides": found.decides,
    }
    if found.pairwise_equal is not None:
        data["pairwise_equal"] = numbers(found.pairwise_equal, digits)
    return data


def _classical(classical: Classical, as_text: bool) -> dict[str, Any]:
    """These are float64 whatever was asked for, so as text they have only the digits that hold."""
    ratio, test = classical.likelihood_ratio, None
    if ratio is not None:
        test = {
            "statistic": _estimated(ratio.statistic, ratio.statistic_error, as_text),
            "degrees_of_freedom": ratio.degrees_of_freedom,
            "p_value": held_from_log(ratio.log_p_value, ratio.log_p_value_error)
            if as_text
            else ratio.p_value,
            "log_p_value": _estimated(ratio.log_p_value, ratio.log_p_value_error, as_text),
        }
    return {
        "arithmetic": "float64",
        "fits": [_fit(fit, as_text) for fit in classical.fits],
        "likelihood_ratio": test,
        "why_no_test": classical.why_no_test,
    }


def _fit(fit: Maximum, as_text: bool) -> dict[str, Any]:
    return {
        "model": fit.model,
        "hypothesis": fit.hypothesis.label,
        "status": fit.status,
        "parameter_count": fit.parameter_count,
        "estimates": {
            name: [_estimated(*pair, as_text) for pair in zip(e.value, e.error, strict=True)]
            for name, e in fit.estimates.items()
        },
        "log_likelihood": _estimated(fit.log_likelihood, fit.log_likelihood_error, as_text),
        "remark": fit.remark,
    }


def _estimated(value: float | None, error: float, as_text: bool) -> float | str | None:
    if value is None or np.isnan(value):
        return None
    return held(value, error) if as_text else float(value)


def numbers(values: Array | Fraction | tuple[Fraction, ...], digits: int | None) -> Any:
    """Floats, or decimal strings with so many significant digits."""
    if not digits:
        return np.asarray(values, dtype=float).tolist()
    from derive.runtime.arithmetics.precise import Precise

    mp = Precise(digits)
    text = np.frompyfunc(lambda number: mp.context.nstr(number, digits, strip_zeros=not number), 1, 1)
    return np.asarray(text(mp.array(values))).tolist()
