"""Enclosures of Bayes factors, against values that were worked out separately, and against float64."""

import json
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from accuracy.test_reference import CASES, arguments
from scipy.stats import CensoredData

import derive
from derive import proof
from derive.loading import load_evaluator
from derive.proof import budget

ROOT = Path(__file__).parents[2]
COMPILED = sorted(path.stem for path in (ROOT / "generated").glob("[!_]*.py"))
QUICK = {"planes", "fluid-32kV", "steep", "censored", "which-family"}
# Each takes 15 to 30 seconds.
COSTLY = {"sharp-peak", "either-group"}
PROVED = [
    case
    for case in CASES
    if case["name"] not in COSTLY and (case["kind"] in ("paper", "hard") or case["name"] in QUICK)
]
PAIR = [["1.5", "2.25", "4", "0.7"], ["3.5", "9", "6.1", "12"]]


def marked(case):
    return pytest.param(case, id=case["name"], marks=[pytest.mark.slow] * (case["name"] not in QUICK))


def nearly_holds(ends, right):
    """Give or take the last digit of `right`."""
    low, high, last = *map(Fraction, ends), Fraction(10) ** Decimal(right).as_tuple().exponent
    return low - last <= Fraction(right) <= high + last


def proved(result, digits=None):
    return proof.prove(result, result.source.evaluators, result.source.groups, digits)


@pytest.mark.parametrize("case", [marked(case) for case in PROVED])
def test_a_reference_value_lies_in_its_enclosure_at_30_digits(cli, monkeypatch, case):
    # As --digits 30 would, without mpmath's time.
    monkeypatch.setattr(proof, "DEFAULT_DIGITS", 30)
    answer = cli(*arguments(case), "--prove").json()
    assert not answer["unproved"]
    for low, high in (map(Fraction, ends) for found in answer["enclosure"].values() for ends in found):
        assert 0 <= high - low <= abs(high) / 10**30
    for method, right in case.get("log_bayes_factor", {}).items():
        assert nearly_holds(answer["enclosure"][method][-1], right)
    if "posterior" in case:
        names = [" | ".join(sorted(" ".join(sorted(b)) for b in h["blocks"])) for h in answer["hypotheses"]]
        found = proof.enclose_posterior(answer["enclosure"]["fractional"], [Fraction(1)] * len(names))
        assert all(nearly_holds(found[names.index(name)], right) for name, right in case["posterior"].items())


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("model", COMPILED)
def test_float64_is_within_its_stated_error_of_the_enclosure(model, seed):
    random, evaluator = np.random.default_rng([seed, *model.encode()]), load_evaluator(model)
    unit, spread = 10 ** random.uniform(-3, 3), random.uniform(0.3, 1.5)
    groups = [unit * random.lognormal(0, spread, size) for size in random.integers(3, 6, 2)]
    if evaluator.support.discrete:
        groups = [random.poisson(1 + unit, len(group)) + 1.0 for group in groups]
    tested, *others = random.permutation(evaluator.names).tolist()
    # With a second parameter free, some marginals need nested integrals. Half the least value suits any.
    least = min(map(np.min, groups)) / 2
    known = {name: least if name not in ("shape", "beta") else 1.5 for name in others}
    cheap = model == "gamma" or not seed
    methods = ["fractional"] if cheap else ["fractional", "arithmetic", "median", "geometric"]
    result = derive.bayes_factor(model, groups, equal=tested, known=known, methods=methods)
    found = proved(result, 13)
    assert not found.unproved
    for method, factors in result.by_method.items():
        low, high = map(Fraction, found.enclosure[method][1])
        value, error = Fraction(factors.log_bayes_factor[1]), Fraction(factors.log_error[1])
        assert low - error <= value <= high + error
        assert high - low < 1e-13 * abs(value)


def test_the_digits_asked_for_are_enclosed_and_shown(cli):
    data = ROOT / "derive" / "papers" / "data" / "planes.csv"
    asked = (
        "test",
        "exponential",
        data,
        "--equal",
        "rate",
        "--methods",
        "fractional",
        "--prove",
        "--digits",
        200,
    )
    answer = cli(*asked, "--format", "json").json()
    ends = answer["enclosure"]["fractional"]
    assert ends[0] == ["0", "0"]
    assert nearly_holds(ends[1], answer["log_bayes_factor"]["fractional"][1])
    assert Fraction(ends[1][1]) - Fraction(ends[1][0]) < Fraction(1, 10**199)
    assert all(end in cli(*asked).out for end in ends[1])


@pytest.mark.slow
def test_a_users_model_with_counted_ties(tmp_path):
    """For the geometric model with a uniform prior, each marginal is a beta function."""
    path = tmp_path / "trials.toml"
    path.write_text(
        'density = "p*(1 - p)^x"\nsupport = "x >= 0"\ndiscrete = true\n'
        '[parameters]\np = "0 < p < 1"\n[prior]\np = "1"\n'
    )
    result = derive.bayes_factor(path, [[0, 2, 2, 1]], fix={"p": "1/2"}, methods=["arithmetic"], prove=True)
    low, high = proof.enclose_factor(result.enclosure["arithmetic"][1])
    assert Fraction(low) <= Fraction(24 * 120, 3628800) * 2**9 <= Fraction(high) < Fraction(low) + 1e-14


@pytest.mark.parametrize(
    ("model", "data", "options", "reason"),
    [
        pytest.param(
            "log_logistic", PAIR[:1], {"fix": {"shape": 2}}, "inside another", marks=pytest.mark.slow
        ),
        ("exponential", PAIR, {"equal": "rate", "sided": True}, "regions"),
        ("exponential", [np.ones((2, 3)).cumsum(axis=1)], {"fix": {"rate": 1}}, "batch"),
        ("exponential", [CensoredData([1, 2, 4], left=[3])], {"fix": {"rate": 1}}, "interval censoring"),
        (
            "exponential",
            PAIR,
            {"equal": "rate", "methods": ["median"], "max_training_samples": 5},
            "drawn at random",
        ),
    ],
)
def test_what_is_out_of_reach_gets_its_answer_and_the_reason(model, data, options, reason):
    options = {"methods": ["fractional"]} | options
    result, (method,) = derive.bayes_factor(model, data, prove=True, **options), options["methods"]
    assert np.isfinite(result.log_bayes_factor[method]).all()
    plain = json.loads(json.dumps(result.to_dict()))
    assert plain["enclosure"] == {method: None}
    assert reason in plain["unproved"][method]
    assert "Not proved" in str(result)
    assert "must hold" not in str(result)


def test_a_censored_inverse_gaussian_whose_survival_function_cancels(monkeypatch):
    """The value is mpmath's quadrature of the density and the survival function as textbooks give them."""
    monkeypatch.setattr(proof, "DEFAULT_DIGITS", 11)
    data = [CensoredData([0.25, 0.375, 0.5, 0.625], right=[0.75])]
    question = {"fix": {"lam": 2}, "known": {"mu": 1}, "fraction": "3/4", "methods": ["fractional"]}
    result = derive.bayes_factor("inverse_gaussian", data, **question, prove=True)
    assert nearly_holds(result.enclosure["fractional"][1], "-0.0393949448963323842")


def test_when_time_runs_out_what_is_finished_is_kept(monkeypatch):
    ticks = count()
    monkeypatch.setattr(budget, "thread_time", lambda: next(ticks))
    monkeypatch.setenv("DERIVE_PROOF_SECONDS", "8")
    methods = ["median", "arithmetic", "fractional"]
    result = derive.bayes_factor("exponential", PAIR, equal="rate", methods=methods, prove=True)
    assert [method for method, ends in result.enclosure.items() if ends] == ["fractional"]
    assert all("given up after 8 seconds" in result.proof.unproved[method] for method in methods[:2])


@pytest.mark.parametrize("text", ["soon", "0", "nan"])
def test_a_time_limit_that_is_no_number_of_seconds_is_refused(monkeypatch, text):
    monkeypatch.setenv("DERIVE_PROOF_SECONDS", text)
    with pytest.raises(derive.DeriveError, match="DERIVE_PROOF_SECONDS"):
        derive.bayes_factor("exponential", PAIR, equal="rate", prove=True)


def test_an_answer_that_arb_contradicts_is_not_called_proved():
    result = derive.bayes_factor("exponential", PAIR, equal="rate", methods=["fractional"])
    wrong = replace(
        result, log_bayes_factor={"fractional": result.log_bayes_factor["fractional"] * (1 + 1e-8)}
    )
    assert proved(wrong).enclosure["fractional"] is None
    assert "at fault" in proved(wrong).unproved["fractional"]


def in_a_process(*words, flint):
    hide = "" if flint else "sys.modules['flint'] = None; "
    script = f"import sys; {hide}from derive.cli.main import main; main()"
    return subprocess.run(
        [sys.executable, "-c", script, *map(str, words)], capture_output=True, text=True, cwd=ROOT
    )


@pytest.mark.slow
def test_without_the_extra_the_command_that_installs_it_is_named():
    data = "derive/papers/data/planes.csv"
    run = in_a_process("test", "exponential", data, "--equal", "rate", "--prove", flint=False)
    assert (run.returncode, run.stdout) == (2, "")
    assert "pip install 'python-flint>=0.9'" in " ".join(run.stderr.split())


@pytest.mark.slow
def test_generate_writes_the_same_bytes_with_and_without_flint(tmp_path, monkeypatch):
    """SymPy takes its integers and polynomials from python-flint if it can."""
    monkeypatch.delenv("SYMPY_GROUND_TYPES", raising=False)
    for flint in (True, False):
        monkeypatch.setenv("DERIVE_CACHE_DIR", str(tmp_path / f"cache-{flint}"))
        run = in_a_process("generate", "shifted_exponential", "--out", tmp_path / str(flint), flint=flint)
        assert run.returncode == 0, run.stderr
    assert len({(tmp_path / name / "shifted_exponential.py").read_bytes() for name in ("True", "False")}) == 1
