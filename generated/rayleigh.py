# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

x/sigma^2 * exp(-x^2/(2*sigma^2))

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

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def all_sum_squares(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x ** 2)


def support(xp: rt.Arithmetic, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, f(x) = x/sigma^2 * exp(-x^2/(2*sigma^2))"""
    return xp.log(x) - 2 * xp.log(sigma) - x ** 2 / (2 * sigma ** 2)


def log_survival(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, S(x) = exp(-x^2/(2*sigma^2))"""
    return -x ** 2 / (2 * sigma ** 2)


def log_cdf(xp: rt.Arithmetic, x: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 1 - exp(-x^2/(2*sigma^2))"""
    return xp.log1mexp(x ** 2 / (2 * sigma ** 2))


def log_likelihood(xp: rt.Arithmetic, g: Complete, sigma: rt.Value) -> rt.Value:
    """L^b = g^(b*n)*sigma^(-2*b*n) * exp(-b*T/(2*sigma^2)), where T = sum[j=1..n](x_j^2) and g =
    prod[j=1..n](x_j)^(1/n)
    """
    return g.sum_log - 2 * g.count * xp.log(sigma) - g.sum_squares / (2 * sigma ** 2)


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, sigma: rt.Value) -> rt.Value:
    """L^b = g^(b*n)*sigma^(-2*b*n) * exp(-b/(2*sigma^2) * (T + sum[j=1..c](y_j^2))), where T =
    sum[j=1..n](x_j^2) and g = prod[j=1..n](x_j)^(1/n)
    """
    return g.sum_log - g.all_sum_squares / (2 * sigma ** 2) - 2 * g.count * xp.log(sigma)


def log_marginal_sigma(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel.

    m^b = 2^(b*n - 1) * g^(b*n) * (b*T)^(-b*n) * Gamma(b*n), where T = sum[j=1..n](x_j^2) and g =
    prod[j=1..n](x_j)^(1/n)
    """
    return (
        g.count * xp.log(2)
        + g.sum_log
        + xp.loggamma(g.count)
        - g.count * xp.log(g.sum_squares)
        - xp.log(2)
    )


def log_marginal_sigma_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel.

    m^b = 2^(b*n - 1) * b^(-b*n) * g^(b*n) * Gamma(b*n) * (T + sum[j=1..c](y_j^2))^(-b*n), where T =
    sum[j=1..n](x_j^2) and g = prod[j=1..n](x_j)^(1/n)
    """
    return (
        g.count * xp.log(2)
        + g.sum_log
        + xp.loggamma(g.count)
        - g.count * xp.log(g.all_sum_squares)
        - xp.log(2)
    )


def log_prior_sigma(xp: rt.Arithmetic, at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over sigma: 1/sigma."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_SIGMA = rt.Marginal(
    {"complete": rt.Formula(log_marginal_sigma), "censored": rt.Formula(log_marginal_sigma_censored)},
    needs=rt.Needs(each=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="rayleigh",
    title="Rayleigh",
    parameters=(rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.37),),
    support=rt.Support(support, "x > 0", includes_lower=False, includes_upper=False, discrete=False),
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
