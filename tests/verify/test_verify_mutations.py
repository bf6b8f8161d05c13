"""A confirmed claim that is altered must stop being confirmed; one that is only rearranged must not."""

from dataclasses import replace
from functools import cache

import pytest

from derive.papers import Verdict
from derive.papers.catalogue import papers
from derive.papers.judging.judge import judge
from derive.papers.language import syntax
from derive.papers.language.reader import read_claims
from derive.papers.routes.quick import Quick

# By year and claim: a sign, an exponent, a swapped index, a factor that depends on n, and a rearrangement.
EDITS = {
    (2013, "3.4", "fractional marginal under H1"): [
        ("b^(-(n1 + n2)*b)", "b^((n1 + n2)*b)"),
        ("S1(b)", "S1(b)^2"),
        ("(n1*n2)", "(n1*n1)"),
        ("S1(b)", "S1(b)*n/(n + 1)"),
        ("gamma(b*(n1 + n2) - 2)", "gamma(b*n - 1)/(b*n - 2)"),
    ],
    (2013, "3.1", "likelihood"): [
        ("x[i] - mu1", "x[i] + mu1"),
        ("sigma1^(-n1)", "sigma1^(-n1 - 1)"),
        ("y[i] - mu2", "y[i] - mu1"),
        ("exp(", "n1/n2*exp("),
        ("sum(x[i] - mu1 for i in 1..n1)", "n1*(xbar - mu1)"),
    ],
    (2014, "3.4", "fractional marginal under H1"): [
        ("(1 + exp(-x[i]/sigma))", "(1 + exp(x[i]/sigma))"),
        ("sigma^(-b*(n1 + n2) - 1)", "sigma^(-b*(n1 + n2) - 2)"),
        ("n1*xbar + n2*ybar", "n2*xbar + n1*ybar"),
        ("2^(b*(n1 + n2))", "2^(n1 + n2)"),
        ("2^(b*(n1 + n2))", "4^(b*n/2)"),
    ],
    (2006, "15", "fractional Bayes factor"): [
        ("(1 - b)", "(1 + b)"),
        ("^(b - 1)", "^b"),
        ("sum(x[i]", "sum(x[1]"),
        ("S1", "S1*(n - 1)/n"),
        ("S1/S2", "(S2/S1)^-1"),
    ],
    (2006, "7", "prior under H2"): [
        ("alpha*beta", "alpha + beta"),
        ("beta", "beta^2"),
        ("beta", "alpha"),
        ("beta", "beta^(n/(n + 1))"),
        ("1/", "7*n/"),
    ],
    (2005, "Section 2.2", "fractional marginal under H1"): [
        ("(b/2)^(-n*b/2)", "(b/2)^(n*b/2)"),
        ("^(-3*b/2)", "^(-b/2)"),
        ("j in 1..n[i]", "j in 1..n[1]"),
        ("gamma(n*b/2)", "gamma(n*b/2 + 1)"),
        ("(1/sqrt(2*pi))^(n*b)", "(2*pi)^(-n*b/2)"),
    ],
    (2002, "12", "fractional marginal, at the end of the proof"): [
        ("n[i] - r[i])*y", "n[i] + r[i])*y"),
        ("^(b*N[k])", "^N[k]"),
        ("y[i, r[i]]", "y[i, 1]"),
        ("gamma(b*N[k])", "gamma(b*N[k])*n/r"),
        ("gamma(b*N[k])", "gamma(b*N[k] + 1)/(b*N[k])"),
    ],
}
# For every model with claims, a fractional marginal.
MARGINALS = [key for key in EDITS if key[2].startswith("fractional marginal")]
MARGINALS.append((2006, "13", "fractional marginal under H2"))
SMALLEST = "min(observation[i, j] for i in 1..groups for j in 1..size[i])"
# Factors that are 1 near n = 6, b = 0.8 and data of 1, and what a counterexample must then have.
PARTLY_WRONG = {
    "parity": ("(-1)^n", lambda at: sum(at["sizes"]) % 2 == 1),
    "small b": ("abs(2*b - 1)/(2*b - 1)", lambda at: at["fractions"][0] <= 0.5),
    "small b, with no branch in sight": ("sqrt((2*b - 1)^2)/(2*b - 1)", lambda at: at["fractions"][0] <= 0.5),
    "a window of b": ("1 + max(0, 0.002 - abs(b - 0.55))", lambda at: abs(at["fractions"][0] - 0.55) < 0.002),
    "large n": ("1 + max(0, n - 40)", lambda at: 40 < sum(at["sizes"]) <= 42),
    "one size": ("(1 + min(1, abs(n[1] - 23)))/2", lambda at: at["sizes"][0] == 23),
    "small data": (f"1 + 1e4*max(0, 1e-4 - {SMALLEST})", lambda at: min(map(min, at["failures"])) < 1e-4),
    "large data": (f"max(1, {SMALLEST}/1e7)", lambda at: min(map(min, at["failures"])) > 1e7),
}
REWRITINGS = [
    "(-1)^(n*(n + 1))",
    "(min(n, 9) + max(n, 9))/(n + 9)",
    "(2*b - 1)^2/abs(1 - 2*b)^2",
    "gamma(n[1])/((n[1] - 1)*gamma(n[1] - 1))",
]


@cache
def paper(year):
    return read_claims(next(paper.path for paper in papers() if paper.year == year)), Quick()


def printed(key):
    (claim,) = (claim for claim in paper(key[0])[0].claims if (claim.ref, claim.what) == key[1:])
    text = syntax.as_text(claim.printed)
    return claim, syntax.as_text(claim.definitions[text, 0][1]) if (text, 0) in claim.definitions else text


def judged(key, text):
    file, quick = paper(key[0])
    claim = replace(printed(key)[0], printed=syntax.parse(text))
    # Two groups keep the inverse Gaussian's integrals shallow.
    return judge(
        file, replace(claim, group_counts=(2,), any_groups=False) if key[0] == 2005 else claim, quick
    )


def cases(keys):
    """The cheapest model is in the default run."""
    return [
        pytest.param(key, id=f"{key[0]}-{key[1]}", marks=[pytest.mark.slow] * (key[0] != 2002))
        for key in keys
    ]


@pytest.mark.parametrize("key", cases(EDITS))
def test_only_the_rearrangement_stays_confirmed(key):
    text = printed(key)[1]
    assert all(old in text for old, _ in EDITS[key])
    verdicts = [judged(key, text.replace(old, new, 1)).verdict for old, new in EDITS[key]]
    assert verdicts == [Verdict.ERRATUM] * 4 + [Verdict.CONFIRMED]


@pytest.mark.slow
@pytest.mark.parametrize("key", cases(MARGINALS))
def test_a_mistake_in_part_of_the_domain_is_found_there(key):
    # The search is the same for every model, so the costlier ones share its main kinds.
    kinds = {2002: PARTLY_WRONG, 2005: ["parity"], 2006: ["small b"], 2013: ["small b"], 2014: ["small data"]}
    for name in kinds[key[0]]:
        factor, is_there = PARTLY_WRONG[name]
        finding = judged(key, f"({printed(key)[1]})*({factor})")
        assert finding.verdict is Verdict.ERRATUM, name
        assert is_there(finding.counterexample), (name, finding.note)


@pytest.mark.slow
@pytest.mark.parametrize("key", cases(MARGINALS))
def test_a_true_rewriting_with_branches_or_gaps_is_confirmed(key):
    factors = REWRITINGS if key[0] == 2002 else REWRITINGS[::3]
    finding = judged(key, "*".join(f"({factor})" for factor in (printed(key)[1], *factors)))
    assert finding.verdict is Verdict.CONFIRMED, finding.note
