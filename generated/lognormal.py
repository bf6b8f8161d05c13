# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

exp(-(log(x) - mu)^2/(2*sigma^2))/(sqrt(2*pi)*sigma*x)

Call `bayes_factor`. Each function gives the logarithm of the formula in its docstring, in the
arithmetic `xp`. There x_j are a group's n failures, y_j its c censored values, and i numbers the k
groups. In the code each statistic is weighted by the fraction b, so `count` is b n. An integrand is
over the logarithm of its parameter, or of the distance to each finite end of its range.
"""

from collections.abc import Sequence
from functools import cached_property

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def spread(self) -> rt.Value:
        return rt.spread(self.weight, self.xp.log_ratio(self.x, self.maximum))

    @cached_property
    def mean_log(self) -> rt.Value:
        return rt.mean(self.weight, self.xp.log(self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def spread(self) -> rt.Value:
        return rt.spread(self.weight, self.xp.log_ratio(self.x, self.maximum))

    @cached_property
    def mean_log(self) -> rt.Value:
        return rt.mean(self.weight, self.xp.log(self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return self.xp.log(self.censored_x)


def support(xp: rt.Arithmetic, mu: rt.Value, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, f(x) = exp(-(log(x) - mu)^2/(2*sigma^2))/(sqrt(2*pi)*sigma*x)"""
    log_of_x = xp.log(x)
    return (
        -log_of_x
        - xp.log(sigma)
        - xp.log(xp.pi) / 2
        - xp.log(2) / 2
        - (log_of_x - mu) ** 2 / (2 * sigma ** 2)
    )


def log_survival(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, S(x) = Phi((mu - log(x))/sigma)"""
    return xp.log_normal_cdf((mu - xp.log(x)) / sigma)


def log_cdf(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, F(x) = Phi((log(x) - mu)/sigma)"""
    return xp.log_normal_cdf((xp.log(x) - mu) / sigma)


def breaks_in_mu(xp: rt.Arithmetic, x: rt.Value) -> tuple[rt.Value, ...]:
    """Where the likelihood may peak in mu."""
    return (xp.log(x),)


def log_likelihood(xp: rt.Arithmetic, g: Complete, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """L^b = (2*pi)^(-b*n/2)*(g*sigma)^(-b*n) * exp(-b*(Q + n*(mu - log(g))^2)/(2*sigma^2)), where Q =
    sum[j=1..n]((log(x_j) - log(g))^2) and g = prod[j=1..n](x_j)^(1/n)
    """
    part_1 = 1 / (2 * sigma ** 2)
    return (
        g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        - g.count * part_1 * (mu - g.mean_log) ** 2
        - g.count * xp.log(sigma)
        - part_1 * g.spread
        - g.sum_log
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """L^b = (2*pi)^(-b*n/2)*(g*sigma)^(-b*n) * exp(-b*(Q + n*(mu - log(g))^2)/(2*sigma^2)) *
    prod[j=1..c](Phi((mu - log(y_j))/sigma)^b), where Q = sum[j=1..n]((log(x_j) - log(g))^2) and g =
    prod[j=1..n](x_j)^(1/n)
    """
    part_1 = 1 / (2 * sigma ** 2)
    return (
        g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + rt.total(g.censored_weight, xp.log_normal_cdf((mu - g.censored_log_x) / sigma))
        - g.count * part_1 * (mu - g.mean_log) ** 2
        - g.count * xp.log(sigma)
        - part_1 * g.spread
        - g.sum_log
    )


def log_marginal_sigma(xp: rt.Arithmetic, g: Complete, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel. Finite
    where count*(-mean_log + mu)**2/2 + spread/2 > 0.

    m^b = g^(-b*n)*(pi*b)^(-b*n/2)*Gamma(b*n/2)/2 * (Q + n*(mu - log(g))^2)^(-b*n/2), where Q =
    sum[j=1..n]((log(x_j) - log(g))^2) and g = prod[j=1..n](x_j)^(1/n)
    """
    part_1 = g.count * (mu - g.mean_log) ** 2
    value = (
        xp.loggamma(g.count / 2)
        - g.count * xp.log(part_1 + g.spread) / 2
        - g.count * xp.log(xp.pi) / 2
        - g.sum_log
        - xp.log(2)
    )
    condition = part_1 / 2 + g.spread / 2
    return rt.diverges_unless(value, condition)


def log_marginal_sigma_censored(xp: rt.Arithmetic, g: Censored, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by quadrature.

    m^b = (2*pi)^(-b*n/2)*g^(-b*n) * integral[sigma from 0 to oo](sigma^(-b*n - 1) * exp(-b*(Q + n*(mu -
    log(g))^2)/(2*sigma^2)) * prod[j=1..c](Phi((mu - log(y_j))/sigma)^b)), where Q =
    sum[j=1..n]((log(x_j) - log(g))^2) and g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_sigma(xp: rt.Arithmetic, at: rt.Point, g: Censored, mu: rt.Value) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        return (
            rt.total(g.censored_weight, xp.log_normal_cdf((mu - g.censored_log_x) / sigma))
            + (-g.count * (mu - g.mean_log) ** 2 / 2 - g.spread / 2) / sigma ** 2
            - g.count * log_sigma
        )

    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "mean_log", "spread"), mu],
    )
    return g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2) + over_sigma - g.sum_log


def log_marginal_mu(xp: rt.Arithmetic, g: Complete, sigma: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1. Removes mu by Gaussian kernel.

    m^b = (2*pi)^((1 - b*n)/2) * g^(-b*n) * sigma^(1 - b*n)/(sqrt(b)*sqrt(n)) * exp(-b*Q/(2*sigma^2)),
    where Q = sum[j=1..n]((log(x_j) - log(g))^2) and g = prod[j=1..n](x_j)^(1/n)
    """
    log_of_sigma = xp.log(sigma)
    return (
        g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + log_of_sigma
        + xp.log(2) / 2
        + xp.log(xp.pi) / 2
        - g.count * log_of_sigma
        - g.spread / (2 * sigma ** 2)
        - g.sum_log
        - xp.log(g.count) / 2
    )


def log_marginal_mu_censored(xp: rt.Arithmetic, g: Censored, sigma: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1. Removes mu by quadrature.

    m^b = (2*pi)^(-b*n/2)*(g*sigma)^(-b*n) * exp(-b*Q/(2*sigma^2)) * integral[mu from -oo to oo](exp(-b
    * n * (mu - log(g))^2/(2*sigma^2)) * prod[j=1..c](Phi((mu - log(y_j))/sigma)^b)), where Q =
    sum[j=1..n]((log(x_j) - log(g))^2) and g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Censored, sigma: rt.Value) -> rt.Value:
        mu = at.value
        return (
            rt.total(g.censored_weight, xp.log_normal_cdf((mu - g.censored_log_x) / sigma))
            - g.count * (mu - g.mean_log) ** 2 / (2 * sigma ** 2)
        )

    over_mu = xp.integrate(
        integrand_in_mu,
        None,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "mean_log"), sigma],
        breaks=[g.censored_log_x, g.mean_log],
    )
    return (
        g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + over_mu
        - g.count * xp.log(sigma)
        - g.spread / (2 * sigma ** 2)
        - g.sum_log
    )


def log_marginal_mu_sigma(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over mu, sigma, with the prior 1/sigma. Removes mu by Gaussian kernel;
    sigma by gamma kernel. Finite where count/2 - 1/2 > 0 and spread/2 > 0.

    m^b = pi^((1 - b*n)/2) * b^(-b*n/2) * g^(-b*n) * Q^((1 - b*n)/2) * Gamma((b*n - 1)/2)/(2*sqrt(n)),
    where Q = sum[j=1..n]((log(x_j) - log(g))^2) and g = prod[j=1..n](x_j)^(1/n)
    """
    log_of_spread = xp.log(g.spread)
    part_1 = g.count / 2 - xp.rational(1, 2)
    value = (
        log_of_spread / 2
        + xp.loggamma(part_1)
        + xp.log(xp.pi) / 2
        - g.count * log_of_spread / 2
        - g.count * xp.log(xp.pi) / 2
        - g.sum_log
        - xp.log(g.count) / 2
        - xp.log(2)
    )
    condition = part_1
    return rt.diverges_unless(value, g.spread / 2, counts=[condition])


def log_marginal_mu_sigma_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over mu, sigma, with the prior 1/sigma. Removes mu by quadrature; sigma
    by quadrature.

    m^b = (2*pi)^(-b*n/2)*g^(-b*n) * integral[sigma from 0 to oo](sigma^(-b*n - 1) *
    exp(-b*Q/(2*sigma^2)) * integral[mu from -oo to oo](exp(-b * n * (mu - log(g))^2/(2*sigma^2)) *
    prod[j=1..c](Phi((mu - log(y_j))/sigma)^b))), where Q = sum[j=1..n]((log(x_j) - log(g))^2) and g =
    prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Censored, sigma: rt.Value) -> rt.Value:
        mu = at.value
        return (
            rt.total(g.censored_weight, xp.log_normal_cdf((mu - g.censored_log_x) / sigma))
            - g.count * (mu - g.mean_log) ** 2 / (2 * sigma ** 2)
        )

    def integrand_in_sigma(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        over_mu = xp.integrate(
            integrand_in_mu,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "mean_log"), sigma],
            breaks=[g.censored_log_x, g.mean_log],
        )
        return over_mu - g.count * log_sigma - g.spread / (2 * sigma ** 2)

    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "mean_log", "spread")],
    )
    return g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2) + over_sigma - g.sum_log


def log_marginal_mu_common_sigma(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common sigma, with the prior 1/sigma. Removes mu
    by Gaussian kernel; sigma by gamma kernel. Finite where -sum_over_groups(1 - count)/2 > 0 and
    sum_over_groups(spread)/2 > 0.

    m^b = (pi*b)^((k - b*n)/2)*Gamma((b*n - k)/2)/2 * sum[i=1..k](Q_i)^((k - b*n)/2) *
    prod[i=1..k](g_i^(-b*n_i)/(sqrt(b)*sqrt(n_i))), where Q_i = sum[j=1..n_i]((log(x_ij) - log(g_i))^2)
    and g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return (
            xp.log(2) / 2
            + xp.log(xp.pi) / 2
            - g.count * xp.log(xp.pi) / 2
            - g.count * xp.log(2) / 2
            - g.sum_log
            - xp.log(g.count) / 2
        )

    summed_count = sum(1 - g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    summed = sum(group_constant(xp, g) for g in groups)
    value = (
        summed
        + summed_count * xp.log(summed_spread) / 2
        + xp.loggamma(-summed_count / 2)
        - summed_count * xp.log(2) / 2
        - xp.log(2)
    )
    return rt.diverges_unless(value, summed_spread / 2, counts=[-summed_count / 2])


def log_marginal_mu_common_sigma_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common sigma, with the prior 1/sigma. Removes mu
    by quadrature; sigma by quadrature.

    m^b = (2*pi)^(-b*n/2) * prod[i=1..k](g_i^(-b*n_i)) * integral[sigma from 0 to oo](sigma^(-b*n - 1) *
    exp(-b/(2*sigma^2) * sum[i=1..k](Q_i)) * prod[i=1..k](integral[mu from -oo to oo](exp(-b * n_i * (mu
    - log(g_i))^2/(2*sigma^2)) * prod[j=1..c_i](Phi((mu - log(y_ij))/sigma)^b)))), where Q_i =
    sum[j=1..n_i]((log(x_ij) - log(g_i))^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return g.count * xp.log(2) / 2 + g.count * xp.log(xp.pi) / 2 + g.sum_log

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Censored, sigma: rt.Value) -> rt.Value:
        mu = at.value
        return (
            rt.total(g.censored_weight, xp.log_normal_cdf((mu - g.censored_log_x) / sigma))
            - g.count * (mu - g.mean_log) ** 2 / (2 * sigma ** 2)
        )

    def group_given_sigma(xp: rt.Arithmetic, g: Censored, sigma: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_mu,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "mean_log"), sigma],
            breaks=[g.censored_log_x, g.mean_log],
        )

    def integrand_in_sigma(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Censored],
        summed_count: rt.Value,
        summed_spread: rt.Value,
    ) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        summed_2 = sum(group_given_sigma(xp, g, sigma) for g in groups)
        return summed_2 - log_sigma * summed_count - summed_spread / (2 * sigma ** 2)

    summed = sum(group_constant(xp, g) for g in groups)
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "mean_log"), summed_count,
            summed_spread],
    )
    return over_sigma - summed


def log_marginal_sigma_common_mu(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over sigma in each and a common mu, with the prior 1/sigma. Removes
    sigma by gamma kernel; mu by quadrature.

    m^b = 2^(-k)*pi^(-b*n/2) * prod[i=1..k](g_i^(-b*n_i)*Gamma(b*n_i/2)) * integral[mu from -oo to
    oo](prod[i=1..k](b^(-b*n_i/2) * (Q_i + n_i*(mu - log(g_i))^2)^(-b*n_i/2))), where Q_i =
    sum[j=1..n_i]((log(x_ij) - log(g_i))^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return xp.loggamma(g.count / 2) - g.count * xp.log(xp.pi) / 2 - g.sum_log - xp.log(2)

    def group_given_mu(xp: rt.Arithmetic, g: Complete, mu: rt.Value) -> rt.Value:
        part_1 = g.count * (mu - g.mean_log) ** 2
        value = -g.count * xp.log(part_1 + g.spread) / 2
        condition = part_1 / 2 + g.spread / 2
        return rt.diverges_unless(value, condition)

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete]) -> rt.Value:
        mu = at.value
        return sum(group_given_mu(xp, g, mu) for g in groups)

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [g.mean_log for g in groups]
    over_mu = xp.integrate(
        integrand_in_mu, None, None, [rt.only(groups, "count", "mean_log", "spread")], breaks=[marks]
    )
    return over_mu + summed


def log_marginal_sigma_common_mu_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over sigma in each and a common mu, with the prior 1/sigma. Removes
    sigma by quadrature; mu by quadrature.

    m^b = (2*pi)^(-b*n/2) * prod[i=1..k](g_i^(-b*n_i)) * integral[mu from -oo to
    oo](prod[i=1..k](integral[sigma from 0 to oo](sigma^(-b*n_i - 1) * exp(-b*(Q_i + n_i*(mu -
    log(g_i))^2)/(2*sigma^2)) * prod[j=1..c_i](Phi((mu - log(y_ij))/sigma)^b)))), where Q_i =
    sum[j=1..n_i]((log(x_ij) - log(g_i))^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return g.count * xp.log(2) / 2 + g.count * xp.log(xp.pi) / 2 + g.sum_log

    def integrand_in_sigma(xp: rt.Arithmetic, at: rt.Point, g: Censored, mu: rt.Value) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        return (
            rt.total(g.censored_weight, xp.log_normal_cdf((mu - g.censored_log_x) / sigma))
            + (-g.count * (mu - g.mean_log) ** 2 / 2 - g.spread / 2) / sigma ** 2
            - g.count * log_sigma
        )

    def group_given_mu(xp: rt.Arithmetic, g: Censored, mu: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_sigma,
            0,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "mean_log", "spread"), mu],
        )

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored]) -> rt.Value:
        mu = at.value
        return sum(group_given_mu(xp, g, mu) for g in groups)

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [g.mean_log for g in groups]
    over_mu = xp.integrate(
        integrand_in_mu,
        None,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "mean_log", "spread")],
        breaks=[marks, marks_2],
    )
    return over_mu - summed


def log_prior_mu(xp: rt.Arithmetic, at: rt.Point, sigma: rt.Value) -> rt.Value:
    """The prior's part of an integrand over mu: 1."""
    return 0


def log_prior_sigma(xp: rt.Arithmetic, at: rt.Point, mu: rt.Value) -> rt.Value:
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
MARGINAL_MU = rt.Marginal(
    {"complete": rt.Formula(log_marginal_mu), "censored": rt.Formula(log_marginal_mu_censored, integrals=1)},
    needs=rt.Needs(each=1),
)
MARGINAL_MU_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu_sigma),
        "censored": rt.Formula(log_marginal_mu_sigma_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_MU_COMMON_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu_common_sigma),
        "censored": rt.Formula(log_marginal_mu_common_sigma_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_SIGMA_COMMON_MU = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_sigma_common_mu, integrals=1),
        "censored": rt.Formula(log_marginal_sigma_common_mu_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="lognormal",
    title="Lognormal",
    parameters=(
        rt.Parameter("mu", -rt.INFINITY, rt.INFINITY, "mu real", usual=0.32003649635036496),
        rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.73),
    ),
    support=rt.Support(support, "x > 0", includes_lower=False, includes_upper=False, discrete=False),
    regular=True,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "mu",
            (),
            factors={"mu": "1", "sigma": "1/sigma"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("sigma",), ()): MARGINAL_SIGMA,
                (("mu",), ()): MARGINAL_MU,
                (("mu", "sigma"), ()): MARGINAL_MU_SIGMA,
                (("mu",), ("sigma",)): MARGINAL_MU_COMMON_SIGMA,
                (("sigma",), ("mu",)): MARGINAL_SIGMA_COMMON_MU,
            },
            measures={"mu": rt.Formula(log_prior_mu), "sigma": rt.Formula(log_prior_sigma)},
        ),
        rt.Prior(
            "sigma",
            (),
            factors={"sigma": "1/sigma", "mu": "1"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("sigma",), ()): MARGINAL_SIGMA,
                (("mu",), ()): MARGINAL_MU,
                (("mu", "sigma"), ()): MARGINAL_MU_SIGMA,
                (("mu",), ("sigma",)): MARGINAL_MU_COMMON_SIGMA,
                (("sigma",), ("mu",)): MARGINAL_SIGMA_COMMON_MU,
            },
            measures={"sigma": rt.Formula(log_prior_sigma), "mu": rt.Formula(log_prior_mu)},
        ),
        rt.Prior(
            "sigma",
            ("mu",),
            factors={"sigma": "1/sigma"},
            marginals={((), ()): LIKELIHOOD, (("sigma",), ()): MARGINAL_SIGMA},
            measures={"sigma": rt.Formula(log_prior_sigma)},
        ),
        rt.Prior(
            "mu",
            ("sigma",),
            factors={"mu": "1"},
            marginals={((), ()): LIKELIHOOD, (("mu",), ()): MARGINAL_MU},
            measures={"mu": rt.Formula(log_prior_mu)},
        ),
    ),
    axes={"mu": rt.Axis(breaks=breaks_in_mu), "sigma": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
