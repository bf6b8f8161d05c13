"""Coverage is nominal where theory says that it is exact; and simulations of ordered hypotheses."""

import csv
import io

import numpy as np
import pytest
from scipy import stats

import derive
from derive.estimates import fit
from derive.models.files import find_model
from derive.simulation.chunks import Chunk, draw

# The right Haar prior matches exactly for whatever moves with the group: locations, scales and quantiles.
EXACT = [
    ("exponential", {"true": {"rate": (1, 5)}, "sizes": (2, 6), "censoring": 0.3, "of": "rate[1]/rate[2]"}),
    ("normal", {"true": {"mu": 3, "sigma": 2}, "sizes": 3, "of": "mu - sigma"}),
    pytest.param(
        "weibull",
        {"true": {"alpha": 9, "beta": 2}, "sizes": 8, "failures": 5, "of": "survival(4)"},
        marks=pytest.mark.slow,
    ),
    pytest.param(
        "normal",
        {"true": {"mu": (0, 1), "sigma": 2}, "sizes": 3, "common": "sigma", "of": "mu[1] - mu[2]"},
        marks=pytest.mark.slow,
    ),
]


@pytest.mark.parametrize(("model", "design"), EXACT)
def test_coverage_is_nominal_where_it_is_exact(model, design):
    (cell,) = derive.simulate(model, coverage=True, level=0.8, replications=400, workers=1, **design).cells
    assert cell.tested == 400
    for found in cell.estimates.values():
        for share, nominal in ((found.below, 0.1), (found.coverage, 0.8), (found.above, 0.1)):
            assert abs(share - nominal) < 3.5 * np.sqrt(nominal * (1 - nominal) / 400)


def test_it_counts_the_intervals_that_fit_gives():
    """The prior is a poor one, so that coverage is far from nominal, and lopsided."""
    asked = {"prior": {"rate": "rate^2"}, "level": 0.6, "of": "mean"}
    study = derive.simulate(
        "exponential", coverage=True, true={"rate": 2}, sizes=4, replications=50, workers=1, **asked
    )
    (cell,) = study.cells
    (sets,) = draw(Chunk(find_model("exponential"), None, cell, 0, 0, 50))
    lower, upper = stats.gamma.ppf([[0.2], [0.8]], 7) / sets.sum(axis=1)
    assert fit("exponential", [sets[0]], **asked).estimates["rate"].lower == pytest.approx(lower[0])
    rate, mean = cell.estimates["rate"], cell.estimates["mean"]
    assert (rate.below, rate.above) == (np.mean(lower > 2), np.mean(upper < 2)) == (mean.above, mean.below)
    assert (rate.below > 0.4, mean.true) == (True, pytest.approx(0.5))
    assert rate.below_error == pytest.approx(np.sqrt(rate.below * (1 - rate.below) / 50), rel=0.02)


def test_the_command_prints_every_format(cli, tmp_path):
    flags = [
        "simulate",
        "exponential",
        "--coverage",
        "--true",
        "rate=2",
        "--sizes",
        "3",
        "--sizes",
        "9",
        "--replications",
        "20",
        "--workers",
        "1",
    ]
    found = cli(*flags, "--format", "json", "--report", tmp_path / "out.html").json()["cells"][1][
        "estimates"
    ]["rate"]
    rows = list(csv.DictReader(io.StringIO(cli(*flags, "--format", "csv").out)))
    assert {name: float(rows[1][name]) for name in found} == found
    figure = f"{found['coverage']:.3f}"
    for text in (
        cli(*flags).out,
        cli(*flags, "--format", "latex").out,
        (tmp_path / "out.html").read_text("utf-8"),
    ):
        assert figure in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coverage": True, "equal": "rate"}, "--equal is for a test"),
        ({"equal": "rate", "of": "mean"}, "--of goes with --coverage"),
        ({"coverage": True, "common": "rate"}, "no one true value"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(derive.DeriveError, match=message):
        derive.simulate("exponential", true={"rate": (1, 2)}, sizes=5, **options)


@pytest.mark.parametrize(
    ("question", "true"),
    [
        ({"equal": "rate", "sided": True}, [0, 1, 2]),
        ({"hypothesis": ["unconstrained", "rate[1] < rate[2]"], "adjusted": True}, [0, 1, 0]),
    ],
)
def test_ordered_hypotheses_are_tested_as_by_the_test_itself(question, true):
    asked = {"methods": ["fractional"], **question}
    rates = {"rate": [(1, 1), (1, 4), (4, 1)]}
    study = derive.simulate("exponential", true=rates, sizes=6, replications=10, workers=1, **asked)
    assert [cell.true_hypothesis for cell in study.cells] == true
    groups = draw(Chunk(find_model("exponential"), None, study.cells[1], 0, 0, 10))
    each = [
        derive.bayes_factor("exponential", list(pair), **asked).posterior
        for pair in zip(*groups, strict=True)
    ]
    assert study.cells[1].summaries["fractional"].mean == pytest.approx(
        np.mean([p["fractional"] for p in each], axis=0)
    )
