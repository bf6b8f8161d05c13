# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

exp((mu - x)/sigma)/sigma

Call `bayes_factor`. Each statistic is a sum weighted by the fraction b, so `count` is b n. An integrand
is over the logarithm of its parameter, or of the distance to each finite end of its range. The NumPy
formulas come first, then the same in mpmath, then the table that joins them.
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


def log_density(x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return (mu - x) / sigma - np.log(sigma)


def log_survival(x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return (mu - x) / sigma


def support(mu: rt.Value, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (mu, None)


def log_likelihood(g: Complete, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log L^b = -count*minimum/sigma + count*mu/sigma - count*log(sigma) - excess/sigma"""
    count = g.count
    excess = g.excess
    minimum = g.minimum
    return count * (mu - minimum) / sigma - count * np.log(sigma) - excess / sigma


def log_likelihood_censored(g: Censored, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log L^b = -all_count*minimum/sigma + all_count*mu/sigma - all_excess/sigma - count*log(sigma)"""
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    return all_count * (mu - minimum) / sigma - all_excess / sigma - count * np.log(sigma)


def log_likelihood_early(g: Early, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log L^b = all_count*mu/sigma - count*minimum/sigma - count*log(sigma) - excess/sigma -
    sum(censored_weight*max(censored_x, mu))/sigma
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    return (
        all_count * mu / sigma
        - count * minimum / sigma
        - count * np.log(sigma)
        - excess / sigma
        - rt.total(censored_weight, np.maximum(censored_x, mu)) / sigma
    )


def log_over_sigma(g: Complete, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(count*minimum - count*mu + excess) + loggamma(count)

    Removes sigma by gamma kernel. Finite where count*minimum - count*mu + excess > 0.
    """
    count = g.count
    excess = g.excess
    minimum = g.minimum
    part_1 = count * (minimum - mu) + excess
    value = rt.loggamma(count) - count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_over_sigma_censored(g: Censored, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(all_count*minimum - all_count*mu + all_excess) + loggamma(count)

    Removes sigma by gamma kernel. Finite where all_count*minimum - all_count*mu + all_excess > 0.
    """
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    part_1 = all_count * (minimum - mu) + all_excess
    value = rt.loggamma(count) - count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_over_sigma_early(g: Early, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(-all_count*mu + count*minimum + excess + sum(censored_weight*max(censored_x,
    mu))) + loggamma(count)

    Removes sigma by gamma kernel. Finite where -all_count*mu + count*minimum + excess +
    sum(censored_weight*max(censored_x, mu)) > 0.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    part_1 = count * minimum + excess + rt.total(censored_weight, np.maximum(censored_x, mu)) - all_count * mu
    value = rt.loggamma(count) - count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_over_mu(g: Complete, sigma: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior 1.

    log m^b = -count*log(sigma) - excess/sigma - log(count) + log(sigma) + log(1 -
    exp(-count*minimum/sigma))

    Removes mu by bounded exponential.
    """
    count = g.count
    excess = g.excess
    minimum = g.minimum
    log_of_sigma = np.log(sigma)
    return (
        log_of_sigma
        + rt.log1mexp(count * minimum / sigma)
        - count * log_of_sigma
        - excess / sigma
        - np.log(count)
    )


def log_over_mu_censored(g: Censored, sigma: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior 1.

    log m^b = -all_excess/sigma - count*log(sigma) - log(all_count) + log(sigma) + log(1 -
    exp(-all_count*minimum/sigma))

    Removes mu by bounded exponential.
    """
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    log_of_sigma = np.log(sigma)
    return (
        log_of_sigma
        + rt.log1mexp(all_count * minimum / sigma)
        - all_excess / sigma
        - count * log_of_sigma
        - np.log(all_count)
    )


def _over_mu(
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    """What `log_over_mu_early` integrates over mu."""
    mu = at.value
    log_mu = at.log_above
    log_below_mu = at.log_below
    return (
        all_count * mu / sigma
        + log_below_mu
        + log_mu
        - rt.total(censored_weight, np.maximum(censored_x, mu)) / sigma
    )


def log_over_mu_early(g: Early, sigma: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior 1.

    log m^b = -count*minimum/sigma - count*log(sigma) - excess/sigma + log(integral over mu from 0 to
    minimum of exp(all_count*mu/sigma - sum(censored_weight*max(censored_x, mu))/sigma))

    Removes mu by quadrature.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    integral = rt.integrate(
        _over_mu,
        0,
        minimum,
        [all_count, censored_weight, censored_x, sigma],
        breaks=[censored_x],
        kinked=True,
    )
    return integral - count * minimum / sigma - count * np.log(sigma) - excess / sigma


def log_over_mu_sigma(g: Complete) -> rt.Value:
    """log m^b of one group, over mu, sigma, with the prior 1/sigma.

    log m^b = -count*log(excess) - log(count) + log(excess) + log((exp((1 -
    count)*log(count*minimum/excess + 1)) - 1)/((1 - count)*log(count*minimum/excess + 1))) +
    log(log(count*minimum/excess + 1)) + loggamma(count)

    Removes mu by bounded exponential; sigma by gamma difference. Finite where excess > 0.
    """
    count = g.count
    excess = g.excess
    minimum = g.minimum
    log_of_excess = np.log(excess)
    part_1 = np.log1p(count * minimum / excess)
    value = (
        log_of_excess
        + rt.log_exprel(part_1 * (1 - count))
        + np.log(part_1)
        + rt.loggamma(count)
        - count * log_of_excess
        - np.log(count)
    )
    return rt.diverges_unless(value, excess)


def log_over_mu_sigma_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over mu, sigma, with the prior 1/sigma.

    log m^b = -count*log(all_excess) - log(all_count) + log(all_excess) + log((exp((1 -
    count)*log(all_count*minimum/all_excess + 1)) - 1)/((1 - count)*log(all_count*minimum/all_excess +
    1))) + log(log(all_count*minimum/all_excess + 1)) + loggamma(count)

    Removes mu by bounded exponential; sigma by gamma difference. Finite where all_excess > 0.
    """
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    log_of_all_excess = np.log(all_excess)
    part_1 = np.log1p(all_count * minimum / all_excess)
    value = (
        log_of_all_excess
        + rt.log_exprel(part_1 * (1 - count))
        + np.log(part_1)
        + rt.loggamma(count)
        - count * log_of_all_excess
        - np.log(all_count)
    )
    return rt.diverges_unless(value, all_excess)


def _over_mu_2(
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """What `log_over_mu_sigma_early` integrates over mu."""
    mu = at.value
    log_mu = at.log_above
    log_below_mu = at.log_below
    part_1 = count * minimum + excess + rt.total(censored_weight, np.maximum(censored_x, mu)) - all_count * mu
    value = log_below_mu + log_mu - count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_over_mu_sigma_early(g: Early) -> rt.Value:
    """log m^b of one group, over mu, sigma, with the prior 1/sigma.

    log m^b = log(integral over mu from 0 to minimum of exp((-count*log(-all_count*mu + count*minimum +
    excess + sum(censored_weight*max(censored_x, mu)))))) + loggamma(count)

    Removes sigma by gamma kernel; mu by quadrature.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    integral = rt.integrate(
        _over_mu_2,
        0,
        minimum,
        [all_count, censored_weight, censored_x, count, excess, minimum],
        breaks=[censored_x],
        kinked=True,
    )
    return integral + rt.loggamma(count)


def _of_one_group(sigma: rt.Value, count: rt.Value, minimum: rt.Value) -> rt.Value:
    """One group's term in `log_over_mu_common_sigma`."""
    return rt.log1mexp(count * minimum / sigma)


def _over_sigma(
    at: rt.Point,
    each_group: rt.Value,
    summed_count_2: rt.Value,
    summed_excess: rt.Value,
) -> rt.Value:
    """What `log_over_mu_common_sigma` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    summed = sum(_of_one_group(sigma, *group) for group in each_group)
    return log_sigma * summed_count_2 + summed - summed_excess / sigma


def log_over_mu_common_sigma(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common sigma, with the prior 1/sigma.

    log m^b = -sum_over_groups(log(count)) + log(integral over sigma from 0 to oo of
    exp(sum_over_groups(1 - count)*log(sigma) + sum_over_groups(log(1 - exp(-count*minimum/sigma))) -
    log(sigma) - sum_over_groups(excess)/sigma))

    Removes mu by bounded exponential; sigma by quadrature.
    """
    each_group = [[g.count, g.minimum] for g in groups]
    summed_count = sum(np.log(g.count) for g in groups)
    marks = [g.count * g.minimum for g in groups]
    summed_count_2 = sum(1 - g.count for g in groups)
    summed_excess = sum(g.excess for g in groups)
    integral = rt.integrate(_over_sigma, 0, None, [each_group, summed_count_2, summed_excess], near=[marks])
    return integral - summed_count


def _of_one_group_2(sigma: rt.Value, all_count: rt.Value, minimum: rt.Value) -> rt.Value:
    """One group's term in `log_over_mu_common_sigma_censored`."""
    return rt.log1mexp(all_count * minimum / sigma)


def _over_sigma_2(
    at: rt.Point,
    each_group: rt.Value,
    summed_all_excess: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    """What `log_over_mu_common_sigma_censored` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    summed = sum(_of_one_group_2(sigma, *group) for group in each_group)
    return log_sigma * summed_count + summed - summed_all_excess / sigma


def log_over_mu_common_sigma_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common sigma, with the prior 1/sigma.

    log m^b = -sum_over_groups(log(all_count)) + log(integral over sigma from 0 to oo of
    exp(sum_over_groups(1 - count)*log(sigma) + sum_over_groups(log(1 - exp(-all_count*minimum/sigma)))
    - log(sigma) - sum_over_groups(all_excess)/sigma))

    Removes mu by bounded exponential; sigma by quadrature.
    """
    each_group = [[g.all_count, g.minimum] for g in groups]
    summed_all_count = sum(np.log(g.all_count) for g in groups)
    marks = [g.all_count * g.minimum for g in groups]
    summed_count = sum(1 - g.count for g in groups)
    summed_all_excess = sum(g.all_excess for g in groups)
    integral = rt.integrate(
        _over_sigma_2,
        0,
        None,
        [each_group, summed_all_excess, summed_count],
        near=[marks],
    )
    return integral - summed_all_count


def _of_one_group_3(
    sigma: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_mu_common_sigma_early`."""
    return rt.integrate(
        _over_mu,
        0,
        minimum,
        [all_count, censored_weight, censored_x, sigma],
        breaks=[censored_x],
        kinked=True,
    )


def _over_sigma_3(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_mu_common_sigma_early` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    summed_2 = sum(_of_one_group_3(sigma, *group) for group in each_group)
    return summed_2 - log_sigma * summed_count - summed / sigma


def log_over_mu_common_sigma_early(groups: Sequence[Early]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common sigma, with the prior 1/sigma.

    log m^b = log(integral over sigma from 0 to oo of exp(-sum_over_groups(count)*log(sigma) +
    sum_over_groups(log(integral over mu from 0 to minimum of exp(all_count*mu/sigma -
    sum(censored_weight*max(censored_x, mu))/sigma))) - log(sigma) - sum_over_groups(count*minimum +
    excess)/sigma))

    Removes mu by quadrature; sigma by quadrature.
    """
    each_group = [[g.all_count, g.censored_weight, g.censored_x, g.minimum] for g in groups]
    summed = sum(g.count * g.minimum + g.excess for g in groups)
    summed_count = sum(g.count for g in groups)
    return rt.integrate(_over_sigma_3, 0, None, [each_group, summed, summed_count], near=[summed])


def expansion_over_mu_common_sigma(g: Complete) -> tuple[rt.Value, ...]:
    """One group's part of the alternating sum: (constant, shape, rate, gap, prior's shape)."""
    count = g.count
    excess = g.excess
    minimum = g.minimum
    return (-np.log(count), count - 1, excess, count * minimum, 0)


def _of_one_group_4(
    least_minimum: rt.Value,
    log_below_mu: rt.Value,
    count: rt.Value,
    excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_sigma_common_mu`."""
    part_1 = count * (rt.margin(minimum, least_minimum) + np.exp(log_below_mu)) + excess
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_mu_3(at: rt.Point, each_group: rt.Value, least_minimum: rt.Value) -> rt.Value:
    """What `log_over_sigma_common_mu` integrates over mu."""
    log_mu = at.log_above
    log_below_mu = at.log_below
    summed = sum(_of_one_group_4(least_minimum, log_below_mu, *group) for group in each_group)
    return log_below_mu + log_mu + summed


def log_over_sigma_common_mu(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over sigma in each and a common mu, with the prior 1/sigma.

    log m^b = sum_over_groups(loggamma(count)) + log(integral over mu from 0 to min_over_groups(minimum)
    of exp(sum_over_groups((-count*log(count*minimum - count*mu + excess)))))

    Removes sigma by gamma kernel; mu by quadrature.
    """
    each_group = [[g.count, g.excess, g.minimum] for g in groups]
    summed_count = sum(rt.loggamma(g.count) for g in groups)
    marks = [g.minimum for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = rt.integrate(_over_mu_3, 0, least_minimum, [each_group, least_minimum], breaks=[marks])
    return integral + summed_count


def _of_one_group_5(
    least_minimum: rt.Value,
    log_below_mu: rt.Value,
    all_count: rt.Value,
    all_excess: rt.Value,
    count: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_sigma_common_mu_censored`."""
    part_1 = all_count * (rt.margin(minimum, least_minimum) + np.exp(log_below_mu)) + all_excess
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_mu_4(at: rt.Point, each_group: rt.Value, least_minimum: rt.Value) -> rt.Value:
    """What `log_over_sigma_common_mu_censored` integrates over mu."""
    log_mu = at.log_above
    log_below_mu = at.log_below
    summed = sum(_of_one_group_5(least_minimum, log_below_mu, *group) for group in each_group)
    return log_below_mu + log_mu + summed


def log_over_sigma_common_mu_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over sigma in each and a common mu, with the prior 1/sigma.

    log m^b = sum_over_groups(loggamma(count)) + log(integral over mu from 0 to min_over_groups(minimum)
    of exp(sum_over_groups((-count*log(all_count*minimum - all_count*mu + all_excess)))))

    Removes sigma by gamma kernel; mu by quadrature.
    """
    each_group = [[g.all_count, g.all_excess, g.count, g.minimum] for g in groups]
    summed_count = sum(rt.loggamma(g.count) for g in groups)
    marks = [g.minimum for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = rt.integrate(_over_mu_4, 0, least_minimum, [each_group, least_minimum], breaks=[marks])
    return integral + summed_count


def _of_one_group_6(
    mu: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_sigma_common_mu_early`."""
    part_1 = count * minimum + excess + rt.total(censored_weight, np.maximum(censored_x, mu)) - all_count * mu
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_mu_5(at: rt.Point, each_group: rt.Value) -> rt.Value:
    """What `log_over_sigma_common_mu_early` integrates over mu."""
    mu = at.value
    log_mu = at.log_above
    log_below_mu = at.log_below
    summed = sum(_of_one_group_6(mu, *group) for group in each_group)
    return log_below_mu + log_mu + summed


def log_over_sigma_common_mu_early(groups: Sequence[Early]) -> rt.Value:
    """log m^b of all groups, over sigma in each and a common mu, with the prior 1/sigma.

    log m^b = sum_over_groups(loggamma(count)) + log(integral over mu from 0 to min_over_groups(minimum)
    of exp(sum_over_groups((-count*log(-all_count*mu + count*minimum + excess +
    sum(censored_weight*max(censored_x, mu)))))))

    Removes sigma by gamma kernel; mu by quadrature.
    """
    each_group = [
        [g.all_count, g.censored_weight, g.censored_x, g.count, g.excess, g.minimum] for g in groups
    ]
    summed_count = sum(rt.loggamma(g.count) for g in groups)
    marks = [g.censored_x for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = rt.integrate(_over_mu_5, 0, least_minimum, [each_group], breaks=[marks], kinked=True)
    return integral + summed_count


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def offset(self) -> rt.Value:
        return self.x - self.minimum

    @cached_property
    def excess(self) -> rt.Value:
        return rt.total(self.weight, self.offset)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def all_offset(self) -> rt.Value:
        return self.all_x - self.minimum

    @cached_property
    def all_excess(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_offset)


class PreciseEarly(rt.PreciseSample):
    """`Early`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def offset(self) -> rt.Value:
        return self.x - self.minimum

    @cached_property
    def excess(self) -> rt.Value:
        return rt.total(self.weight, self.offset)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    count = g.count
    excess = g.excess
    minimum = g.minimum
    return mp.divide(count * (mu - minimum), sigma) - count * mp.log(sigma) - mp.divide(excess, sigma)


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    mu: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    return mp.divide(all_count * (mu - minimum), sigma) - mp.divide(all_excess, sigma) - count * mp.log(sigma)


def precise_log_likelihood_early(
    mp: "rt.Precise",
    g: PreciseEarly,
    mu: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    return (
        mp.divide(all_count * mu, sigma)
        - mp.divide(count * minimum, sigma)
        - count * mp.log(sigma)
        - mp.divide(excess, sigma)
        - mp.divide(rt.total(censored_weight, np.maximum(censored_x, mu)), sigma)
    )


def precise_log_over_sigma(mp: "rt.Precise", g: PreciseComplete, mu: rt.Value) -> rt.Value:
    count = g.count
    excess = g.excess
    minimum = g.minimum
    part_1 = count * (minimum - mu) + excess
    value = mp.loggamma(count) - count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def precise_log_over_sigma_censored(mp: "rt.Precise", g: PreciseCensored, mu: rt.Value) -> rt.Value:
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    part_1 = all_count * (minimum - mu) + all_excess
    value = mp.loggamma(count) - count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def precise_log_over_sigma_early(mp: "rt.Precise", g: PreciseEarly, mu: rt.Value) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    part_1 = count * minimum + excess + rt.total(censored_weight, np.maximum(censored_x, mu)) - all_count * mu
    value = mp.loggamma(count) - count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def precise_log_over_mu(mp: "rt.Precise", g: PreciseComplete, sigma: rt.Value) -> rt.Value:
    count = g.count
    excess = g.excess
    minimum = g.minimum
    log_of_sigma = mp.log(sigma)
    return (
        log_of_sigma
        + mp.log1mexp(mp.divide(count * minimum, sigma))
        - count * log_of_sigma
        - mp.divide(excess, sigma)
        - mp.log(count)
    )


def precise_log_over_mu_censored(mp: "rt.Precise", g: PreciseCensored, sigma: rt.Value) -> rt.Value:
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    log_of_sigma = mp.log(sigma)
    return (
        log_of_sigma
        + mp.log1mexp(mp.divide(all_count * minimum, sigma))
        - mp.divide(all_excess, sigma)
        - count * log_of_sigma
        - mp.log(all_count)
    )


def _precise_over_mu(
    mp: "rt.Precise",
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    mu = at.value
    log_mu = at.log_above
    log_below_mu = at.log_below
    return (
        mp.divide(all_count * mu, sigma)
        + log_below_mu
        + log_mu
        - mp.divide(rt.total(censored_weight, np.maximum(censored_x, mu)), sigma)
    )


def precise_log_over_mu_early(mp: "rt.Precise", g: PreciseEarly, sigma: rt.Value) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    integral = mp.integrate(
        _precise_over_mu,
        0,
        minimum,
        [all_count, censored_weight, censored_x, sigma],
        breaks=[censored_x],
        kinked=True,
    )
    return integral - mp.divide(count * minimum, sigma) - count * mp.log(sigma) - mp.divide(excess, sigma)


def precise_log_over_mu_sigma(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    excess = g.excess
    minimum = g.minimum
    log_of_excess = mp.log(excess)
    part_1 = mp.log1p(mp.divide(count * minimum, excess))
    value = (
        log_of_excess
        + mp.log_exprel(part_1 * (1 - count))
        + mp.log(part_1)
        + mp.loggamma(count)
        - count * log_of_excess
        - mp.log(count)
    )
    return rt.diverges_unless(value, excess)


def precise_log_over_mu_sigma_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_count = g.all_count
    all_excess = g.all_excess
    count = g.count
    minimum = g.minimum
    log_of_all_excess = mp.log(all_excess)
    part_1 = mp.log1p(mp.divide(all_count * minimum, all_excess))
    value = (
        log_of_all_excess
        + mp.log_exprel(part_1 * (1 - count))
        + mp.log(part_1)
        + mp.loggamma(count)
        - count * log_of_all_excess
        - mp.log(all_count)
    )
    return rt.diverges_unless(value, all_excess)


def _precise_over_mu_2(
    mp: "rt.Precise",
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    mu = at.value
    log_mu = at.log_above
    log_below_mu = at.log_below
    part_1 = count * minimum + excess + rt.total(censored_weight, np.maximum(censored_x, mu)) - all_count * mu
    value = log_below_mu + log_mu - count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def precise_log_over_mu_sigma_early(mp: "rt.Precise", g: PreciseEarly) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    excess = g.excess
    minimum = g.minimum
    integral = mp.integrate(
        _precise_over_mu_2,
        0,
        minimum,
        [all_count, censored_weight, censored_x, count, excess, minimum],
        breaks=[censored_x],
        kinked=True,
    )
    return integral + mp.loggamma(count)


def _precise_of_one_group(mp: "rt.Precise", sigma: rt.Value, count: rt.Value, minimum: rt.Value) -> rt.Value:
    return mp.log1mexp(mp.divide(count * minimum, sigma))


def _precise_over_sigma(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count_2: rt.Value,
    summed_excess: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    summed = sum(_precise_of_one_group(mp, sigma, *group) for group in each_group)
    return log_sigma * summed_count_2 + summed - mp.divide(summed_excess, sigma)


def precise_log_over_mu_common_sigma(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.minimum] for g in groups]
    summed_count = sum(mp.log(g.count) for g in groups)
    marks = [g.count * g.minimum for g in groups]
    summed_count_2 = sum(1 - g.count for g in groups)
    summed_excess = sum(g.excess for g in groups)
    integral = mp.integrate(
        _precise_over_sigma,
        0,
        None,
        [each_group, summed_count_2, summed_excess],
        near=[marks],
    )
    return integral - summed_count


def _precise_of_one_group_2(
    mp: "rt.Precise",
    sigma: rt.Value,
    all_count: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    return mp.log1mexp(mp.divide(all_count * minimum, sigma))


def _precise_over_sigma_2(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_all_excess: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    summed = sum(_precise_of_one_group_2(mp, sigma, *group) for group in each_group)
    return log_sigma * summed_count + summed - mp.divide(summed_all_excess, sigma)


def precise_log_over_mu_common_sigma_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.all_count, g.minimum] for g in groups]
    summed_all_count = sum(mp.log(g.all_count) for g in groups)
    marks = [g.all_count * g.minimum for g in groups]
    summed_count = sum(1 - g.count for g in groups)
    summed_all_excess = sum(g.all_excess for g in groups)
    integral = mp.integrate(
        _precise_over_sigma_2,
        0,
        None,
        [each_group, summed_all_excess, summed_count],
        near=[marks],
    )
    return integral - summed_all_count


def _precise_of_one_group_3(
    mp: "rt.Precise",
    sigma: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_mu,
        0,
        minimum,
        [all_count, censored_weight, censored_x, sigma],
        breaks=[censored_x],
        kinked=True,
    )


def _precise_over_sigma_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, sigma, *group) for group in each_group)
    return summed_2 - log_sigma * summed_count - mp.divide(summed, sigma)


def precise_log_over_mu_common_sigma_early(mp: "rt.Precise", groups: Sequence[PreciseEarly]) -> rt.Value:
    each_group = [[g.all_count, g.censored_weight, g.censored_x, g.minimum] for g in groups]
    summed = sum(g.count * g.minimum + g.excess for g in groups)
    summed_count = sum(g.count for g in groups)
    return mp.integrate(_precise_over_sigma_3, 0, None, [each_group, summed, summed_count], near=[summed])


def precise_expansion_over_mu_common_sigma(mp: "rt.Precise", g: PreciseComplete) -> tuple[rt.Value, ...]:
    count = g.count
    excess = g.excess
    minimum = g.minimum
    return (-mp.log(count), count - 1, excess, count * minimum, 0)


def _precise_of_one_group_4(
    mp: "rt.Precise",
    least_minimum: rt.Value,
    log_below_mu: rt.Value,
    count: rt.Value,
    excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    part_1 = count * (rt.margin(minimum, least_minimum) + mp.exp(log_below_mu)) + excess
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_mu_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    least_minimum: rt.Value,
) -> rt.Value:
    log_mu = at.log_above
    log_below_mu = at.log_below
    summed = sum(_precise_of_one_group_4(mp, least_minimum, log_below_mu, *group) for group in each_group)
    return log_below_mu + log_mu + summed


def precise_log_over_sigma_common_mu(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.excess, g.minimum] for g in groups]
    summed_count = sum(mp.loggamma(g.count) for g in groups)
    marks = [g.minimum for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = mp.integrate(_precise_over_mu_3, 0, least_minimum, [each_group, least_minimum], breaks=[marks])
    return integral + summed_count


def _precise_of_one_group_5(
    mp: "rt.Precise",
    least_minimum: rt.Value,
    log_below_mu: rt.Value,
    all_count: rt.Value,
    all_excess: rt.Value,
    count: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    part_1 = all_count * (rt.margin(minimum, least_minimum) + mp.exp(log_below_mu)) + all_excess
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_mu_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    least_minimum: rt.Value,
) -> rt.Value:
    log_mu = at.log_above
    log_below_mu = at.log_below
    summed = sum(_precise_of_one_group_5(mp, least_minimum, log_below_mu, *group) for group in each_group)
    return log_below_mu + log_mu + summed


def precise_log_over_sigma_common_mu_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.all_count, g.all_excess, g.count, g.minimum] for g in groups]
    summed_count = sum(mp.loggamma(g.count) for g in groups)
    marks = [g.minimum for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = mp.integrate(_precise_over_mu_4, 0, least_minimum, [each_group, least_minimum], breaks=[marks])
    return integral + summed_count


def _precise_of_one_group_6(
    mp: "rt.Precise",
    mu: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    part_1 = count * minimum + excess + rt.total(censored_weight, np.maximum(censored_x, mu)) - all_count * mu
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_mu_5(mp: "rt.Precise", at: rt.Point, each_group: rt.Value) -> rt.Value:
    mu = at.value
    log_mu = at.log_above
    log_below_mu = at.log_below
    summed = sum(_precise_of_one_group_6(mp, mu, *group) for group in each_group)
    return log_below_mu + log_mu + summed


def precise_log_over_sigma_common_mu_early(mp: "rt.Precise", groups: Sequence[PreciseEarly]) -> rt.Value:
    each_group = [
        [g.all_count, g.censored_weight, g.censored_x, g.count, g.excess, g.minimum] for g in groups
    ]
    summed_count = sum(mp.loggamma(g.count) for g in groups)
    marks = [g.censored_x for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = mp.integrate(_precise_over_mu_5, 0, least_minimum, [each_group], breaks=[marks], kinked=True)
    return integral + summed_count


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
        "early": rt.Formula(log_likelihood_early, precise_log_likelihood_early),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_sigma, precise_log_over_sigma),
        "censored": rt.Formula(log_over_sigma_censored, precise_log_over_sigma_censored),
        "early": rt.Formula(log_over_sigma_early, precise_log_over_sigma_early),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_MU = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu, precise_log_over_mu),
        "censored": rt.Formula(log_over_mu_censored, precise_log_over_mu_censored),
        "early": rt.Formula(log_over_mu_early, precise_log_over_mu_early, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_MU_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu_sigma, precise_log_over_mu_sigma),
        "censored": rt.Formula(log_over_mu_sigma_censored, precise_log_over_mu_sigma_censored),
        "early": rt.Formula(log_over_mu_sigma_early, precise_log_over_mu_sigma_early, integrals=1),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_MU_COMMON_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_mu_common_sigma,
            precise_log_over_mu_common_sigma,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_mu_common_sigma_censored,
            precise_log_over_mu_common_sigma_censored,
            integrals=1,
        ),
        "early": rt.Formula(
            log_over_mu_common_sigma_early,
            precise_log_over_mu_common_sigma_early,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
    expansion=rt.Formula(
        expansion_over_mu_common_sigma,
        precise_expansion_over_mu_common_sigma,
    ),
)

OVER_SIGMA_COMMON_MU = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_sigma_common_mu,
            precise_log_over_sigma_common_mu,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_sigma_common_mu_censored,
            precise_log_over_sigma_common_mu_censored,
            integrals=1,
        ),
        "early": rt.Formula(
            log_over_sigma_common_mu_early,
            precise_log_over_sigma_common_mu_early,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="shifted_exponential",
    title="Two-parameter exponential",
    parameters=(
        rt.Parameter("mu", 0.0, rt.INFINITY, "mu > 0", usual=1.37),
        rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.73),
    ),
    support=rt.Support(
        support,
        "x >= mu",
        includes_lower=True,
        includes_upper=False,
        discrete=False,
    ),
    regular=False,
    density=log_density,
    survival=log_survival,
    statistics={
        "complete": (Complete, PreciseComplete),
        "censored": (Censored, PreciseCensored),
        "early": (Early, PreciseEarly),
    },
    priors=(
        rt.Prior(
            interest="mu",
            known=(),
            factors={
                "mu": "1",
                "sigma": "1/sigma",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("sigma",), ()): OVER_SIGMA,
                (("mu",), ()): OVER_MU,
                (("mu", "sigma"), ()): OVER_MU_SIGMA,
                (("mu",), ("sigma",)): OVER_MU_COMMON_SIGMA,
                (("sigma",), ("mu",)): OVER_SIGMA_COMMON_MU,
            },
        ),
        rt.Prior(
            interest="sigma",
            known=(),
            factors={
                "sigma": "1/sigma",
                "mu": "1",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("sigma",), ()): OVER_SIGMA,
                (("mu",), ()): OVER_MU,
                (("mu", "sigma"), ()): OVER_MU_SIGMA,
                (("mu",), ("sigma",)): OVER_MU_COMMON_SIGMA,
                (("sigma",), ("mu",)): OVER_SIGMA_COMMON_MU,
            },
        ),
        rt.Prior(
            interest="sigma",
            known=("mu",),
            factors={
                "sigma": "1/sigma",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("sigma",), ()): OVER_SIGMA,
            },
        ),
        rt.Prior(
            interest="mu",
            known=("sigma",),
            factors={
                "mu": "1",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("mu",), ()): OVER_MU,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
