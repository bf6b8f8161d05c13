"""What the papers derived by hand, and the gamma's two priors."""

from functools import cache

import pytest
import sympy as sp

from derive.loading import load_evaluator
from derive.models.reader import load_model
from derive.runtime.bayes.plan import candidates_for
from derive.runtime.hypotheses.factors import minimal_design
from derive.runtime.hypotheses.question import ask
from derive.symbolic.derivation import Derivation
from derive.symbolic.explicit import Observations, explicit_marginal
from derive.symbolic.integrals import integration
from derive.symbolic.integrals.rules import Closed, gamma_kernel
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.training import pivotal_remainder

sigma, mu, lam, alpha, beta, rate, shape, scale, b = sp.symbols(
    "sigma mu lam alpha beta rate shape scale b", positive=True
)
X, Y = sp.symbols("x1:4", positive=True), sp.symbols("y1:3", positive=True)


@cache
def derived(name):
    return Derivation(load_model(name))


@pytest.mark.parametrize(
    ("name", "interest", "known", "right"),
    [
        ("shifted_exponential", "sigma", (), 1 / sigma),
        ("half_logistic", "sigma", (), 1 / sigma),
        ("inverse_gaussian", "mu", (), mu ** sp.Rational(-3, 2) / lam),
        ("inverse_gaussian", "lam", (), mu ** sp.Rational(-3, 2) / lam),
        ("weibull", "beta", (), 1 / (alpha * beta)),
        ("exponential", "rate", (), 1 / rate),
        ("poisson", "rate", (), 1 / sp.sqrt(rate)),
        ("gamma", "shape", (), sp.sqrt(sp.polygamma(1, shape) - 1 / shape) / scale),
        ("gamma", "scale", (), sp.sqrt(sp.polygamma(1, shape)) / scale),
        ("gamma", "shape", ("scale",), sp.sqrt(sp.polygamma(1, shape))),
    ],
)
def test_reference_priors(name, interest, known, right):
    assert derived(name).prior(interest, known).density == right


def test_information():
    assert derived("half_logistic").fisher == sp.Matrix([(3 + sp.pi**2) / (9 * sigma**2)])
    assert derived("inverse_gaussian").fisher == sp.diag(lam / mu**3, 1 / (2 * lam**2))
    cross = (sp.EulerGamma - 1) / alpha
    weibull = sp.Matrix(
        [[beta**2 / alpha**2, cross], [cross, ((1 - sp.EulerGamma) ** 2 + sp.pi**2 / 6) / beta**2]]
    )
    assert sp.expand(derived("weibull").fisher - weibull).is_zero_matrix
    assert derived("weibull").jeffreys() == 1 / alpha


def test_a_moving_edge_has_no_fisher_matrix_until_it_is_known():
    derivation = derived("shifted_exponential")
    assert (derivation.fisher, derivation.jeffreys(), derivation.jeffreys(["mu"])) == (None, None, 1 / sigma)


def printed_3_4(x, y, b):
    n1, n2, total = len(x), len(y), sum(x) + sum(y)
    bases = [total - n1 * x[0] - n2 * y[0], total, total - n1 * x[0], total - n2 * y[0]]
    bracket = sum(
        sign * base ** (2 - (n1 + n2) * b) for sign, base in zip((1, 1, -1, -1), bases, strict=True)
    )
    return b ** (-(n1 + n2) * b) / (n1 * n2) * sp.gamma(b * (n1 + n2) - 2) * bracket


def printed_3_7(x, y, b):
    def factor(z):
        n = len(z)
        return (
            b ** (-n * b)
            / n
            * sp.gamma(b * n - 1)
            * ((sum(z) - n * z[0]) ** (1 - b * n) - sum(z) ** (1 - b * n))
        )

    return factor(x) * factor(y)


@pytest.mark.parametrize(
    ("separate", "common", "printed"), [(["mu"], ["sigma"], printed_3_4), (["mu", "sigma"], [], printed_3_7)]
)
def test_the_closed_forms_of_the_2013_paper(separate, common, printed):
    """(3.4) and (3.7) for any fraction; for two pairs and b = 1 they are (3.11) and (3.12), identically."""
    derivation = derived("shifted_exponential")

    def found(x, fraction):
        return explicit_marginal(
            derivation,
            derivation.prior("sigma"),
            separate,
            common,
            [Observations(x), Observations(Y)],
            fraction,
        )

    point = dict(zip((*X, *Y, b), map(sp.Rational, ("1.2", "1.9", "4", "0.7", "2.6", "0.83")), strict=True))
    assert not found(X, b).has(sp.Integral)
    assert abs(sp.N((found(X, b) / printed(X, Y, b)).subs(point), 40) - 1) < 1e-35
    assert sp.cancel(found(X[:2], sp.S.One) - printed(X[:2], Y, sp.S.One)) == 0


def test_the_weibull_pair_has_a_closed_form():
    derivation = derived("weibull")
    likelihood = derivation.marginals(Data.COMPLETE).likelihood
    remainder = pivotal_remainder(derivation, derivation.prior("beta"), ("alpha", "beta"))
    assert sp.N(
        sp.exp(remainder).subs({likelihood.minimum: 2, likelihood.maximum: 5}) * 10 * sp.log(2.5)
    ) == pytest.approx(1)
    assert load_evaluator("weibull").prior("beta", ()).marginals[("alpha", "beta"), ()].minimal is not None


@pytest.mark.parametrize(
    ("name", "question", "size"),
    [
        ("shifted_exponential", {"equal": "sigma"}, lambda k: 2 * k),
        ("half_logistic", {"equal": "sigma"}, lambda k: k),
        ("exponential", {"partitions": "rate"}, lambda k: k),
        ("inverse_gaussian", {"equal": "lam"}, lambda k: 2 * k),
        ("inverse_gaussian", {"equal": "mu", "common": ["lam"]}, lambda k: k + 1),
        ("inverse_gaussian", {"equal": "mu", "known": {"lam": 2}}, lambda k: k),
        ("weibull", {"fix": {"beta": 1}}, lambda k: 2 * k),
        ("weibull", {"fix": {"beta": 1}, "common": ["alpha", "beta"]}, lambda k: 2),
        ("gamma", {"equal": "scale"}, lambda k: 2 * k),
        ("log_logistic", {"equal": "scale", "common": ["shape"]}, lambda k: k + 1),
    ],
)
def test_training_sizes(name, question, size):
    evaluator = load_evaluator(name)
    for k in (1, 2, 3, 7):
        candidates = candidates_for([evaluator], ask(evaluator.names, **question), list("ABCDEFG"[:k]))
        assert minimal_design(candidates).size == size(k)


def test_closed_forms_survive_censoring():
    for name, parameter in (("exponential", "rate"), ("weibull", "alpha")):
        marginal = derived(name).marginal(derived(name).prior(), [parameter], data=Data.CENSORED)
        assert [step.rule for step in marginal.steps] == ["gamma kernel"]


def test_a_rule_that_is_wrong_is_not_used():
    def off_by_a_little(integrand):
        closed = gamma_kernel(integrand)
        return closed and Closed(closed.log + sp.Rational(1, 10**12), closed.conditions)

    derivation = derived("exponential")
    marginals = derivation.marginals(Data.COMPLETE)
    start = integration.LogValue(marginals.likelihood.log)
    for rule, used in ((gamma_kernel, True), (off_by_a_little, False)):
        integrator = integration.Integrator(derivation.density.algebra, marginals.check_at, [rule])
        assert (integrator.by_rule(start, rate, sp.S.Zero, sp.oo) is not None) == used
