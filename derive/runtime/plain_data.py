"""A result as lists, mappings, numbers and text: what `--format json` prints."""

from dataclasses import asdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from derive.runtime.types import Array

if TYPE_CHECKING:
    from derive.runtime.result import Result


def as_plain_data(result: "Result") -> dict[str, Any]:
    digits, labels = result.digits, [group.label for group in result.groups]
    question, training = result.question, result.training

    def by_method(arrays: Any, shown: int | None = digits) -> dict[str, Any]:
        return {method: numbers(array, shown) for method, array in arrays.items()}

    data = {
        "models": list(result.models),
        "question": {
            "kind": question.kind,
            "tested": question.tested,
            "fix": by_method(question.fix),
            "common": list(question.common),
            "known": by_method(question.known),
        },
        "groups": [asdict(group) for group in result.groups],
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
        "digits": digits,
        "redone_in_mpmath": {
            "data_sets": result.redone_data_sets,
            "training_samples": result.redone_training_samples,
        },
        "warnings": list(result.warnings),
    }
    if result.pairwise_equal is not None:
        data["pairwise_equal"] = numbers(result.pairwise_equal, digits)
    return data


def numbers(values: Array | Fraction | tuple[Fraction, ...], digits: int | None) -> Any:
    """Floats, or decimal strings with so many significant digits."""
    if not digits:
        return np.asarray(values, dtype=float).tolist()
    from derive.runtime.precise import Precise

    mp = Precise(digits)
    text = np.frompyfunc(lambda number: mp.context.nstr(number, digits, strip_zeros=not number), 1, 1)
    return np.asarray(text(mp.array(values))).tolist()
