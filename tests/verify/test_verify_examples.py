"""Worked examples whose peaks are far from zero, narrow or several; and what happens if a route fails."""

import numpy as np
import pytest
from scipy import integrate, optimize, special

import derive
from derive.papers import RoutesDisagreeError, Verdict
from derive.papers.numerics.numeric import UnsettledError
from derive.papers.routes.compiled import Compiled
from derive.papers.routes.direct import Direct

ONE, OTHER = np.array([-1.25, 0.5, 2, -0.75, 0.25]), np.array([1.5, 3, 0.75, 2.25, 4, 1])
MEANS = 'model = "normal"\nquestions.q.equal = "mu"\n'
POOLED = MEANS + 'questions.q.common = ["sigma"]\n'


@pytest.fixture
def paper(tmp_path):
    def written(head, groups, quantity, value, more=""):
        path = tmp_path / "paper.toml"
        path.write_text(
            f"{head}examples.e.values = {[group.tolist() for group in groups]}\n"
            f'[[claim]]\nref = "1"\nquantity = "{quantity}"\nvalue = "{value:.6e}"\n{more}'
        )
        return path

    return written


def assert_confirmed_by_both_routes(path):
    assert {(f.verdict, f.has_one_route) for f in derive.verify(path)} == {(Verdict.CONFIRMED, False)}


def pooled_bayes_factor():
    """In closed form, with b = 3/n. It does not depend on the place or the scale."""
    n, total, within = 11, 11 * np.concatenate([ONE, OTHER]).var(), 5 * ONE.var() + 6 * OTHER.var()
    gammas = special.gamma((n - 2) / 2) / special.gamma((n - 1) / 2) / special.gamma(1 / 2)
    return gammas * (total / within) ** ((n - 3) / 2)


@pytest.mark.parametrize(("place", "scale"), [(50, 5), (1.7e9, 4), (-3e-11, 1e-13)])
def test_normal_means_anywhere(paper, place, scale):
    groups = [place + scale * ONE, place + scale * OTHER]
    assert_confirmed_by_both_routes(paper(POOLED, groups, "bayes_factor(fractional)", pooled_bayes_factor()))


def test_a_common_mean_with_a_peak_at_each_group(paper):
    groups = [10 + ONE / 10, 20 + ONE / 10]

    def height(mu):
        return np.prod([special.gamma(2.5) / 2 * (np.pi * ((x - mu) ** 2).sum()) ** -2.5 for x in groups])

    ends = [-np.inf, 9, 11, 19, 21, np.inf]
    marginal = sum(integrate.quad(height, *ends[at : at + 2], epsabs=0, epsrel=1e-11)[0] for at in range(5))
    assert_confirmed_by_both_routes(paper(MEANS, groups, "marginal(1)", marginal))


def test_a_shape_in_the_thousands(paper):
    x = 1000 + ONE / 4
    logs = np.log(x) - np.log(x).mean()
    shape = optimize.brentq(lambda k: special.softmax(k * logs) @ logs - 1 / k, 1, 1e6)
    head = 'model = "weibull"\nquestions.q.fix.beta = 1\n'
    assert_confirmed_by_both_routes(paper(head, [x], "estimate(beta)", shape))


def test_a_printed_integral_on_an_example(paper):
    integral = "integral(exp(-(t - x[1, 1])^2*10^6) + exp(-(t - x[2, 1])^2*10^6) for t in -inf..inf)"
    assert_confirmed_by_both_routes(paper(MEANS, [500 + ONE, 900 + OTHER], integral, 2e-3 * np.pi**0.5))


def test_a_route_that_does_not_settle_is_no_disagreement(cli, paper, monkeypatch):
    def unsettled(*_, **__):
        raise UnsettledError("no value")

    monkeypatch.setattr(Direct, "marginal", unsettled)
    run = cli("verify", paper(POOLED, [ONE, OTHER], "bayes_factor(fractional)", pooled_bayes_factor()))
    assert run.status == 0
    assert "Only one route was used" in run.out
    assert "1 confirmed; 1 by one route only" in run.out


@pytest.mark.parametrize(
    ("method", "quantity"),
    [
        ("log_marginal", "marginal(1)"),
        ("estimate", "estimate(sigma)"),
        ("log_likelihood", "likelihood_ratio"),
    ],
)
def test_a_wrong_derivation_still_fails_loudly(paper, monkeypatch, method, quantity):
    right = getattr(Compiled, method)
    monkeypatch.setattr(Compiled, method, lambda *arguments: right(*arguments) * (1 + 1e-5))
    with pytest.raises(RoutesDisagreeError):
        derive.verify(paper(POOLED, [50 + ONE, 50 + OTHER], quantity, 1))
