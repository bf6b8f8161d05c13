"""Answers that were worked out separately and integrated in mpmath at 50 digits or more."""

import json
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

DATA = Path(__file__).parents[1] / "data"
PAPERS = Path(__file__).parents[2] / "derive" / "papers" / "data"
CASES = json.loads((DATA / "cases.json").read_text())
ANSWERED = [case for case in CASES if case["kind"] != "refusal"]
# One of each way in which a formula is evaluated, among those that take a second or two.
TO_DIGITS = {
    "insulation",
    "planes",
    "bearings-mu-I-II-V",
    "fluid-32kV",
    "pole",
    "near-zero",
    "timestamps",
    "ties",
    "overwhelming",
    "steep",
    "censored",
    "tight",
    "gamma",
    "pareto",
    "poisson",
    "which-family",
    "per-group",
}


def arguments(case):
    paths = {
        name: folder / name for name in case["args"] for folder in (DATA, PAPERS) if (folder / name).is_file()
    }
    return [*(paths.get(argument, argument) for argument in case["args"]), "--format", "json"]


def compared(case, answer):
    """(found, right, stated error) for every number of the case."""
    for method, right in case.get("log_bayes_factor", {}).items():
        yield answer["log_bayes_factor"][method][-1], right, answer["log_error"][method][-1]
    names = [
        " | ".join(sorted(" ".join(sorted(block)) for block in h["blocks"])) for h in answer["hypotheses"]
    ]
    for name, right in case.get("posterior", {}).items():
        yield answer["posterior"]["fractional"][names.index(name)], right, None


@pytest.mark.parametrize("case", ANSWERED, ids=lambda case: case["name"])
def test_in_float64(cli, case):
    answer = cli(*arguments(case)).json()
    for found, right, stated in compared(case, answer):
        assert found == pytest.approx(float(right), rel=1e-9, abs=1e-9)
        assert stated is None or abs(found - float(right)) <= stated <= 1e-9 * max(1, abs(found))
    assert answer["redone_in_mpmath"] == {"data_sets": 0, "training_samples": 0}


@pytest.mark.parametrize(
    "case", [case for case in ANSWERED if case["name"] in TO_DIGITS], ids=lambda case: case["name"]
)
def test_to_every_digit_that_is_recorded(cli, case):
    """The record has 25. test_independent.py checks all 30."""
    for found, right, _ in compared(case, cli(*arguments(case), "--digits", 30).json()):
        assert isinstance(found, str)
        with localcontext(prec=60):
            assert abs(Decimal(found) - Decimal(right)) <= Decimal(10) ** (Decimal(right).adjusted() - 24)


@pytest.mark.parametrize(
    "case", [case for case in CASES if case["kind"] == "refusal"], ids=lambda case: case["name"]
)
def test_refusal(cli, case):
    run = cli(*arguments(case))
    assert (run.status, run.out) == (2, "")
    assert all(word in run.err for word in case["message_names"])
