"""`derive show` and `derive list`: what is shown equals plain integrals, in every format."""

import math
import pickle
import re
import shutil
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy import special
from show_reading import Reading, integrate, parse, plain_marginal

import derive
from derive.exposition import Formula
from derive.models.files import catalogue
from derive.symbolic.derivation import Derivation

# Widely spread, so that the integrands have fallen away before float64 overflows.
GROUPS = [[0.7, 1.9, 6.4, 0.2, 2.6], [0.5, 2.2, 1.1, 7.3], [1.5, 0.3, 2.8, 6.1]]
COUNTS = [[1, 3, 0, 2], [4, 2, 5], [1, 1, 0]]
B = 0.8
EXACT = {"rel": 1e-9, "abs": 0}
POSITIVE, REAL = (0, np.inf), (-np.inf, np.inf)

QUESTIONS = {
    "threshold": ("shifted_exponential", {"equal": "sigma"}),
    "half_logistic": ("half_logistic", {"equal": "sigma"}),
    "groupings": ("exponential", {"partitions": "rate"}),
    "dispersions": ("inverse_gaussian", {"equal": "lam"}),
    "means": ("inverse_gaussian", {"equal": "mu", "common": ["lam"]}),
    "weibull": ("weibull", {"fix": {"beta": 1}}),
    "gamma": ("gamma", {"equal": "shape", "interest": "scale"}),
    "discrete": ("poisson", {"fix": {"rate": "3/2"}}),
    "censored": ("exponential", {"equal": "rate", "censored": True}),
}


def inverse_gaussian(x, mu, lam):
    return np.log(lam / (2 * np.pi * x**3)) / 2 - lam * (x / mu - 1) ** 2 / (2 * x)


def flat(value):
    return 1.0


# The log-density, and each parameter's prior and range; None is up to the smallest observation. A scale
# whose tails fall too slowly for float64 is taken by its log, on which its prior is flat.
BY_HAND = {
    "shifted_exponential": (
        lambda x, mu, sigma: (mu - x) / sigma - np.log(sigma),
        {"sigma": (np.reciprocal, POSITIVE), "mu": (flat, None)},
    ),
    "half_logistic": (
        lambda x, sigma: np.log(2 / sigma) - x / sigma - 2 * np.log1p(np.exp(-x / sigma)),
        {"sigma": (np.reciprocal, POSITIVE)},
    ),
    "exponential": (lambda x, rate: np.log(rate) - rate * x, {"rate": (np.reciprocal, POSITIVE)}),
    "inverse_gaussian": (
        inverse_gaussian,
        {"lam": (np.reciprocal, POSITIVE), "mu": (lambda mu: mu**-1.5, POSITIVE)},
    ),
    "weibull": (
        lambda x, alpha, beta: np.log(beta / x) + (z := beta * (np.log(x) - alpha)) - np.exp(z),
        {"beta": (np.reciprocal, POSITIVE), "alpha": (flat, REAL)},
    ),
    "gamma": (
        lambda x, shape, scale: (
            shape * (z := np.log(x) - scale) - np.exp(z) - np.log(x) - special.gammaln(shape)
        ),
        {"shape": (lambda a: np.sqrt(special.polygamma(1, a) - 1 / a), POSITIVE), "scale": (flat, REAL)},
    ),
    "poisson": (
        lambda x, rate: x * np.log(rate) - rate - math.lgamma(x + 1),
        {"rate": (lambda rate: rate**-0.5, POSITIVE)},
    ),
}

ODD_TITLE = "50% of $x_1$ & {Łódź} \\input{a} #1 ^~ λ 生存 \x1b[31m <b>"
FILES = {
    # Their names are the exposition's own, SymPy's and Python's.
    "names": """
        title = "50% of $x_1$ & {Łódź} \\\\input{a} #1 ^~ λ 生存 \\u001b[31m <b>"
        density = "2*b*n*exp(-b*n^2)"
        support = "n > 0"
        parameters = {b = "b > 0"}
    """,
    "tangled": """
        density = "exp(-(x - I)^2/(2*(E + I^2))) / sqrt(2*pi*(E + I^2))"
        support = "real"
        parameters = {I = "real", E = "E > 0"}
    """,
    "proper": """
        density = "lambda*exp(-lambda*k)"
        support = "k > 0"
        parameters = {lambda = "lambda > 0"}
        prior = {lambda = "lambda*exp(-2*lambda)"}
    """,
    "numerical": """
        density = "(1 + θ_0*x)/2"
        support = "-1 < x < 1"
        parameters = {"θ_0" = "0 < θ_0 < 1"}
    """,
}
OWN_QUESTIONS = {"names": {"equal": "b"}, "proper": {"equal": "lambda"}}


@pytest.fixture(scope="module", autouse=True)
def one_derivation_per_model():
    """It keeps what it has derived, so a second question about a model costs little."""
    made = {}

    def shared(model):
        if model.name not in made:
            made[model.name] = Derivation(model)
        return made[model.name]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("derive.exposition.composition.Derivation", shared)
        # The theorems have tests of their own.
        patch.setattr("derive.exposition.composition._attempt", lambda *_: None)
        yield


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    @cache
    def show(name):
        if name in QUESTIONS:
            return derive.show(QUESTIONS[name][0], **QUESTIONS[name][1])
        path = tmp_path_factory.mktemp("models") / f"{name}.toml"
        path.write_text(FILES[name], encoding="utf-8")
        return derive.show(path, **OWN_QUESTIONS.get(name, {}))

    return show


def by_hand(model, hypothesis, groups, b=1.0):
    log_density, parameters = BY_HAND[model]
    return plain_marginal(
        lambda group, **at: sum(log_density(x, **at) for x in group),
        {name: prior for name, (prior, _) in parameters.items()},
        lambda name, values: parameters[name][1] or (0, min(map(min, values))),
        groups,
        [name for name in parameters if name in hypothesis["separate"]],
        [name for name in parameters if name in hypothesis["common"]],
        {name: float(sp.Rational(value)) for name, value in hypothesis["fixed"].items()},
        b,
    )


def same(text, expected):
    left, right = parse(text), parse(expected)
    positive = {s: sp.Symbol(s.name, positive=True) for s in left.free_symbols | right.free_symbols}
    return sp.simplify((left - right).xreplace(positive)) == 0


@pytest.mark.parametrize(
    ("name", "reference", "size", "sizes"),
    [
        ("threshold", "1/sigma", "2*k", {2: 4, 3: 6, 4: 8}),
        ("half_logistic", "1/sigma", "k", {2: 2, 3: 3, 4: 4}),
        ("groupings", "1/rate", "k", {2: 2, 3: 3, 4: 4}),
        ("dispersions", "mu**(-3/2)/lam", "2*k", {2: 4, 3: 6, 4: 8}),
        ("means", "mu**(-3/2)/lam", "k + 1", {2: 3, 3: 4, 4: 5}),
        ("weibull", "1/(alpha*beta)", "2*k", {1: 2, 2: 4, 3: 6}),
    ],
)
def test_priors_and_training_sizes_are_the_papers(shown, name, reference, size, sizes):
    data = shown(name).to_dict()
    assert same(data["reference"], reference)
    assert same(data["training"]["size"], size)
    assert {row["groups"]: row["size"] for row in data["training"]["by_groups"]} == sizes


def test_information(shown):
    assert same(shown("half_logistic").to_dict()["fisher"][0][0], "(3 + pi**2)/(9*sigma**2)")
    regular, edged = shown("means").to_dict(), shown("threshold").to_dict()
    assert regular["fisher"] == [["lam/mu**3", "0"], ["0", "1/(2*lam**2)"]]
    assert same(regular["jeffreys"], "1/sqrt(lam*mu**3)")
    assert (edged["fisher"], edged["jeffreys"], edged["edges"]) == (None, None, {"mu": "1/sigma"})


def test_interest_orders_the_reference_prior_but_not_the_tests(shown):
    data = shown("gamma").to_dict()
    assert same(data["reference"], "sqrt(polygamma(1, shape))/scale")
    tested = Reading(data, GROUPS[:1])(data["hypotheses"][0]["prior"], {"shape": 2.0, "scale_[1]": 3.0})
    assert tested == pytest.approx(np.sqrt(special.polygamma(1, 2) - 1 / 2) / 3, **EXACT)


@pytest.mark.parametrize("name", [name for name in QUESTIONS if name != "censored"])
def test_marginals_equal_plain_integrals(shown, name):
    data, groups = shown(name).to_dict(), COUNTS if name == "discrete" else GROUPS
    for hypothesis in data["hypotheses"]:
        for key, chosen in (("marginal", groups), ("two_groups", groups[:2])):
            if key == "marginal" or hypothesis[key]:
                expected = by_hand(data["model"], hypothesis, chosen, B)
                assert Reading(data, chosen, b=B)(hypothesis[key]) == pytest.approx(expected, **EXACT)


@pytest.mark.parametrize("name", [name for name in QUESTIONS if name != "censored"])
def test_training_marginals_equal_plain_integrals(shown, name):
    data = shown(name).to_dict()
    (sample,) = data["training"]["samples"]
    spaced = [[1.0, 5.0], [2.0, 7.0]]
    groups = [values[: len(names)] for values, names in zip(spaced, sample["observations"], strict=False)]
    values = {
        n: v for pair in zip(sample["observations"], groups, strict=True) for n, v in zip(*pair, strict=True)
    }
    for hypothesis, marginal in zip(data["hypotheses"], sample["marginals"], strict=True):
        expected = by_hand(data["model"], hypothesis, groups)
        assert Reading(data)(marginal, values) == pytest.approx(expected, **EXACT)


def test_the_papers_closed_forms_have_no_integral(shown):
    data = shown("threshold").to_dict()
    forms = [h["two_groups"] for h in data["hypotheses"]] + data["training"]["samples"][0]["marginals"]
    assert not any("Integral" in form for form in forms)
    assert same(shown("half_logistic").to_dict()["training"]["samples"][0]["marginals"][1], "1/(x_[1]*x_[2])")
    two_points = shown("weibull").to_dict()["training"]["samples"][0]["marginals"][1]
    assert same(two_points, "1/(2*x_1*x_2*Abs(log(x_1/x_2)))")


@pytest.mark.parametrize("name", ["threshold", "dispersions", "weibull", "gamma"])
def test_each_step_is_true(shown, name):
    data = shown(name).to_dict()
    reading = Reading(data, GROUPS[:1], b=B, i=1)
    at = dict.fromkeys([*data["parameters"], *(f"{p}_[1]" for p in data["parameters"])], 1.3)
    steps = [step for hypothesis in data["hypotheses"] for step in hypothesis["steps"] if step["checked"]]
    assert steps
    for step in steps:
        integral = "Integral({integrand}, ({variable}, {lower}, {upper}))".format(**step)
        assert reading(step["result"], at) == pytest.approx(reading(integral, at), **EXACT)
        assert all(reading(condition, at) > 0 for condition in step["conditions"])


@pytest.mark.parametrize(("name", "key"), [("threshold", "ratio_of_two_groups"), ("groupings", "ratio")])
def test_the_ratio_gives_the_bayes_factor_that_is_computed(shown, name, key):
    (model, question), data = QUESTIONS[name], shown(name).to_dict()
    whole, part = (Reading(data, GROUPS[:2], b=b)(data["bayes_factors"][key]) for b in (1.0, B))
    result = derive.bayes_factor(model, GROUPS[:2], **question, methods=["fractional"], fraction=B)
    assert np.log(whole / part) == pytest.approx(result.log_bayes_factor["fractional"][1], **EXACT)


def test_censored_units_contribute_the_survival_function(shown):
    data, censored = shown("censored").to_dict(), [[4.0, 2.5], [5.0]]
    reading = Reading(data, GROUPS[:2], censored, b=B)
    assert reading(data["survival"], {"x": 2.0, "rate": 0.3}) == pytest.approx(np.exp(-0.6), **EXACT)
    for hypothesis in data["hypotheses"]:
        expected = plain_marginal(
            lambda group, rate: len(group[0]) * np.log(rate) - rate * sum(group[0] + group[1]),
            {"rate": np.reciprocal},
            lambda name, values: POSITIVE,
            list(zip(GROUPS, censored, strict=False)),
            hypothesis["separate"],
            hypothesis["common"],
            {},
            B,
        )
        assert reading(hypothesis["marginal"]) == pytest.approx(expected, **EXACT)


def test_own_letters_give_way_to_the_models(shown):
    data = shown("names").to_dict()
    letters = data["letters"]
    assert not {letters["b"], letters["n"]} & {"b", "n"}
    assert data["fisher"][0][0] == "b**(-2)"

    def integrand(rate):
        return np.exp(B * sum(np.log(2 * rate * x) - rate * x**2 for group in GROUPS for x in group)) / rate

    reading = Reading(data, GROUPS, letters=letters, **{letters["b"]: B})
    expected = integrate(integrand, *POSITIVE, 0)
    assert reading(data["hypotheses"][0]["marginal"]) == pytest.approx(expected, **EXACT)


def test_known_values_are_put_in(cli):
    data = cli("show", "weibull", "--known", "beta=2", "--format", "json").json()
    assert (data["interest"], data["reference"], data["training"]["size"]) == ("alpha", "1/alpha", "1")
    hypothesis = {"separate": ["alpha"], "common": [], "fixed": {"beta": 2}}
    expected = by_hand("weibull", hypothesis, GROUPS[:1], B)
    assert Reading(data, GROUPS[:1], b=B)(data["hypotheses"][0]["marginal"]) == pytest.approx(
        expected, **EXACT
    )


def test_a_title_stays_text(shown):
    exposition = shown("names")
    assert exposition.title == ODD_TITLE
    assert "\x1b" not in str(exposition)
    assert "<b>" not in exposition._repr_markdown_()
    latex = exposition.to_latex()
    assert latex.isascii()
    assert r"50\% of \$x\_1\$ \& \{\L{}\'{o}d\'{z}\} \textbackslash{}input\{a\}" in latex


def test_jeffreys_prior_is_not_called_a_reference_prior(shown):
    data = shown("tangled").to_dict()
    assert (data["reference"], set(data["prior_kinds"].values())) == (None, {"jeffreys"})
    assert "Jeffreys' prior" in data["undefined"]["reference"]
    assert "Reference prior" not in str(shown("tangled"))
    assert same(f"({data['prior']})**2", "1/(2*(E + I**2)**3)")
    assert Reading(data)(data["fisher"][1][1], {"I": 2.0, "E": 1.0}) == pytest.approx(1 / 50, **EXACT)


def test_a_proper_prior_from_the_file_needs_no_training(shown):
    data = shown("proper").to_dict()
    assert same(data["reference"], "lambda*exp(-2*lambda)")
    assert data["training"]["size"] == "0"
    reading = Reading(data, GROUPS[:2], letters=data["letters"], b=0.0)
    assert reading(data["hypotheses"][1]["marginal"]) == pytest.approx(1 / 16, **EXACT)


def test_information_that_exists_only_numerically(shown):
    data, theta = shown("numerical").to_dict(), 0.4
    expected = (np.arctanh(theta) - theta) / theta**3
    assert data["information"][0]["method"] == "quadrature"
    assert Reading(data)(data["fisher"][0][0], {"θ_0": theta}) == pytest.approx(expected, **EXACT)
    assert Reading(data)(data["reference"], {"θ_0": theta}) == pytest.approx(np.sqrt(expected), **EXACT)


def test_the_result_is_plain_and_frozen(shown):
    exposition = shown("threshold")
    assert b"sympy" not in pickle.dumps(exposition)
    exposition.to_dict()["hypotheses"].clear()
    assert len(exposition.to_dict()["hypotheses"]) == 2
    formulas = [block for s in exposition.sections for block in s.blocks if isinstance(block, Formula)]
    assert all(formula.latex in exposition._repr_markdown_() for formula in formulas)


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not on PATH")
def test_latex_compiles_with_no_overfull_line(shown, tmp_path):
    sections = "".join(shown(name).to_latex(document=False) for name in (*QUESTIONS, *FILES))
    source = shown("names").to_latex().replace(r"\end{document}", sections + r"\end{document}")
    (tmp_path / "all.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False)
    assert run.returncode == 0, run.stdout[-2000:]
    assert not re.findall(r"Overfull \\hbox.*", run.stdout)


def test_formats(cli):
    data = cli("show", "exponential", "--format", "json").json()
    assert (data["fisher"], data["jeffreys"], data["reference"]) == ([["rate**(-2)"]], "1/rate", "1/rate")
    assert data["training"]["samples"] == [{"observations": [["x"]], "marginals": ["1/x"]}]
    assert "m^b = (b*n*xbar)^(-b*n)*Gamma(b*n)" in cli("show", "exponential").out
    assert cli("show", "exponential", "--format", "latex", "--section").out.startswith(
        r"\section{Exponential}"
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["weibul"], "Did you mean weibull"),
        (["weibull", "--interest", "shape"], "no parameter 'shape'"),
        (["weibull", "--known", "shape=1"], "no parameter 'shape'"),
        (["weibull", "--interest", "beta", "--known", "beta=1"], "cannot also be"),
        (["weibull", "--common", "beta"], "exactly one question"),
        (["weibull", "--fix", "beta=0"], "beta > 0"),
        (["weibull", "--section"], "--format latex"),
        (["poisson", "--censored"], "discrete"),
    ],
)
def test_bad_input_names_the_cause(cli, arguments, cause):
    run = cli("show", *arguments)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_list(cli):
    data, text = cli("list", "--format", "json").json(), cli("list").out
    assert [model["name"] for model in data["models"]] == catalogue()
    assert "shifted-exponential-2013" in [paper["name"] for paper in data["papers"]]
    assert all(entry["name"] in text for entry in data["models"] + data["papers"])


def test_list_imports_no_sympy():
    command = [sys.executable, "-X", "importtime", "-m", "derive", "list"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "weibull" in run.stdout
    assert "sympy" not in run.stderr
