"""Results as text and in a notebook."""

import re
import subprocess
import sys
from dataclasses import replace
from math import log
from pathlib import Path

import mpmath
import numpy as np
import pytest

import derive
from derive.generated import exponential
from derive.runtime.base.formatting import from_log, probability
from derive.runtime.base.text import columns_taken
from derive.runtime.results.conclusion import conclusion, grade

DATA = Path(derive.__file__).parent / "papers" / "data"


def flowed(text):
    return " ".join(str(text).split())


def with_log_factors(**logs):
    result = exponential.bayes_factor([[1, 2, 4], [3, 9, 7]], equal="rate", methods=list(logs))
    factors = {method: np.array([0.0, value]) for method, value in logs.items()}
    return replace(
        result,
        log_bayes_factor=factors,
        posterior={method: np.exp(pair - np.logaddexp(*pair)) for method, pair in factors.items()},
    )


def test_a_test_says_what_was_read_found_and_used(cli):
    text = flowed(cli("test", "shifted_exponential", DATA / "leukemia.csv", "--equal", "sigma").out)
    for expected in (
        "favour H2 (sigma: 1, 2 separate) over H1 (sigma: 1 = 2) by a factor of 13.08",
        "positive evidence",
        "1 20 20 0 2 20 20 0 (total) 40 40 0",
        "fractional 13.08 2.5710 0.07103 0.9290 positive for H2",
        "1/sigma for sigma",
        "b = 4/40 = 0.1",
        "minimal sample of 4; all 36,100 such samples used",
    ):
        assert expected in text


def test_dropped_values_standard_errors_and_warnings_are_shown():
    groups = [[*range(1, 30), np.nan], list(range(5, 40))]
    text = flowed(derive.bayes_factor("exponential", groups, equal="rate", max_training_samples=300, seed=4))
    assert "Dropped: 1 missing value." in text
    assert "Warnings The intrinsic Bayes factors use a random subset" in text
    assert "300 such samples drawn at random with seed 4" in text
    assert text.count("(se ") == 2


def test_numbers_beyond_float64_are_printed():
    text = str(with_log_factors(fractional=2000.0))
    assert mpmath.nstr(mpmath.exp(2000), 4).replace("+", "") in text
    assert mpmath.nstr(mpmath.exp(-2000), 4) in text
    assert ">0.9999" in text
    assert probability(-900 * log(10)) == "1.000e-900"
    assert from_log(log(10) * 1e15) == "10^(1.000e15)"


@pytest.mark.parametrize(
    ("factor", "name"),
    [(2.99, "weak"), (3.01, "positive"), (1 / 19, "positive"), (21, "strong"), (1 / 151, "very strong")],
)
def test_the_scale(factor, name):
    assert grade(log(factor)) == name


@pytest.mark.parametrize(
    ("median", "said"),
    [
        (1.3, "The other method agrees."),
        (0.5, "not the strength, which is weak by the median intrinsic one."),
        (-0.5, "The methods disagree: the median intrinsic one favours H1."),
    ],
)
def test_methods_are_set_against_each_other(median, said):
    assert conclusion(with_log_factors(fractional=1.5, median=median)).endswith(said)


def test_the_data_and_the_prior_odds_are_told_apart(cli):
    run = cli("test", "half_logistic", DATA / "insulation.csv", "--equal", "sigma", "--prior-odds", 9)
    assert "The data favour H1" in run.out
    assert f"H2 has posterior probability {9 * 0.36949 / (1 + 9 * 0.36949):.4f}" in flowed(run.out)


def test_groupings_are_ranked_with_their_pairs(cli):
    text = flowed(
        cli("test", "exponential", DATA / "planes.csv", "--partitions", "rate", "--failures", "20,13,12").out
    )
    assert "of the 5 groupings is H1 (rate: 1 = 2 = 3), with posterior probability 0.4660" in text
    assert "runner-up, H4 (rate: {1} {2, 3})" in text
    assert f"2 {0.46602 + 0.13472:.3f} 3 {0.46602 + 0.12902:.3f} {0.46602 + 0.22036:.3f}" in text
    assert "1 24 20 4" in text


@pytest.mark.parametrize(("count", "bell"), [(5, 52), (9, 21147)])
def test_groupings_that_are_not_shown_are_counted(count, bell):
    groups = [np.arange(1.0, 6) * (1 + k) for k in range(count)]
    text = str(exponential.bayes_factor(groups, partitions="rate", methods=["fractional"]))
    assert f"Not shown: {bell - 10:,} less probable groupings" in text


def test_a_batch_is_summarised():
    random = np.random.default_rng(0)
    groups = [random.exponential(scale, (40, 50, 6)) for scale in (1, 3)]
    result = derive.bayes_factor("exponential", groups, equal="rate", methods=["fractional"])
    text = repr(result)
    assert "2,000 data sets, of shape (40, 50)" in text
    assert f"H2 {(result.log_bayes_factor['fractional'][..., 1] > 0).mean():.1%}" in flowed(text)
    assert len(text.splitlines()) < 40


def test_every_digit_is_shown():
    text = str(derive.bayes_factor("exponential", [[1, 2], [3, 9]], equal="rate", digits=120))
    with mpmath.workdps(140):
        factor = mpmath.mpf(15) ** 4 / (6 * 3**2 * 12**2) * (3 * 12) / 15**2
        assert mpmath.nstr(mpmath.log(factor), 120, strip_zeros=False) in text


def test_labels_stay_text_and_columns_stay_aligned():
    groups = {"<script>$x$": [1, 2, 4], "\x1b[2J": [3, 9, 7], "日本語": [2, 5, 6]}
    result = derive.bayes_factor("exponential", groups, partitions="rate")
    text, html = str(result), result._repr_html_()
    assert "\x1b" not in text + html
    assert "\\x1b[2J" in text
    assert "<script>" not in html
    assert "&lt;script&gt;$x$" in html
    table = re.search(r"Data\n(.*?)\n\n", text, re.DOTALL)[1].splitlines()
    assert {len(line) + 3 * ("日本語" in line) for line in table} == {len(table[0])}
    assert columns_taken("e\N{COMBINING ACUTE ACCENT}") == 1


def test_a_test_of_a_catalogue_model_imports_nothing_heavy():
    arguments = ["test", "half_logistic", str(DATA / "insulation.csv"), "--equal", "sigma"]
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "derive", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "derive.classical" in imported
    assert not imported & {"sympy", "matplotlib", "jinja2", "rich", "scipy.stats", "scipy.optimize"}
