# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

rate * exp(-rate*x)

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


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def all_total(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_x)


def support(xp: rt.Arithmetic, rate: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, rate: rt.Value) -> rt.Value:
    """Inside the support, f(x) = rate * exp(-rate*x)"""
    return xp.log(rate) - rate * x


def log_survival(xp: rt.Arithmetic, x: rt.Value, rate: rt.Value) -> rt.Value:
    """Inside the support, S(x) = exp(-rate*x)"""
    return -rate * x


def log_cdf(xp: rt.Arithmetic, x: rt.Value, rate: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 1 - exp(-rate*x)"""
    return xp.log1mexp(rate * x)


def log_likelihood(xp: rt.Arithmetic, g: Complete, rate: rt.Value) -> rt.Value:
    """L^b = rate^(b*n) * exp(-b*n*xbar*rate), where xbar = sum[j=1..n](x_j)/n"""
    return g.count * xp.log(rate) - g.total * rate


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, rate: rt.Value) -> rt.Value:
    """L^b = rate^(b*n) * exp(-b*rate * (n*xbar + sum[j=1..c](y_j))), where xbar = sum[j=1..n](x_j)/n"""
    return g.count * xp.log(rate) - g.all_total * rate


def log_marginal_rate(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over rate, with the prior 1/rate. Removes rate by gamma kernel.

    m^b = (b*n*xbar)^(-b*n)*Gamma(b*n), where xbar = sum[j=1..n](x_j)/n
    """
    return xp.loggamma(g.count) - g.count * xp.log(g.total)


def log_marginal_rate_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over rate, with the prior 1/rate. Removes rate by gamma kernel.

    m^b = b^(-b*n)*Gamma(b*n) * (n*xbar + sum[j=1..c](y_j))^(-b*n), where xbar = sum[j=1..n](x_j)/n
    """
    return xp.loggamma(g.count) - g.count * xp.log(g.all_total)


def log_prior_rate(xp: rt.Arithmetic, at: rt.Point) -> rt.Value:
    """The prior's part of an integrand over rate: 1/rate."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_RATE = rt.Marginal(
    {"complete": rt.Formula(log_marginal_rate), "censored": rt.Formula(log_marginal_rate_censored)},
    needs=rt.Needs(each=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="exponential",
    title="Exponential",
    parameters=(rt.Parameter("rate", 0.0, rt.INFINITY, "rate > 0", usual=1.37),),
    support=rt.Support(support, "x >= 0", includes_lower=True, includes_upper=False, discrete=False),
    regular=True,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "rate",
            (),
            factors={"rate": "1/rate"},
            marginals={((), ()): LIKELIHOOD, (("rate",), ()): MARGINAL_RATE},
            measures={"rate": rt.Formula(log_prior_rate)},
        ),
    ),
    axes={"rate": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
