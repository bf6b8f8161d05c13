"""A confirmed claim that is altered must stop being confirmed; one that is only rearranged must not."""

from dataclasses import replace
from functools import cache

import pytest

from derive.papers import Verdict
from derive.papers.catalogue import papers
from derive.papers.judging.judge import judge
from derive.papers.language import syntax
from derive.papers.language.reader import read_claims
from derive.papers.routes.pairs import Routes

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


@cache
def paper(year):
    file = read_claims(next(paper.path for paper in papers() if paper.year == year))
    return file, Routes(file.model, file.model_name)


@pytest.mark.parametrize(("key", "edits"), EDITS.items(), ids=[f"{year}-{ref}" for year, ref, _ in EDITS])
def test_only_the_rearrangement_stays_confirmed(key, edits):
    file, routes = paper(key[0])
    (claim,) = (claim for claim in file.claims if (claim.ref, claim.what) == key[1:])
    text, verdicts = syntax.as_text(claim.printed), []
    if (text, 0) in claim.definitions:
        text = syntax.as_text(claim.definitions[text, 0][1])
    for old, new in edits:
        assert old in text
        verdicts.append(
            judge(file, replace(claim, printed=syntax.parse(text.replace(old, new, 1))), routes).verdict
        )
    assert verdicts == [Verdict.ERRATUM] * 4 + [Verdict.CONFIRMED]
