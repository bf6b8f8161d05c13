# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

sqrt(2)/(sqrt(pi)*sigma) * exp(-x^2/(2*sigma^2))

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
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_squares(self) -> rt.Value:
        return rt.total(self.weight, self.x ** 2)


def support(xp: rt.Arithmetic, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, f(x) = sqrt(2)/(sqrt(pi)*sigma) * exp(-x^2/(2*sigma^2))"""
    return xp.log(2) / 2 - xp.log(sigma) - xp.log(xp.pi) / 2 - x ** 2 / (2 * sigma ** 2)


def log_survival(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, S(x) = 2 * Phi(-x/sigma)"""
    return xp.log_normal_cdf(-x / sigma) + xp.log(2)


def log_cdf(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 2 * Phi(x/sigma) - 1"""
    part_1 = xp.log_normal_cdf(x / sigma) + xp.log(2)
    return part_1 + xp.log1mexp(part_1)


def log_likelihood(xp: rt.Arithmetic, g: Complete, sigma: rt.Value) -> rt.Value:
    """L^b = 2^(b*n/2)*pi^(-b*n/2)*sigma^(-b*n) * exp(-b*T/(2*sigma^2)), where T = sum[j=1..n](x_j^2)"""
    return (
        g.count * (xp.log(2) / 2 - xp.log(xp.pi) / 2)
        - g.count * xp.log(sigma)
        - g.sum_squares / (2 * sigma ** 2)
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, sigma: rt.Value) -> rt.Value:
    """L^b = 2^(b*(c + n/2)) * pi^(-b*n/2) * sigma^(-b*n) * exp(-b*T/(2*sigma^2)) *
    prod[j=1..c](Phi(-y_j/sigma)^b), where T = sum[j=1..n](x_j^2)
    """
    return (
        g.censored_count * xp.log(2)
        + g.count * (xp.log(2) / 2 - xp.log(xp.pi) / 2)
        + rt.total(g.censored_weight, xp.log_normal_cdf(-g.censored_x / sigma))
        - g.count * xp.log(sigma)
        - g.sum_squares / (2 * sigma ** 2)
    )


def log_marginal_sigma(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel.

    m^b = 2^(b*n - 1) * (pi*b*T)^(-b*n/2) * Gamma(b*n/2), where T = sum[j=1..n](x_j^2)
    """
    return (
        g.count * (xp.log(2) - xp.log(xp.pi) / 2)
        + xp.loggamma(g.count / 2)
        - g.count * xp.log(g.sum_squares) / 2
        - xp.log(2)
    )


def log_marginal_sigma_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by quadrature.

    m^b = 2^(b*(c + n/2))*pi^(-b*n/2) * integral[sigma from 0 to oo](sigma^(-b*n - 1) *
    exp(-b*T/(2*sigma^2)) * prod[j=1..c](Phi(-y_j/sigma)^b)), where T = sum[j=1..n](x_j^2)
    """

    def integrand_in_sigma(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        return (
            rt.total(g.censored_weight, xp.log_normal_cdf(-g.censored_x / sigma))
            - g.count * log_sigma
            - g.sum_squares / (2 * sigma ** 2)
        )

    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(g, "censored_weight", "censored_x", "count", "sum_squares")],
        near=[g.censored_x],
    )
    return g.censored_count * xp.log(2) + g.count * (xp.log(2) / 2 - xp.log(xp.pi) / 2) + over_sigma


def log_prior_sigma(xp: rt.Arithmetic, at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over sigma: 1/sigma."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_sigma),
        "censored": rt.Formula(log_marginal_sigma_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="half_normal",
    title="Half-normal",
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
