# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

beta/alpha * (x/alpha)^(beta - 1) * exp(-(x/alpha)^beta)

Call `bayes_factor`. Each function gives the logarithm of the formula in its docstring, in the
arithmetic `xp`. There x_j are a group's n failures, y_j its c censored values, and i numbers the k
groups. In the code each statistic is weighted by the fraction b, so `count` is b n. An integrand is
over the logarithm of its parameter, or of the distance to each finite end of its range.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        return self.xp.log_ratio(self.x, self.maximum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def log_offset(self) -> rt.Value:
        return self.xp.log_ratio(self.x, self.maximum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)

    @cached_property
    def all_log_offset(self) -> rt.Value:
        return self.xp.log_ratio(self.all_x, self.maximum)


def support(xp: rt.Arithmetic, alpha: rt.Value, beta: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """Inside the support, f(x) = alpha^(-beta) * beta * x^(beta - 1) * exp(-alpha^(-beta)*x^beta)"""
    part_1 = beta * xp.log_ratio(x, alpha)
    return part_1 + xp.log(beta) - xp.exp(part_1) - xp.log(x)


def log_survival(xp: rt.Arithmetic, x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """Inside the support, S(x) = exp(-alpha^(-beta)*x^beta)"""
    return -xp.exp(beta * xp.log_ratio(x, alpha))


def log_cdf(xp: rt.Arithmetic, x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 1 - exp(-alpha^(-beta)*x^beta)"""
    part_1 = np.minimum(beta * xp.log_ratio(x, alpha), 30)
    return part_1 + xp.log_exprel(-xp.exp(part_1))


def breaks_in_alpha(xp: rt.Arithmetic, x: rt.Value) -> tuple[rt.Value, ...]:
    """Where the likelihood may peak in alpha."""
    return (x,)


def log_likelihood(xp: rt.Arithmetic, g: Complete, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """L^b = g^(b * n * (beta - 1)) * alpha^(-b*n*beta) * beta^(b*n) * exp(-b*alpha^(-beta) *
    sum[j=1..n](x_j^beta)), where g = prod[j=1..n](x_j)^(1/n)
    """
    part_1 = beta * xp.log_ratio(g.maximum, alpha)
    return (
        g.count * part_1
        + g.count * xp.log(beta)
        + g.log_excess * beta
        - g.count * xp.log(g.maximum)
        - g.log_excess
        - rt.total(g.weight, xp.exp(g.log_offset * beta)) * xp.exp(part_1)
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """L^b = g^(b * n * (beta - 1)) * alpha^(-b*n*beta) * beta^(b*n) * exp(-b*alpha^(-beta) *
    (sum[j=1..n](x_j^beta) + sum[j=1..c](y_j^beta))), where g = prod[j=1..n](x_j)^(1/n)
    """
    part_1 = beta * xp.log_ratio(g.maximum, alpha)
    return (
        g.count * part_1
        + g.count * xp.log(beta)
        + g.log_excess * beta
        - g.count * xp.log(g.maximum)
        - g.log_excess
        - rt.total(g.all_weight, xp.exp(g.all_log_offset * beta)) * xp.exp(part_1)
    )


def log_marginal_beta(xp: rt.Arithmetic, g: Complete, alpha: rt.Value) -> rt.Value:
    """The marginal of one group, over beta, with the prior 1/beta. Removes beta by quadrature.

    m^b = g^(-b*n) * integral[beta from 0 to oo](g^(b*n*beta) * alpha^(-b*n*beta) * beta^(b*n - 1) *
    exp(-b*alpha^(-beta) * sum[j=1..n](x_j^beta))), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_beta(xp: rt.Arithmetic, at: rt.Point, g: Complete, alpha: rt.Value) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        part_1 = xp.log_ratio(g.maximum, alpha)
        return (
            g.count * log_beta
            + beta * (g.count * part_1 + g.log_excess)
            - rt.total(g.weight, xp.exp(g.log_offset * beta)) * xp.exp(part_1 * beta)
        )

    over_beta = xp.integrate(
        integrand_in_beta,
        0,
        None,
        [rt.only(g, "count", "log_excess", "log_offset", "maximum", "weight"), alpha],
    )
    return over_beta - g.count * xp.log(g.maximum) - g.log_excess


def log_marginal_beta_censored(xp: rt.Arithmetic, g: Censored, alpha: rt.Value) -> rt.Value:
    """The marginal of one group, over beta, with the prior 1/beta. Removes beta by quadrature.

    m^b = g^(-b*n) * integral[beta from 0 to oo](g^(b*n*beta) * alpha^(-b*n*beta) * beta^(b*n - 1) *
    exp(-b*alpha^(-beta) * (sum[j=1..n](x_j^beta) + sum[j=1..c](y_j^beta)))), where g =
    prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_beta(xp: rt.Arithmetic, at: rt.Point, g: Censored, alpha: rt.Value) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        part_1 = xp.log_ratio(g.maximum, alpha)
        part_2 = rt.total(g.all_weight, xp.exp(g.all_log_offset * beta))
        return g.count * log_beta + beta * (g.count * part_1 + g.log_excess) - part_2 * xp.exp(part_1 * beta)

    over_beta = xp.integrate(
        integrand_in_beta,
        0,
        None,
        [rt.only(g, "all_log_offset", "all_weight", "count", "log_excess", "maximum"), alpha],
    )
    return over_beta - g.count * xp.log(g.maximum) - g.log_excess


def log_prior_beta(xp: rt.Arithmetic, at: rt.Point, alpha: rt.Value) -> rt.Value:
    """The prior's part of an integrand over beta: 1/beta."""
    return 0


def log_marginal_alpha(xp: rt.Arithmetic, g: Complete, beta: rt.Value) -> rt.Value:
    """The marginal of one group, over alpha, with the prior 1/alpha. Removes alpha by gamma kernel.

    m^b = b^(-b*n) * g^(b * n * (beta - 1)) * beta^(b*n - 1) * Gamma(b*n) *
    sum[j=1..n](x_j^beta)^(-b*n), where g = prod[j=1..n](x_j)^(1/n)
    """
    log_of_beta = xp.log(beta)
    return (
        g.count * log_of_beta
        + g.log_excess * beta
        + xp.loggamma(g.count)
        - g.count * xp.log(g.maximum)
        - g.count * xp.log(rt.total(g.weight, xp.exp(g.log_offset * beta)))
        - g.log_excess
        - log_of_beta
    )


def log_marginal_alpha_censored(xp: rt.Arithmetic, g: Censored, beta: rt.Value) -> rt.Value:
    """The marginal of one group, over alpha, with the prior 1/alpha. Removes alpha by gamma kernel.

    m^b = b^(-b*n) * g^(b * n * (beta - 1)) * beta^(b*n - 1) * Gamma(b*n) * (sum[j=1..n](x_j^beta) +
    sum[j=1..c](y_j^beta))^(-b*n), where g = prod[j=1..n](x_j)^(1/n)
    """
    log_of_beta = xp.log(beta)
    return (
        g.count * log_of_beta
        + g.log_excess * beta
        + xp.loggamma(g.count)
        - g.count * xp.log(g.maximum)
        - g.count * xp.log(rt.total(g.all_weight, xp.exp(g.all_log_offset * beta)))
        - g.log_excess
        - log_of_beta
    )


def log_marginal_alpha_beta(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over alpha, beta, with the prior 1/(alpha*beta). Removes alpha by gamma
    kernel; beta by quadrature.

    m^b = (b*g)^(-b*n)*Gamma(b*n) * integral[beta from 0 to oo](g^(b*n*beta)*beta^(b*n - 2) *
    sum[j=1..n](x_j^beta)^(-b*n)), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_beta(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        return (
            log_beta * (g.count - 1)
            + g.log_excess * beta
            - g.count * xp.log(rt.total(g.weight, xp.exp(g.log_offset * beta)))
        )

    over_beta = xp.integrate(
        integrand_in_beta, 0, None, [rt.only(g, "count", "log_excess", "log_offset", "weight")]
    )
    return over_beta + xp.loggamma(g.count) - g.count * xp.log(g.maximum) - g.log_excess


def log_marginal_alpha_beta_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over alpha, beta, with the prior 1/(alpha*beta). Removes alpha by gamma
    kernel; beta by quadrature.

    m^b = (b*g)^(-b*n)*Gamma(b*n) * integral[beta from 0 to oo](g^(b*n*beta)*beta^(b*n - 2) *
    (sum[j=1..n](x_j^beta) + sum[j=1..c](y_j^beta))^(-b*n)), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_beta(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        return (
            log_beta * (g.count - 1)
            + g.log_excess * beta
            - g.count * xp.log(rt.total(g.all_weight, xp.exp(g.all_log_offset * beta)))
        )

    over_beta = xp.integrate(
        integrand_in_beta, 0, None, [rt.only(g, "all_log_offset", "all_weight", "count", "log_excess")]
    )
    return over_beta + xp.loggamma(g.count) - g.count * xp.log(g.maximum) - g.log_excess


def log_marginal_alpha_beta_minimal(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """For 2 points, by pivots: m = 1/(2*x_(n)*x_(1)*|log(x_(n)) - log(x_(1))|), where x_(1) =
    min[j=1..n](x_j) and x_(n) = max[j=1..n](x_j)
    """
    return (
        -xp.log(g.maximum)
        - xp.log(g.minimum)
        - xp.log(np.abs(xp.log_ratio(g.maximum, g.minimum)))
        - xp.log(2)
    )


def log_marginal_alpha_common_beta(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over alpha in each and a common beta, with the prior 1/(alpha*beta).
    Removes alpha by gamma kernel; beta by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)*Gamma(b*n_i)) * integral[beta from 0 to oo](beta^(b*n - k - 1) *
    prod[i=1..k](b^(-b*n_i)*g_i^(b*n_i*beta) * sum[j=1..n_i](x_ij^beta)^(-b*n_i))), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return xp.loggamma(g.count) - g.count * xp.log(g.maximum) - g.log_excess

    def group_given_beta(xp: rt.Arithmetic, g: Complete, beta: rt.Value) -> rt.Value:
        return -g.count * xp.log(rt.total(g.weight, xp.exp(g.log_offset * beta)))

    def integrand_in_beta(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Complete],
        summed_count: rt.Value,
        summed_log_excess: rt.Value,
    ) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        summed_2 = sum(group_given_beta(xp, g, beta) for g in groups)
        return log_beta * summed_count + summed_2 + summed_log_excess * beta

    summed = sum(group_constant(xp, g) for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    over_beta = xp.integrate(
        integrand_in_beta,
        0,
        None,
        [rt.only(groups, "count", "log_offset", "weight"), summed_count, summed_log_excess],
    )
    return over_beta + summed


def log_marginal_alpha_common_beta_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over alpha in each and a common beta, with the prior 1/(alpha*beta).
    Removes alpha by gamma kernel; beta by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)*Gamma(b*n_i)) * integral[beta from 0 to oo](beta^(b*n - k - 1) *
    prod[i=1..k](b^(-b*n_i)*g_i^(b*n_i*beta) * (sum[j=1..n_i](x_ij^beta) +
    sum[j=1..c_i](y_ij^beta))^(-b*n_i))), where g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return xp.loggamma(g.count) - g.count * xp.log(g.maximum) - g.log_excess

    def group_given_beta(xp: rt.Arithmetic, g: Censored, beta: rt.Value) -> rt.Value:
        return -g.count * xp.log(rt.total(g.all_weight, xp.exp(g.all_log_offset * beta)))

    def integrand_in_beta(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Censored],
        summed_count: rt.Value,
        summed_log_excess: rt.Value,
    ) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        summed_2 = sum(group_given_beta(xp, g, beta) for g in groups)
        return log_beta * summed_count + summed_2 + summed_log_excess * beta

    summed = sum(group_constant(xp, g) for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    over_beta = xp.integrate(
        integrand_in_beta,
        0,
        None,
        [rt.only(groups, "all_log_offset", "all_weight", "count"), summed_count, summed_log_excess],
    )
    return over_beta + summed


def log_marginal_beta_common_alpha(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over beta in each and a common alpha, with the prior 1/(alpha*beta).
    Removes beta by quadrature; alpha by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[alpha from 0 to oo](prod[i=1..k](integral[beta from 0 to
    oo](g_i^(b*n_i*beta) * alpha^(-b*n_i*beta) * beta^(b*n_i - 1) * exp(-b*alpha^(-beta) *
    sum[j=1..n_i](x_ij^beta))))/alpha), where g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def integrand_in_beta(xp: rt.Arithmetic, at: rt.Point, g: Complete, log_alpha: rt.Value) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        part_1 = xp.log(g.maximum) - log_alpha
        return (
            g.count * log_beta
            + beta * (g.count * part_1 + g.log_excess)
            - rt.total(g.weight, xp.exp(g.log_offset * beta)) * xp.exp(part_1 * beta)
        )

    def group_given_log_alpha(xp: rt.Arithmetic, g: Complete, log_alpha: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_beta,
            0,
            None,
            [rt.only(g, "count", "log_excess", "log_offset", "maximum", "weight"), log_alpha],
        )

    def integrand_in_log_alpha(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete]) -> rt.Value:
        log_alpha = at.value
        return sum(group_given_log_alpha(xp, g, log_alpha) for g in groups)

    summed = sum(g.count * xp.log(g.maximum) + g.log_excess for g in groups)
    marks = [xp.log(g.maximum) for g in groups]
    over_log_alpha = xp.integrate(
        integrand_in_log_alpha,
        None,
        None,
        [rt.only(groups, "count", "log_excess", "log_offset", "maximum", "weight")],
        breaks=[marks],
    )
    return over_log_alpha - summed


def log_marginal_beta_common_alpha_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over beta in each and a common alpha, with the prior 1/(alpha*beta).
    Removes beta by quadrature; alpha by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[alpha from 0 to oo](prod[i=1..k](integral[beta from 0 to
    oo](g_i^(b*n_i*beta) * alpha^(-b*n_i*beta) * beta^(b*n_i - 1) * exp(-b*alpha^(-beta) *
    (sum[j=1..n_i](x_ij^beta) + sum[j=1..c_i](y_ij^beta)))))/alpha), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def integrand_in_beta(xp: rt.Arithmetic, at: rt.Point, g: Censored, log_alpha: rt.Value) -> rt.Value:
        beta = at.value
        log_beta = at.log_above
        part_1 = xp.log(g.maximum) - log_alpha
        part_2 = rt.total(g.all_weight, xp.exp(g.all_log_offset * beta))
        return g.count * log_beta + beta * (g.count * part_1 + g.log_excess) - part_2 * xp.exp(part_1 * beta)

    def group_given_log_alpha(xp: rt.Arithmetic, g: Censored, log_alpha: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_beta,
            0,
            None,
            [rt.only(g, "all_log_offset", "all_weight", "count", "log_excess", "maximum"), log_alpha],
        )

    def integrand_in_log_alpha(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored]) -> rt.Value:
        log_alpha = at.value
        return sum(group_given_log_alpha(xp, g, log_alpha) for g in groups)

    summed = sum(g.count * xp.log(g.maximum) + g.log_excess for g in groups)
    marks = [xp.log(g.maximum) for g in groups]
    over_log_alpha = xp.integrate(
        integrand_in_log_alpha,
        None,
        None,
        [rt.only(groups, "all_log_offset", "all_weight", "count", "log_excess", "maximum")],
        breaks=[marks],
    )
    return over_log_alpha - summed


def log_prior_alpha(xp: rt.Arithmetic, at: rt.Point, beta: rt.Value) -> rt.Value:
    """The prior's part of an integrand over alpha: 1/alpha."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_BETA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_beta, integrals=1),
        "censored": rt.Formula(log_marginal_beta_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
    log_prior=rt.Formula(log_prior_beta),
)
MARGINAL_ALPHA = rt.Marginal(
    {"complete": rt.Formula(log_marginal_alpha), "censored": rt.Formula(log_marginal_alpha_censored)},
    needs=rt.Needs(each=1),
)
MARGINAL_ALPHA_BETA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_alpha_beta, integrals=1),
        "censored": rt.Formula(log_marginal_alpha_beta_censored, integrals=1),
    },
    needs=rt.Needs(each=2),
    minimal=rt.Formula(log_marginal_alpha_beta_minimal),
)
MARGINAL_ALPHA_COMMON_BETA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_alpha_common_beta, integrals=1),
        "censored": rt.Formula(log_marginal_alpha_common_beta_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_BETA_COMMON_ALPHA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_beta_common_alpha, integrals=2),
        "censored": rt.Formula(log_marginal_beta_common_alpha_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="weibull",
    title="Weibull",
    parameters=(
        rt.Parameter("alpha", 0.0, rt.INFINITY, "alpha > 0", usual=1.37),
        rt.Parameter("beta", 0.0, rt.INFINITY, "beta > 0", usual=1.73),
    ),
    support=rt.Support(support, "x > 0", includes_lower=False, includes_upper=False, discrete=False),
    regular=True,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "alpha",
            (),
            factors={"alpha": "1/alpha", "beta": "1/beta"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): MARGINAL_BETA,
                (("alpha",), ()): MARGINAL_ALPHA,
                (("alpha", "beta"), ()): MARGINAL_ALPHA_BETA,
                (("alpha",), ("beta",)): MARGINAL_ALPHA_COMMON_BETA,
                (("beta",), ("alpha",)): MARGINAL_BETA_COMMON_ALPHA,
            },
            measures={"alpha": rt.Formula(log_prior_alpha), "beta": rt.Formula(log_prior_beta)},
        ),
        rt.Prior(
            "beta",
            (),
            factors={"beta": "1/beta", "alpha": "1/alpha"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): MARGINAL_BETA,
                (("alpha",), ()): MARGINAL_ALPHA,
                (("alpha", "beta"), ()): MARGINAL_ALPHA_BETA,
                (("alpha",), ("beta",)): MARGINAL_ALPHA_COMMON_BETA,
                (("beta",), ("alpha",)): MARGINAL_BETA_COMMON_ALPHA,
            },
            measures={"beta": rt.Formula(log_prior_beta), "alpha": rt.Formula(log_prior_alpha)},
        ),
        rt.Prior(
            "beta",
            ("alpha",),
            factors={"beta": "1/beta"},
            marginals={((), ()): LIKELIHOOD, (("beta",), ()): MARGINAL_BETA},
            measures={"beta": rt.Formula(log_prior_beta)},
        ),
        rt.Prior(
            "alpha",
            ("beta",),
            factors={"alpha": "1/alpha"},
            marginals={((), ()): LIKELIHOOD, (("alpha",), ()): MARGINAL_ALPHA},
            measures={"alpha": rt.Formula(log_prior_alpha)},
        ),
    ),
    axes={"alpha": rt.Axis(breaks=breaks_in_alpha, logarithmic=True), "beta": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
