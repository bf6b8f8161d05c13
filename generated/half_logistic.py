# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

2/(sigma*(1 + exp(-x/sigma))^2) * exp(-x/sigma)

Call `bayes_factor`. Each function gives the logarithm of the formula in its docstring, in the
arithmetic `xp`. There x_j are a group's n failures, y_j its c censored values, and i numbers the k
groups. In the code each statistic is weighted by the fraction b, so `count` is b n. An integrand is
over the logarithm of its parameter, or of the distance to each finite end of its range.
"""

from functools import cached_property

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def all_total(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x)


def support(xp: rt.Arithmetic, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, f(x) = 2/(sigma*(1 + exp(-x/sigma))^2) * exp(-x/sigma)"""
    part_1 = x / sigma
    return xp.log(2) - part_1 - 2 * xp.log1pexp(-part_1) - xp.log(sigma)


def log_survival(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, S(x) = 2/(1 + exp(-x/sigma)) * exp(-x/sigma)"""
    part_1 = x / sigma
    return xp.log(2) - part_1 - xp.log1pexp(-part_1)


def log_cdf(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 2/(1 + exp(-x/sigma)) * ((1 - exp(-x/sigma))/2)"""
    part_1 = xp.log1pexp(-x / sigma)
    return xp.log1mexp(xp.log(2) - part_1) + xp.log(2) - part_1


def log_likelihood(xp: rt.Arithmetic, g: Complete, sigma: rt.Value) -> rt.Value:
    """L^b = 2^(b*n)*sigma^(-b*n) * exp(-b*n*xbar/sigma) * prod[j=1..n]((1 + exp(-x_j/sigma))^(-2*b)),
    where xbar = sum[j=1..n](x_j)/n
    """
    return (
        g.count * xp.log(2)
        - g.count * xp.log(sigma)
        - g.total / sigma
        - 2 * xp.total_log1pexp(g.weight, -g.x / sigma)
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, sigma: rt.Value) -> rt.Value:
    """L^b = 2^(b*(c + n))*sigma^(-b*n) * exp(-b/sigma * (n*xbar + sum[j=1..c](y_j))) * prod[j=1..n]((1 +
    exp(-x_j/sigma))^(-2*b)) * prod[j=1..c]((1 + exp(-y_j/sigma))^(-b)), where xbar = sum[j=1..n](x_j)/n
    """
    return (
        g.all_count * xp.log(2)
        - g.all_total / sigma
        - g.count * xp.log(sigma)
        - xp.total_log1pexp(g.censored_weight, -g.censored_x / sigma)
        - 2 * xp.total_log1pexp(g.weight, -g.x / sigma)
    )


def log_marginal_sigma(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by quadrature.

    m^b = 2^(b*n) * integral[sigma from 0 to oo](sigma^(-b*n - 1) * exp(-b*n*xbar/sigma) *
    prod[j=1..n]((1 + exp(-x_j/sigma))^(-2*b))), where xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_sigma(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        return -g.count * log_sigma - g.total / sigma - 2 * xp.total_log1pexp(g.weight, -g.x / sigma)

    over_sigma = xp.integrate(
        integrand_in_sigma, 0, None, [rt.only(g, "count", "total", "weight", "x")], near=[g.total]
    )
    return g.count * xp.log(2) + over_sigma


def log_marginal_sigma_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by quadrature.

    m^b = 2^(b*(c + n)) * integral[sigma from 0 to oo](sigma^(-b*n - 1) * exp(-b/sigma * (n*xbar +
    sum[j=1..c](y_j))) * prod[j=1..n]((1 + exp(-x_j/sigma))^(-2*b)) * prod[j=1..c]((1 +
    exp(-y_j/sigma))^(-b))), where xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_sigma(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        return (
            -g.all_total / sigma
            - g.count * log_sigma
            - xp.total_log1pexp(g.censored_weight, -g.censored_x / sigma)
            - 2 * xp.total_log1pexp(g.weight, -g.x / sigma)
        )

    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(g, "all_total", "censored_weight", "censored_x", "count", "weight", "x")],
        near=[g.all_total],
    )
    return g.all_count * xp.log(2) + over_sigma


def log_marginal_sigma_minimal(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """For 1 point, by pivots: m = 1/x_(1), where x_(1) = min[j=1..n](x_j)"""
    return -xp.log(g.minimum)


def log_prior_sigma(xp: rt.Arithmetic, at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over sigma: 1/sigma."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_sigma, integrals=1),
        "censored": rt.Formula(log_marginal_sigma_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
    minimal=rt.Formula(log_marginal_sigma_minimal),
    scale_invariant=True,
    log_prior=rt.Formula(log_prior_sigma),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="half_logistic",
    title="Half-logistic",
    parameters=(rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.37),),
    support=rt.Support(support, "x >= 0", includes_lower=True, includes_upper=False, discrete=False),
    regular=True,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "sigma",
            (),
            factors={"sigma": "1/sigma"},
            marginals={((), ()): LIKELIHOOD, (("sigma",), ()): MARGINAL_SIGMA},
            measures={"sigma": rt.Formula(log_prior_sigma)},
        ),
    ),
    axes={"sigma": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
