"""Other priors, other questions and other results than the five papers have. Formulas are worked by hand."""

import numpy as np
import pytest
from claiming import RATES, claim, verified
from scipy import special, stats

from derive.runtime.base.errors import DeriveError

slow = pytest.mark.slow


def assert_each_is_confirmed_and_its_twin_is_not(tmp_path, head, *pairs, **keys):
    """The twin is off by a factor that is not constant in n, or in the parameters."""
    claims = [claim(q, f"({p})*{twist}", **keys) for q, p, wrong in pairs for twist in ("1", wrong)]
    findings = verified(tmp_path, head, *claims)
    assert [f.verdict for f in findings] == ["confirmed", "erratum"] * len(pairs), [f.note for f in findings]
    assert not any(finding.has_one_route for finding in findings)
    return findings


@slow
def test_the_two_reference_priors_for_several_groups_are_told_apart(tmp_path):
    head = 'model = "gamma"\nquestions.q = { equal = "shape", common = ["scale"] }\n'
    head += 'define."g[i]" = "trigamma(shape[i])"\n'
    product = "sqrt((g[1] - 1/shape[1])*(g[2] - 1/shape[2]))/scale"
    joint = (
        "sqrt(g[1]*g[2]*sum(n[i]*(shape[i] - 1/g[i]) for i in 1..2)/sum(n[i]*shape[i] for i in 1..2))/scale"
    )
    first, second, neither = verified(
        tmp_path, head, *(claim("prior(2)", p) for p in (product, joint, "1/scale"))
    )
    assert [f.verdict for f in (first, second, neither)] == ["confirmed", "confirmed", "erratum"]
    assert first.note.startswith("This is the product of one-group")
    assert second.note.startswith("This is the reference prior of all groups")
    assert all("product of one-group" in f.note and "all groups" in f.note for f in (first, second, neither))


@slow
def test_weibull_shapes_with_a_common_scale(tmp_path):
    head = 'model = "weibull"\nquestions.q = { equal = "beta", common = ["alpha"] }\n'
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path, head, ("prior(2)", "1/(alpha*beta[1]*beta[2])", "alpha^2")
    )


@slow
def test_a_paper_with_jeffreys_prior_or_another_order_is_told_how_to_say_so(tmp_path):
    head = 'model = "gamma"\nquestions.q.fix.shape = 1\n'
    priors = {
        "sqrt(shape*trigamma(shape) - 1)/scale": 'prior = "jeffreys"',
        "sqrt(trigamma(shape))/scale": 'order = ["scale", "shape"]',
    }
    for printed, key in priors.items():
        (accused,) = verified(tmp_path, head, claim("prior(2)", printed))
        (stated,) = verified(tmp_path, f"{head}questions.q.{key}\n", claim("prior(2)", printed))
        assert (accused.verdict, key in accused.note, stated.verdict) == ("erratum", True, "confirmed")


@slow
def test_each_hypothesis_has_its_own_prior(tmp_path):
    head = RATES.replace("[define]", 'questions.rates.prior = ["3", "1/(rate[1]*rate[2])"]\n[define]')
    head += 'R = "B*(T[1] + T[2])/n"\n'
    pairs = "(x[1, j] + x[2, k])^-3*2*x[1, j]*x[2, k] for j in 1..n[1] for k in 1..n[2]"
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path,
        head,
        ("marginal(1, b)", "3*gamma(b*n + 1)/(b*(T[1] + T[2]))^(b*n + 1)", "n"),
        ("bayes_factor(arithmetic)", f"R*mean({pairs})", "n"),
    )


@slow
def test_jeffreys_prior_depends_on_the_number_of_groups(tmp_path):
    head = 'model = "normal"\nquestions.q = { equal = "mu", common = ["sigma"], prior = "jeffreys" }\n'
    head += 'define."m[i]" = "mean(x[i, j] for j in 1..n[i])"\n'
    head += 'define.S = "sum((x[i, j] - m[i])^2 for i in 1..K for j in 1..n[i])"\n'
    marginal = "(2*pi)^((K - n)/2)/sqrt(prod(n[i] for i in 1..K))*gamma(n/2)/2*(S/2)^(-n/2)"
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path,
        head,
        ("jeffreys", "1/sigma^2", "sigma"),
        ("prior(2)", "sigma^-(K + 1)", "sigma"),
    )
    (finding,) = verified(tmp_path, head, claim("marginal(2)", marginal, groups=2))
    assert finding.how == "symbolic identity"


def test_per_group_fractions(tmp_path):
    head = RATES.replace("[define]", 'questions.rates.fraction = "per-group"\n[define]')
    pooled = "gamma(b[1]*n[1] + b[2]*n[2])/(b[1]*T[1] + b[2]*T[2])^(b[1]*n[1] + b[2]*n[2])"
    findings = assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path,
        head,
        ("marginal(1, b)", pooled, "b[1]/b[2]"),
        ("bayes_factor(fractional)", "B*T[1]*T[2]/(n[1]*n[2])/(T[1]/n[1] + T[2]/n[2])^2", "n[1]/n[2]"),
    )
    assert findings[0].how == findings[2].how == "symbolic identity"
    with pytest.raises(DeriveError, match=r"Write b\[i\]"):
        verified(tmp_path, head, claim("marginal(1, b)", "M"))


@slow
def test_the_geometric_intrinsic_factor(tmp_path):
    pairs = "log(x[1, j]*x[2, k]/(x[1, j] + x[2, k])^2) for j in 1..n[1] for k in 1..n[2]"
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path, RATES, ("bayes_factor(geometric)", f"B*exp(mean({pairs}))", "n")
    )


def test_a_comparison_of_families(tmp_path):
    head = (
        'model = "exponential"\nquestions.q.compare = ["exponential", "rayleigh"]\n[define]\n'
        'P = "prod(x[j] for j in 1..n)"\nQ = "sum(x[j]^2 for j in 1..n)"\nT = "sum(x[j] for j in 1..n)"\n'
    )
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path,
        head,
        ("prior(2)", "1/sigma", "sigma"),
        ("bayes_factor(fractional)", "(2^n*P*T^n/Q^n)^(1 - b)", "n"),
    )


@slow
def test_one_sided_hypotheses(tmp_path):
    # The ratio of the rates has an F distribution, and one rate a chi-squared one.
    below = "f_tail((T[2]/n[2])/(T[1]/n[1]), 2*n[2], 2*n[1])"
    head = RATES.replace("[define]", "questions.rates.sided = true\n[define]")
    separate = "gamma(n[1])*gamma(n[2])/(T[1]^n[1]*T[2]^n[2])"
    assert_each_is_confirmed_and_its_twin_is_not(tmp_path, head, ("marginal(2)", f"{separate}*{below}", "n"))
    head = 'model = "exponential"\nquestions.q.hypothesis = ["rate = 1", "rate > 1"]\n'
    head += 'define.T = "sum(x[j] for j in 1..n)"\n'
    factor = "uppergamma(n, T)/T^n*(b*T)^(b*n)/uppergamma(b*n, b*T)*exp((1 - b)*T)"
    assert_each_is_confirmed_and_its_twin_is_not(tmp_path, head, ("bayes_factor(fractional)", factor, "n"))


@slow
def test_adjusted_orders_by_every_method(tmp_path):
    one, other = np.array([1.0, 2, 4]), np.array([3.0, 9])
    ratio = 2 / 24 * 19**5 / (7**3 * 12**2) * np.mean(np.outer(one, other) / np.add.outer(one, other) ** 2)
    chance = stats.f.cdf((12 / 2) / (7 / 3), 4, 6)
    head = RATES.replace(
        "[define]",
        "questions.rates.sided = true\nquestions.rates.adjusted = true\n"
        "examples.e.values = [[1, 2, 4], [3, 9]]\n[define]",
    )
    (finding,) = verified(
        tmp_path, head, claim("bayes_factor(arithmetic, 3, 1)", value=f"{2 * ratio * chance:.7f}")
    )
    assert (finding.verdict, finding.has_one_route) == ("confirmed", False)


@slow
def test_a_piecewise_density(tmp_path):
    density = 'density = "2/(3*s)*piecewise((1, x < s), exp(2 - 2*x/s))"\nsupport = "x > 0"\n'
    (tmp_path / "shelf.toml").write_text(density + 'parameters.s = "s > 0"\n')
    printed = "2/(3*s)*exp(-2*max(0, x/s - 1))"
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path, 'model = "shelf.toml"\n', ("density", printed, "max(1, x/s)")
    )


def test_posterior_quantiles(tmp_path):
    head = RATES.replace("[define]", "examples.e.values = [[1, 2, 4], [3, 9]]\n[define]")
    values = {
        "posterior_quantile(rate[2], 0.975)": stats.gamma.ppf(0.975, 2) / 12,
        "posterior_quantile(rate[1]/rate[2], 0.5)": stats.f.ppf(0.5, 6, 4) * (3 / 7) / (2 / 12),
        "posterior_quantile(mean, 0.1, 2)": 12 / stats.gamma.ppf(0.9, 2),
    }
    claims = [claim(q, value=f"{v * slip:.4f}") for q, v in values.items() for slip in (1, 1.001)]
    findings = verified(tmp_path, head, *claims)
    assert [f.verdict for f in findings] == ["confirmed", "not reproduced"] * 3
    assert [f.has_one_route for f in findings[::2]] == [False, True, True]


@slow
def test_the_theorems_of_a_paper(tmp_path):
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path,
        'model = "normal"\n',
        ("interest_prior(mu/sigma)", "1/(sigma^2*sqrt(2 + mu^2/sigma^2))", "sigma"),
    )
    assert_each_is_confirmed_and_its_twin_is_not(
        tmp_path, RATES, ("interest_prior(rate[1]/rate[2])", "1/(rate[1]*rate[2])", "rate[1]")
    )
    head = 'model = "exponential"\nquestions.q.fix.rate = 1\n'
    assert_each_is_confirmed_and_its_twin_is_not(tmp_path, head, ("intrinsic_prior", "1/(1 + rate)^2", "2"))
    said = {
        "matches(beta, 1/(alpha*beta))": "true",
        "matches(beta, jeffreys)": "true",
        "propriety(2)": "1",
        "propriety(1)": "1",
    }
    head = 'model = "weibull"\nquestions.q.fix.beta = 1\n'
    findings = verified(tmp_path, head, *(claim(*pair) for pair in said.items()))
    assert [f.verdict for f in findings] == ["confirmed", "erratum"] * 2


def test_printed_numbers_are_proved_right_or_wrong(tmp_path):
    pytest.importorskip("flint")
    # With b = 2/5, from the gamma integrals.
    factor = 2 / 24 * 19**3 / (7**1.8 * 12**1.2) / (special.gamma(1.2) * special.gamma(0.8))
    head = RATES.replace("[define]", "examples.e.values = [[1, 2, 4], [3, 9]]\n[define]")
    claims = [
        claim("bayes_factor(fractional)", value=f"{factor:.5f}"),
        claim("posterior(fractional, 1)", value=f"{1 / (1 + factor) + 1e-5:.5f}"),
        claim("estimate(rate[1])", value="0.4286"),
    ]
    findings = verified(tmp_path, head, *claims, prove=True)
    assert [finding.proved for finding in findings] == ["right", "wrong", ""]
    assert float(findings[0].enclosure[0]) <= factor <= float(findings[0].enclosure[1])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('equal = "rate", prior = ["1"]', "one for each of the 2"),
        ('equal = "rate", prior = "x[1, 1]"', "may depend only on parameters"),
        ('equal = "rate", prior = { mu = "1" }', "no such parameter"),
        ('equal = "rate", order = ["mu"]', "no parameter 'mu'"),
        ('equal = "rate", fraction = "0.1"', "per-group"),
        ('equal = "rate", compare = ["gamma", "weibull"]', "takes the place of equal"),
        ('compare = ["poisson", "weibull"]', "cannot be compared"),
        ('hypothesis = "rate[A] < rate[B]"', "by their numbers"),
    ],
)
def test_a_bad_question_is_refused(tmp_path, keys, cause):
    with pytest.raises(DeriveError, match=cause):
        verified(tmp_path, f'model = "exponential"\nquestions.q = {{ {keys} }}\n', claim("marginal(1)", "1"))
