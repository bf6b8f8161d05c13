# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

rate^x/Gamma(x + 1) * exp(-rate)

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
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log_factorial(self) -> rt.Value:
        return rt.total(self.weight, self.xp.loggamma(self.x + 1))


def support(xp: rt.Arithmetic, rate: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, rate: rt.Value) -> rt.Value:
    """Inside the support, f(x) = rate^x/Gamma(x + 1) * exp(-rate)"""
    return x * xp.log(rate) - rate - xp.loggamma(x + 1)


def log_likelihood(xp: rt.Arithmetic, g: Complete, rate: rt.Value) -> rt.Value:
    """L^b = T^(-b)*rate^(b*n*xbar) * exp(-b*n*rate), where T = prod[j=1..n](Gamma(x_j + 1)) and xbar =
    sum[j=1..n](x_j)/n
    """
    return g.total * xp.log(rate) - g.count * rate - g.sum_log_factorial


def log_marginal_rate(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over rate, with the prior 1/sqrt(rate). Removes rate by gamma kernel.

    m^b = T^(-b) * (b*n)^(-b*n*xbar - 1/2) * Gamma(b*n*xbar + 1/2), where T = prod[j=1..n](Gamma(x_j +
    1)) and xbar = sum[j=1..n](x_j)/n
    """
    log_of_count = xp.log(g.count)
    return (
        xp.loggamma(g.total + xp.rational(1, 2))
        - log_of_count * g.total
        - log_of_count / 2
        - g.sum_log_factorial
    )


def log_prior_rate(xp: rt.Arithmetic, at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over rate: 1/sqrt(rate)."""
    log_rate = at.log_above
    return log_rate / 2


LIKELIHOOD = rt.Marginal({"complete": rt.Formula(log_likelihood)}, needs=rt.Needs(each=0))
MARGINAL_RATE = rt.Marginal({"complete": rt.Formula(log_marginal_rate)}, needs=rt.Needs(each=1))
EVALUATOR = rt.Evaluator(
    format=2,
    name="poisson",
    title="Poisson",
    parameters=(rt.Parameter("rate", 0.0, rt.INFINITY, "rate > 0", usual=1.37),),
    support=rt.Support(support, "x >= 0", includes_lower=True, includes_upper=True, discrete=True),
    regular=True,
    terms={"failed": rt.Formula(log_density)},
    statistics={"complete": Complete},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "rate",
            (),
            factors={"rate": "1/sqrt(rate)"},
            marginals={((), ()): LIKELIHOOD, (("rate",), ()): MARGINAL_RATE},
            measures={"rate": rt.Formula(log_prior_rate)},
        ),
    ),
    axes={"rate": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
