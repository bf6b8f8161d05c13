# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

exp((mu - x)/sigma)/sigma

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
    def offset(self) -> rt.Value:
        return self.x - self.minimum

    @cached_property
    def excess(self) -> rt.Value:
        return rt.total(self.weight, self.offset)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def all_offset(self) -> rt.Value:
        return self.all_x - self.minimum

    @cached_property
    def all_excess(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_offset)


class Early(rt.Sample):
    """One group's statistics, with a unit censored before the first failure."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def offset(self) -> rt.Value:
        return self.x - self.minimum

    @cached_property
    def excess(self) -> rt.Value:
        return rt.total(self.weight, self.offset)


def support(xp: rt.Arithmetic, mu: rt.Value, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (mu, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, f(x) = exp((mu - x)/sigma)/sigma"""
    return (mu - x) / sigma - xp.log(sigma)


def log_survival(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, S(x) = exp((mu - x)/sigma)"""
    return (mu - x) / sigma


def log_cdf(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 1 - exp((mu - x)/sigma)"""
    return xp.log1mexp((x - mu) / sigma)


def bounds_on_mu(xp: rt.Arithmetic, minimum: rt.Value, maximum: rt.Value) -> tuple[rt.Value, ...]:
    """The ends of mu for which the support holds these values; None is infinite."""
    return (None, minimum)


def log_likelihood(xp: rt.Arithmetic, g: Complete, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """L^b = sigma^(-b*n) * exp(b * n * (mu - xbar)/sigma), where xbar = sum[j=1..n](x_j)/n"""
    return g.count * (mu - g.minimum) / sigma - g.count * xp.log(sigma) - g.excess / sigma


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """L^b = sigma^(-b*n) * exp(b/sigma * (c*mu + n*mu - n*xbar - sum[j=1..c](y_j))), where xbar =
    sum[j=1..n](x_j)/n
    """
    return g.all_count * (mu - g.minimum) / sigma - g.all_excess / sigma - g.count * xp.log(sigma)


def log_likelihood_early(xp: rt.Arithmetic, g: Early, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """L^b = sigma^(-b*n) * exp(b/sigma * (c*mu + n*mu - n*xbar - sum[j=1..c](max(y_j, mu)))), where xbar =
    sum[j=1..n](x_j)/n
    """
    return (
        g.all_count * mu / sigma
        - g.count * g.minimum / sigma
        - g.count * xp.log(sigma)
        - g.excess / sigma
        - rt.total(g.censored_weight, np.maximum(g.censored_x, mu)) / sigma
    )


def log_marginal_sigma(xp: rt.Arithmetic, g: Complete, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel. Finite
    where count*minimum - count*mu + excess > 0.

    m^b = (b*n)^(-b*n) * (xbar - mu)^(-b*n) * Gamma(b*n), where xbar = sum[j=1..n](x_j)/n
    """
    part_1 = g.count * (g.minimum - mu) + g.excess
    value = xp.loggamma(g.count) - g.count * xp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_marginal_sigma_censored(xp: rt.Arithmetic, g: Censored, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel. Finite
    where all_count*minimum - all_count*mu + all_excess > 0.

    m^b = b^(-b*n)*Gamma(b*n) * (n*xbar + sum[j=1..c](y_j) - c*mu - n*mu)^(-b*n), where xbar =
    sum[j=1..n](x_j)/n
    """
    part_1 = g.all_count * (g.minimum - mu) + g.all_excess
    value = xp.loggamma(g.count) - g.count * xp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_marginal_sigma_early(xp: rt.Arithmetic, g: Early, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over sigma, with the prior 1/sigma. Removes sigma by gamma kernel. Finite
    where -all_count*mu + count*minimum + excess + sum(censored_weight*max(censored_x, mu)) > 0.

    m^b = b^(-b*n)*Gamma(b*n) * (n*xbar + sum[j=1..c](max(y_j, mu)) - c*mu - n*mu)^(-b*n), where xbar =
    sum[j=1..n](x_j)/n
    """
    part_1 = (
        g.count * g.minimum
        + g.excess
        + rt.total(g.censored_weight, np.maximum(g.censored_x, mu))
        - g.all_count * mu
    )
    value = xp.loggamma(g.count) - g.count * xp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_marginal_mu(xp: rt.Arithmetic, g: Complete, sigma: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1. Removes mu by bounded exponential.

    m^b = sigma^(1 - b*n)/(b*n) * (1 - exp(-b*n*x_(1)/sigma)) * exp(b * n * (x_(1) - xbar)/sigma), where
    x_(1) = min[j=1..n](x_j) and xbar = sum[j=1..n](x_j)/n
    """
    log_of_sigma = xp.log(sigma)
    return (
        log_of_sigma
        + xp.log1mexp(g.count * g.minimum / sigma)
        - g.count * log_of_sigma
        - g.excess / sigma
        - xp.log(g.count)
    )


def log_marginal_mu_censored(xp: rt.Arithmetic, g: Censored, sigma: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1. Removes mu by bounded exponential.

    m^b = sigma^(1 - b*n)/(b*(c + n)) * (1 - exp(-b * x_(1) * (c + n)/sigma)) * exp(b/sigma * (c*x_(1) +
    n*x_(1) - n*xbar - sum[j=1..c](y_j))), where x_(1) = min[j=1..n](x_j) and xbar = sum[j=1..n](x_j)/n
    """
    log_of_sigma = xp.log(sigma)
    return (
        log_of_sigma
        + xp.log1mexp(g.all_count * g.minimum / sigma)
        - g.all_excess / sigma
        - g.count * log_of_sigma
        - xp.log(g.all_count)
    )


def log_marginal_mu_early(xp: rt.Arithmetic, g: Early, sigma: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1. Removes mu by quadrature.

    m^b = sigma^(-b*n) * exp(-b*n*xbar/sigma) * integral[mu from 0 to x_(1)](exp(b/sigma * (c*mu + n*mu
    - sum[j=1..c](max(y_j, mu))))), where x_(1) = min[j=1..n](x_j) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Early, sigma: rt.Value) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        log_below_mu = at.log_below
        return (
            g.all_count * mu / sigma
            + log_below_mu
            + log_mu
            - rt.total(g.censored_weight, np.maximum(g.censored_x, mu)) / sigma
        )

    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        g.minimum,
        [rt.only(g, "all_count", "censored_weight", "censored_x"), sigma],
        breaks=[g.censored_x],
        kinked=True,
    )
    return over_mu - g.count * g.minimum / sigma - g.count * xp.log(sigma) - g.excess / sigma


def log_marginal_mu_sigma(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over mu, sigma, with the prior 1/sigma. Removes mu by bounded
    exponential; sigma by gamma difference. Finite where excess > 0.

    m^b = (b*n)^(-b*n) * (xbar - x_(1))^(1 - b*n) * Gamma(b*n)/(1 - b*n) * ((1 + n*x_(1)/(n*xbar -
    n*x_(1)))^(1 - b*n) - 1), where x_(1) = min[j=1..n](x_j) and xbar = sum[j=1..n](x_j)/n
    """
    log_of_excess = xp.log(g.excess)
    part_1 = xp.log1p(g.count * g.minimum / g.excess)
    value = (
        log_of_excess
        + xp.log_exprel(part_1 * (1 - g.count))
        + xp.log(part_1)
        + xp.loggamma(g.count)
        - g.count * log_of_excess
        - xp.log(g.count)
    )
    return rt.diverges_unless(value, g.excess)


def log_marginal_mu_sigma_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over mu, sigma, with the prior 1/sigma. Removes mu by bounded
    exponential; sigma by gamma difference. Finite where all_excess > 0.

    m^b = b^(-b*n)*Gamma(b*n)/((c + n)*(1 - b*n)) * ((1 + c*x_(1)/(n*xbar + sum[j=1..c](y_j) - x_(1)*(c
    + n)) + n*x_(1)/(n*xbar + sum[j=1..c](y_j) - x_(1)*(c + n)))^(1 - b*n) - 1) * (n*xbar +
    sum[j=1..c](y_j) - c*x_(1) - n*x_(1))^(1 - b*n), where x_(1) = min[j=1..n](x_j) and xbar =
    sum[j=1..n](x_j)/n
    """
    log_of_all_excess = xp.log(g.all_excess)
    part_1 = xp.log1p(g.all_count * g.minimum / g.all_excess)
    value = (
        log_of_all_excess
        + xp.log_exprel(part_1 * (1 - g.count))
        + xp.log(part_1)
        + xp.loggamma(g.count)
        - g.count * log_of_all_excess
        - xp.log(g.all_count)
    )
    return rt.diverges_unless(value, g.all_excess)


def log_marginal_mu_sigma_early(xp: rt.Arithmetic, g: Early) -> rt.Value:
    """The marginal of one group, over mu, sigma, with the prior 1/sigma. Removes sigma by gamma kernel; mu
    by quadrature.

    m^b = b^(-b*n)*Gamma(b*n) * integral[mu from 0 to x_(1)]((n*xbar + sum[j=1..c](max(y_j, mu)) - c*mu
    - n*mu)^(-b*n)), where x_(1) = min[j=1..n](x_j) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Early) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        log_below_mu = at.log_below
        part_1 = (
            g.count * g.minimum
            + g.excess
            + rt.total(g.censored_weight, np.maximum(g.censored_x, mu))
            - g.all_count * mu
        )
        value = log_below_mu + log_mu - g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        g.minimum,
        [rt.only(g, "all_count", "censored_weight", "censored_x", "count", "excess", "minimum")],
        breaks=[g.censored_x],
        kinked=True,
    )
    return over_mu + xp.loggamma(g.count)


def log_marginal_mu_common_sigma(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common sigma, with the prior 1/sigma. Removes mu
    by bounded exponential; sigma by quadrature.

    m^b = prod[i=1..k](1/(b*n_i)) * integral[sigma from 0 to oo](sigma^(k - b*n - 1) * exp(-b/sigma *
    sum[i=1..k](n_i*(xbar_i - x_i(1)))) * prod[i=1..k](1 - exp(-b*n_i*x_i(1)/sigma))), where x_i(1) =
    min[j=1..n_i](x_ij) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_sigma(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Complete],
        summed_count_2: rt.Value,
        summed_excess: rt.Value,
    ) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        summed = sum(xp.log1mexp(g.count * g.minimum / sigma) for g in groups)
        return log_sigma * summed_count_2 + summed - summed_excess / sigma

    summed_count = sum(xp.log(g.count) for g in groups)
    marks = [g.count * g.minimum for g in groups]
    summed_count_2 = sum(1 - g.count for g in groups)
    summed_excess = sum(g.excess for g in groups)
    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(groups, "count", "minimum"), summed_count_2, summed_excess],
        near=[marks],
    )
    return over_sigma - summed_count


def log_marginal_mu_common_sigma_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common sigma, with the prior 1/sigma. Removes mu
    by bounded exponential; sigma by quadrature.

    m^b = prod[i=1..k](1/(b*(c_i + n_i))) * integral[sigma from 0 to oo](sigma^(k - b*n - 1) *
    exp(-b/sigma * sum[i=1..k](n_i*xbar_i + sum[j=1..c_i](y_ij) - c_i*x_i(1) - n_i*x_i(1))) *
    prod[i=1..k](1 - exp(-b * x_i(1) * (c_i + n_i)/sigma))), where x_i(1) = min[j=1..n_i](x_ij) and
    xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_sigma(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Censored],
        summed_all_excess: rt.Value,
        summed_count: rt.Value,
    ) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        summed = sum(xp.log1mexp(g.all_count * g.minimum / sigma) for g in groups)
        return log_sigma * summed_count + summed - summed_all_excess / sigma

    summed_all_count = sum(xp.log(g.all_count) for g in groups)
    marks = [g.all_count * g.minimum for g in groups]
    summed_count = sum(1 - g.count for g in groups)
    summed_all_excess = sum(g.all_excess for g in groups)
    over_sigma = xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(groups, "all_count", "minimum"), summed_all_excess, summed_count],
        near=[marks],
    )
    return over_sigma - summed_all_count


def log_marginal_mu_common_sigma_early(xp: rt.Arithmetic, groups: Sequence[Early]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common sigma, with the prior 1/sigma. Removes mu
    by quadrature; sigma by quadrature.

    m^b = integral[sigma from 0 to oo](sigma^(-b*n - 1) * exp(-b/sigma * sum[i=1..k](n_i*xbar_i)) *
    prod[i=1..k](integral[mu from 0 to x_i(1)](exp(b/sigma * (c_i*mu + n_i*mu - sum[j=1..c_i](max(y_ij,
    mu))))))), where x_i(1) = min[j=1..n_i](x_ij) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Early, sigma: rt.Value) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        log_below_mu = at.log_below
        return (
            g.all_count * mu / sigma
            + log_below_mu
            + log_mu
            - rt.total(g.censored_weight, np.maximum(g.censored_x, mu)) / sigma
        )

    def group_given_sigma(xp: rt.Arithmetic, g: Early, sigma: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_mu,
            0,
            g.minimum,
            [rt.only(g, "all_count", "censored_weight", "censored_x"), sigma],
            breaks=[g.censored_x],
            kinked=True,
        )

    def integrand_in_sigma(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Early], summed: rt.Value, summed_count: rt.Value
    ) -> rt.Value:
        sigma = at.value
        log_sigma = at.log_above
        summed_2 = sum(group_given_sigma(xp, g, sigma) for g in groups)
        return summed_2 - log_sigma * summed_count - summed / sigma

    summed = sum(g.count * g.minimum + g.excess for g in groups)
    summed_count = sum(g.count for g in groups)
    return xp.integrate(
        integrand_in_sigma,
        0,
        None,
        [rt.only(groups, "all_count", "censored_weight", "censored_x", "minimum"), summed, summed_count],
        near=[summed],
    )


def expansion_of_marginal_mu_common_sigma(xp: rt.Arithmetic, g: Complete) -> tuple[rt.Value, ...]:
    """One group's part of the alternating sum: (constant, shape, rate, gap, prior's shape)."""
    return (-xp.log(g.count), g.count - 1, g.excess, g.count * g.minimum, 0)


def log_marginal_sigma_common_mu(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over sigma in each and a common mu, with the prior 1/sigma. Removes
    sigma by gamma kernel; mu by quadrature.

    m^b = prod[i=1..k](Gamma(b*n_i)) * integral[mu from 0 to
    min[i=1..k](x_i(1))](prod[i=1..k]((b*n_i)^(-b*n_i)*(xbar_i - mu)^(-b*n_i))), where x_i(1) =
    min[j=1..n_i](x_ij) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def group_given_mu(
        xp: rt.Arithmetic, g: Complete, least_minimum: rt.Value, log_below_mu: rt.Value
    ) -> rt.Value:
        part_1 = g.count * (rt.margin(g.minimum, least_minimum) + xp.exp(log_below_mu)) + g.excess
        value = -g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    def integrand_in_mu(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete], least_minimum: rt.Value
    ) -> rt.Value:
        log_mu = at.log_above
        log_below_mu = at.log_below
        summed = sum(group_given_mu(xp, g, least_minimum, log_below_mu) for g in groups)
        return log_below_mu + log_mu + summed

    summed_count = sum(xp.loggamma(g.count) for g in groups)
    marks = [g.minimum for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        least_minimum,
        [rt.only(groups, "count", "excess", "minimum"), least_minimum],
        breaks=[marks],
    )
    return over_mu + summed_count


def log_marginal_sigma_common_mu_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over sigma in each and a common mu, with the prior 1/sigma. Removes
    sigma by gamma kernel; mu by quadrature.

    m^b = prod[i=1..k](Gamma(b*n_i)) * integral[mu from 0 to
    min[i=1..k](x_i(1))](prod[i=1..k](b^(-b*n_i) * (n_i*xbar_i + sum[j=1..c_i](y_ij) - c_i*mu -
    n_i*mu)^(-b*n_i))), where x_i(1) = min[j=1..n_i](x_ij) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def group_given_mu(
        xp: rt.Arithmetic, g: Censored, least_minimum: rt.Value, log_below_mu: rt.Value
    ) -> rt.Value:
        part_1 = g.all_count * (rt.margin(g.minimum, least_minimum) + xp.exp(log_below_mu)) + g.all_excess
        value = -g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    def integrand_in_mu(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored], least_minimum: rt.Value
    ) -> rt.Value:
        log_mu = at.log_above
        log_below_mu = at.log_below
        summed = sum(group_given_mu(xp, g, least_minimum, log_below_mu) for g in groups)
        return log_below_mu + log_mu + summed

    summed_count = sum(xp.loggamma(g.count) for g in groups)
    marks = [g.minimum for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        least_minimum,
        [rt.only(groups, "all_count", "all_excess", "count", "minimum"), least_minimum],
        breaks=[marks],
    )
    return over_mu + summed_count


def log_marginal_sigma_common_mu_early(xp: rt.Arithmetic, groups: Sequence[Early]) -> rt.Value:
    """The marginal of all groups, over sigma in each and a common mu, with the prior 1/sigma. Removes
    sigma by gamma kernel; mu by quadrature.

    m^b = prod[i=1..k](Gamma(b*n_i)) * integral[mu from 0 to
    min[i=1..k](x_i(1))](prod[i=1..k](b^(-b*n_i) * (n_i*xbar_i + sum[j=1..c_i](max(y_ij, mu)) - c_i*mu -
    n_i*mu)^(-b*n_i))), where x_i(1) = min[j=1..n_i](x_ij) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def group_given_mu(xp: rt.Arithmetic, g: Early, mu: rt.Value) -> rt.Value:
        part_1 = (
            g.count * g.minimum
            + g.excess
            + rt.total(g.censored_weight, np.maximum(g.censored_x, mu))
            - g.all_count * mu
        )
        value = -g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Early]) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        log_below_mu = at.log_below
        summed = sum(group_given_mu(xp, g, mu) for g in groups)
        return log_below_mu + log_mu + summed

    summed_count = sum(xp.loggamma(g.count) for g in groups)
    marks = [g.censored_x for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        least_minimum,
        [rt.only(groups, "all_count", "censored_weight", "censored_x", "count", "excess", "minimum")],
        breaks=[marks],
        kinked=True,
    )
    return over_mu + summed_count


def log_prior_mu(xp: rt.Arithmetic, at: rt.Point, sigma: rt.Value) -> rt.Value:
    """The prior's part of an integrand over mu: 1."""
    return at.log_above


def log_prior_sigma(xp: rt.Arithmetic, at: rt.Point, mu: rt.Value) -> rt.Value:
    """The prior's part of an integrand over sigma: 1/sigma."""
    return 0


LIKELIHOOD = rt.Marginal(
    {
        "complete": rt.Formula(log_likelihood),
        "censored": rt.Formula(log_likelihood_censored),
        "early": rt.Formula(log_likelihood_early),
    },
    needs=rt.Needs(each=0),
)
MARGINAL_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_sigma),
        "censored": rt.Formula(log_marginal_sigma_censored),
        "early": rt.Formula(log_marginal_sigma_early),
    },
    needs=rt.Needs(each=1),
)
MARGINAL_MU = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu),
        "censored": rt.Formula(log_marginal_mu_censored),
        "early": rt.Formula(log_marginal_mu_early, integrals=1),
    },
    needs=rt.Needs(each=1),
)
MARGINAL_MU_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu_sigma),
        "censored": rt.Formula(log_marginal_mu_sigma_censored),
        "early": rt.Formula(log_marginal_mu_sigma_early, integrals=1),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_MU_COMMON_SIGMA = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu_common_sigma, integrals=1),
        "censored": rt.Formula(log_marginal_mu_common_sigma_censored, integrals=1),
        "early": rt.Formula(log_marginal_mu_common_sigma_early, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
    expansion=rt.Formula(expansion_of_marginal_mu_common_sigma),
)
MARGINAL_SIGMA_COMMON_MU = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_sigma_common_mu, integrals=1),
        "censored": rt.Formula(log_marginal_sigma_common_mu_censored, integrals=1),
        "early": rt.Formula(log_marginal_sigma_common_mu_early, integrals=1),
    },
    needs=rt.Needs(each=1, extra=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="shifted_exponential",
    title="Two-parameter exponential",
    parameters=(
        rt.Parameter("mu", 0.0, rt.INFINITY, "mu > 0", usual=1.37),
        rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.73),
    ),
    support=rt.Support(support, "x >= mu", includes_lower=True, includes_upper=False, discrete=False),
    regular=False,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored, "early": Early},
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
    axes={"mu": rt.Axis(cut=bounds_on_mu), "sigma": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
