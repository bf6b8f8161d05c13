# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

sqrt(2)*exp(-(-mu + log(x))**2/(2*sigma**2))/(2*sqrt(pi)*sigma*x)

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
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def spread(self) -> rt.Value:
        return rt.spread(self.weight, rt.log_ratio(self.x, self.maximum))

    @cached_property
    def mean_log(self) -> rt.Value:
        return rt.mean(self.weight, np.log(self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def spread(self) -> rt.Value:
        return rt.spread(self.weight, rt.log_ratio(self.x, self.maximum))

    @cached_property
    def mean_log(self) -> rt.Value:
        return rt.mean(self.weight, np.log(self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return np.log(self.censored_x)


def log_density(x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    log_of_x = np.log(x)
    return (
        -log_of_x
        - np.log(sigma)
        - np.log(np.pi) / 2
        - np.log(2) / 2
        - (log_of_x - mu) ** 2 / (2 * sigma ** 2)
    )


def log_survival(x: rt.Value, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log_normal_cdf((mu - np.log(x)) / sigma)


def support(mu: rt.Value, sigma: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log L^b = -count*log(sigma) - count*log(pi)/2 - count*log(2)/2 - count*(-mean_log +
    mu)**2/(2*sigma**2) - spread/(2*sigma**2) - sum_log
    """
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    part_1 = 1 / (2 * sigma ** 2)
    return (
        count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        - count * part_1 * (mu - mean_log) ** 2
        - count * np.log(sigma)
        - part_1 * spread
        - sum_log
    )


def log_likelihood_censored(g: Censored, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    """log L^b = -count*log(sigma) - count*log(pi)/2 - count*log(2)/2 - count*(-mean_log +
    mu)**2/(2*sigma**2) - spread/(2*sigma**2) - sum_log + sum(censored_weight*log(1 -
    erfc(sqrt(2)*(-censored_log_x + mu)/(2*sigma))/2))
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    part_1 = 1 / (2 * sigma ** 2)
    part_2 = rt.log_normal_cdf((mu - censored_log_x) / sigma)
    return (
        count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + rt.total(censored_weight, part_2)
        - count * part_1 * (mu - mean_log) ** 2
        - count * np.log(sigma)
        - part_1 * spread
        - sum_log
    )


def log_over_sigma(g: Complete, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(count*(-mean_log + mu)**2 + spread)/2 - count*log(pi)/2 - sum_log +
    loggamma(count/2) - log(2)

    Removes sigma by gamma kernel. Finite where count*(-mean_log + mu)**2/2 + spread/2 > 0.
    """
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    part_1 = count * (mu - mean_log) ** 2
    value = (
        rt.loggamma(count / 2)
        - count * np.log(part_1 + spread) / 2
        - count * np.log(np.pi) / 2
        - sum_log
        - np.log(2)
    )
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _over_sigma(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
    mu: rt.Value,
) -> rt.Value:
    """What `log_over_sigma_censored` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    part_1 = rt.log_normal_cdf((mu - censored_log_x) / sigma)
    return (
        rt.total(censored_weight, part_1)
        + (-count * (mu - mean_log) ** 2 / 2 - spread / 2) / sigma ** 2
        - count * log_sigma
    )


def log_over_sigma_censored(g: Censored, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over sigma, with the prior 1/sigma.

    log m^b = -count*log(pi)/2 - count*log(2)/2 - sum_log + log(integral over sigma from 0 to oo of
    exp(-count*log(sigma) - count*(-mean_log + mu)**2/(2*sigma**2) - spread/(2*sigma**2) +
    sum(censored_weight*log(1 - erfc(sqrt(2)*(-censored_log_x + mu)/(2*sigma))/2)) - log(sigma)))

    Removes sigma by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    integral = rt.integrate(
        _over_sigma,
        0,
        None,
        [censored_log_x, censored_weight, count, mean_log, spread, mu],
    )
    return count * (-np.log(np.pi) / 2 - np.log(2) / 2) + integral - sum_log


def log_over_mu(g: Complete, sigma: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior 1.

    log m^b = -count*log(sigma) - count*log(pi)/2 - count*log(2)/2 - spread/(2*sigma**2) - sum_log -
    log(count)/2 + log(sigma) + log(2)/2 + log(pi)/2

    Removes mu by Gaussian kernel.
    """
    count = g.count
    spread = g.spread
    sum_log = g.sum_log
    log_of_sigma = np.log(sigma)
    return (
        count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + log_of_sigma
        + np.log(2) / 2
        + np.log(np.pi) / 2
        - count * log_of_sigma
        - spread / (2 * sigma ** 2)
        - sum_log
        - np.log(count) / 2
    )


def _over_mu(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    """What `log_over_mu_censored` integrates over mu."""
    mu = at.value
    part_1 = rt.log_normal_cdf((mu - censored_log_x) / sigma)
    return rt.total(censored_weight, part_1) - count * (mu - mean_log) ** 2 / (2 * sigma ** 2)


def log_over_mu_censored(g: Censored, sigma: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior 1.

    log m^b = -count*log(sigma) - count*log(pi)/2 - count*log(2)/2 - spread/(2*sigma**2) - sum_log +
    log(integral over mu from -oo to oo of exp(-count*(-mean_log + mu)**2/(2*sigma**2) +
    sum(censored_weight*log(1 - erfc(sqrt(2)*(-censored_log_x + mu)/(2*sigma))/2))))

    Removes mu by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    integral = rt.integrate(
        _over_mu,
        None,
        None,
        [censored_log_x, censored_weight, count, mean_log, sigma],
        breaks=[censored_log_x, mean_log],
    )
    return (
        count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + integral
        - count * np.log(sigma)
        - spread / (2 * sigma ** 2)
        - sum_log
    )


def log_over_mu_sigma(g: Complete) -> rt.Value:
    """log m^b of one group, over mu, sigma, with the prior 1/sigma.

    log m^b = -count*log(spread)/2 - count*log(pi)/2 - sum_log - log(count)/2 + log(spread)/2 +
    loggamma(count/2 - 1/2) - log(2) + log(pi)/2

    Removes mu by Gaussian kernel; sigma by gamma kernel. Finite where count/2 - 1/2 > 0 and spread/2 >
    0.
    """
    count = g.count
    spread = g.spread
    sum_log = g.sum_log
    log_of_spread = np.log(spread)
    value = (
        log_of_spread / 2
        + rt.loggamma(count / 2 - 1 / 2)
        + np.log(np.pi) / 2
        - count * log_of_spread / 2
        - count * np.log(np.pi) / 2
        - sum_log
        - np.log(count) / 2
        - np.log(2)
    )
    return rt.diverges_unless(value, spread / 2, counts=[count / 2 - 1 / 2])


def _over_sigma_2(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
) -> rt.Value:
    """What `log_over_mu_sigma_censored` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    integral = rt.integrate(
        _over_mu,
        None,
        None,
        [censored_log_x, censored_weight, count, mean_log, sigma],
        breaks=[censored_log_x, mean_log],
    )
    return integral - count * log_sigma - spread / (2 * sigma ** 2)


def log_over_mu_sigma_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over mu, sigma, with the prior 1/sigma.

    log m^b = -count*log(pi)/2 - count*log(2)/2 - sum_log + log(integral over sigma from 0 to oo of
    exp(-count*log(sigma) - spread/(2*sigma**2) + log(integral over mu from -oo to oo of
    exp(-count*(-mean_log + mu)**2/(2*sigma**2) + sum(censored_weight*log(1 -
    erfc(sqrt(2)*(-censored_log_x + mu)/(2*sigma))/2)))) - log(sigma)))

    Removes mu by quadrature; sigma by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    integral_2 = rt.integrate(
        _over_sigma_2,
        0,
        None,
        [censored_log_x, censored_weight, count, mean_log, spread],
    )
    return count * (-np.log(np.pi) / 2 - np.log(2) / 2) + integral_2 - sum_log


def _of_one_group(count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_mu_common_sigma`."""
    return (
        np.log(2) / 2
        + np.log(np.pi) / 2
        - count * np.log(np.pi) / 2
        - count * np.log(2) / 2
        - sum_log
        - np.log(count) / 2
    )


def log_over_mu_common_sigma(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common sigma, with the prior 1/sigma.

    log m^b = sum_over_groups(1 - count)*log(sum_over_groups(spread))/2 - sum_over_groups(1 -
    count)*log(2)/2 + sum_over_groups(-count*log(pi)/2 - count*log(2)/2 - sum_log - log(count)/2 +
    log(2)/2 + log(pi)/2) + loggamma(-sum_over_groups(1 - count)/2) - log(2)

    Removes mu by Gaussian kernel; sigma by gamma kernel. Finite where -sum_over_groups(1 - count)/2 > 0
    and sum_over_groups(spread)/2 > 0.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_count = sum(1 - g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    summed = sum(_of_one_group(*group) for group in each_group)
    value = (
        summed
        + summed_count * np.log(summed_spread) / 2
        + rt.loggamma(-summed_count / 2)
        - summed_count * np.log(2) / 2
        - np.log(2)
    )
    return rt.diverges_unless(value, summed_spread / 2, counts=[-summed_count / 2])


def _of_one_group_2(count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_mu_common_sigma_censored`."""
    return count * np.log(2) / 2 + count * np.log(np.pi) / 2 + sum_log


def _of_one_group_3(
    sigma: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_mu_common_sigma_censored`."""
    return rt.integrate(
        _over_mu,
        None,
        None,
        [censored_log_x, censored_weight, count, mean_log, sigma],
        breaks=[censored_log_x, mean_log],
    )


def _over_sigma_3(
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_spread: rt.Value,
) -> rt.Value:
    """What `log_over_mu_common_sigma_censored` integrates over sigma."""
    sigma = at.value
    log_sigma = at.log_above
    summed_2 = sum(_of_one_group_3(sigma, *group) for group in each_group_2)
    return summed_2 - log_sigma * summed_count - summed_spread / (2 * sigma ** 2)


def log_over_mu_common_sigma_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common sigma, with the prior 1/sigma.

    log m^b = -sum_over_groups(count*log(2)/2 + count*log(pi)/2 + sum_log) + log(integral over sigma
    from 0 to oo of exp(-sum_over_groups(count)*log(sigma) + sum_over_groups(log(integral over mu from
    -oo to oo of exp(-count*(-mean_log + mu)**2/(2*sigma**2) + sum(censored_weight*log(1 -
    erfc(sqrt(2)*(-censored_log_x + mu)/(2*sigma))/2))))) - log(sigma) -
    sum_over_groups(spread)/(2*sigma**2)))

    Removes mu by quadrature; sigma by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.censored_log_x, g.censored_weight, g.count, g.mean_log] for g in groups]
    summed = sum(_of_one_group_2(*group) for group in each_group)
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    integral_2 = rt.integrate(_over_sigma_3, 0, None, [each_group_2, summed_count, summed_spread])
    return integral_2 - summed


def _of_one_group_4(count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_sigma_common_mu`."""
    return rt.loggamma(count / 2) - count * np.log(np.pi) / 2 - sum_log - np.log(2)


def _of_one_group_5(mu: rt.Value, count: rt.Value, mean_log: rt.Value, spread: rt.Value) -> rt.Value:
    """One group's term in `log_over_sigma_common_mu`."""
    part_1 = count * (mu - mean_log) ** 2
    value = -count * np.log(part_1 + spread) / 2
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _over_mu_2(at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    """What `log_over_sigma_common_mu` integrates over mu."""
    mu = at.value
    return sum(_of_one_group_5(mu, *group) for group in each_group_2)


def log_over_sigma_common_mu(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over sigma in each and a common mu, with the prior 1/sigma.

    log m^b = sum_over_groups(-count*log(pi)/2 - sum_log + loggamma(count/2) - log(2)) + log(integral
    over mu from -oo to oo of exp(sum_over_groups((-count*log(count*(-mean_log + mu)**2 + spread)/2))))

    Removes sigma by gamma kernel; mu by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.count, g.mean_log, g.spread] for g in groups]
    summed = sum(_of_one_group_4(*group) for group in each_group)
    marks = [g.mean_log for g in groups]
    integral = rt.integrate(_over_mu_2, None, None, [each_group_2], breaks=[marks])
    return integral + summed


def _of_one_group_6(
    mu: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_sigma_common_mu_censored`."""
    return rt.integrate(_over_sigma, 0, None, [censored_log_x, censored_weight, count, mean_log, spread, mu])


def _over_mu_3(at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    """What `log_over_sigma_common_mu_censored` integrates over mu."""
    mu = at.value
    return sum(_of_one_group_6(mu, *group) for group in each_group_2)


def log_over_sigma_common_mu_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over sigma in each and a common mu, with the prior 1/sigma.

    log m^b = -sum_over_groups(count*log(2)/2 + count*log(pi)/2 + sum_log) + log(integral over mu from
    -oo to oo of exp(sum_over_groups(log(integral over sigma from 0 to oo of exp(-count*log(sigma) -
    count*(-mean_log + mu)**2/(2*sigma**2) - spread/(2*sigma**2) + sum(censored_weight*log(1 -
    erfc(sqrt(2)*(-censored_log_x + mu)/(2*sigma))/2)) - log(sigma))))))

    Removes sigma by quadrature; mu by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.censored_log_x, g.censored_weight, g.count, g.mean_log, g.spread] for g in groups]
    summed = sum(_of_one_group_2(*group) for group in each_group)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [g.mean_log for g in groups]
    integral_2 = rt.integrate(_over_mu_3, None, None, [each_group_2], breaks=[marks, marks_2])
    return integral_2 - summed


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def spread(self) -> rt.Value:
        mp = self.mp
        return rt.spread(self.weight, mp.log_ratio(self.x, self.maximum))

    @cached_property
    def mean_log(self) -> rt.Value:
        mp = self.mp
        return rt.mean(self.weight, mp.log(self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def spread(self) -> rt.Value:
        mp = self.mp
        return rt.spread(self.weight, mp.log_ratio(self.x, self.maximum))

    @cached_property
    def mean_log(self) -> rt.Value:
        mp = self.mp
        return rt.mean(self.weight, mp.log(self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.censored_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, mu: rt.Value, sigma: rt.Value) -> rt.Value:
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    part_1 = mp.divide(1, 2 * sigma ** 2)
    return (
        count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        - count * part_1 * (mu - mean_log) ** 2
        - count * mp.log(sigma)
        - part_1 * spread
        - sum_log
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    mu: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    part_1 = mp.divide(1, 2 * sigma ** 2)
    part_2 = mp.log_normal_cdf(mp.divide((mu - censored_log_x), sigma))
    return (
        count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + rt.total(censored_weight, part_2)
        - count * part_1 * (mu - mean_log) ** 2
        - count * mp.log(sigma)
        - part_1 * spread
        - sum_log
    )


def precise_log_over_sigma(mp: "rt.Precise", g: PreciseComplete, mu: rt.Value) -> rt.Value:
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    part_1 = count * (mu - mean_log) ** 2
    value = (
        mp.loggamma(count / 2)
        - count * mp.log(part_1 + spread) / 2
        - count * mp.log(mp.pi) / 2
        - sum_log
        - mp.log(2)
    )
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _precise_over_sigma(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
    mu: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    part_1 = mp.log_normal_cdf(mp.divide((mu - censored_log_x), sigma))
    return (
        rt.total(censored_weight, part_1)
        + mp.divide((-count * (mu - mean_log) ** 2 / 2 - spread / 2), sigma ** 2)
        - count * log_sigma
    )


def precise_log_over_sigma_censored(mp: "rt.Precise", g: PreciseCensored, mu: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    integral = mp.integrate(
        _precise_over_sigma,
        0,
        None,
        [censored_log_x, censored_weight, count, mean_log, spread, mu],
    )
    return count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2) + integral - sum_log


def precise_log_over_mu(mp: "rt.Precise", g: PreciseComplete, sigma: rt.Value) -> rt.Value:
    count = g.count
    spread = g.spread
    sum_log = g.sum_log
    log_of_sigma = mp.log(sigma)
    return (
        count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + log_of_sigma
        + mp.log(2) / 2
        + mp.log(mp.pi) / 2
        - count * log_of_sigma
        - mp.divide(spread, 2 * sigma ** 2)
        - sum_log
        - mp.log(count) / 2
    )


def _precise_over_mu(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    sigma: rt.Value,
) -> rt.Value:
    mu = at.value
    part_1 = mp.log_normal_cdf(mp.divide((mu - censored_log_x), sigma))
    return rt.total(censored_weight, part_1) - mp.divide(count * (mu - mean_log) ** 2, 2 * sigma ** 2)


def precise_log_over_mu_censored(mp: "rt.Precise", g: PreciseCensored, sigma: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    integral = mp.integrate(
        _precise_over_mu,
        None,
        None,
        [censored_log_x, censored_weight, count, mean_log, sigma],
        breaks=[censored_log_x, mean_log],
    )
    return (
        count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + integral
        - count * mp.log(sigma)
        - mp.divide(spread, 2 * sigma ** 2)
        - sum_log
    )


def precise_log_over_mu_sigma(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    spread = g.spread
    sum_log = g.sum_log
    log_of_spread = mp.log(spread)
    value = (
        log_of_spread / 2
        + mp.loggamma(count / 2 - mp.rational(1, 2))
        + mp.log(mp.pi) / 2
        - count * log_of_spread / 2
        - count * mp.log(mp.pi) / 2
        - sum_log
        - mp.log(count) / 2
        - mp.log(2)
    )
    return rt.diverges_unless(value, spread / 2, counts=[count / 2 - mp.rational(1, 2)])


def _precise_over_sigma_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    integral = mp.integrate(
        _precise_over_mu,
        None,
        None,
        [censored_log_x, censored_weight, count, mean_log, sigma],
        breaks=[censored_log_x, mean_log],
    )
    return integral - count * log_sigma - mp.divide(spread, 2 * sigma ** 2)


def precise_log_over_mu_sigma_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    mean_log = g.mean_log
    spread = g.spread
    sum_log = g.sum_log
    integral_2 = mp.integrate(
        _precise_over_sigma_2,
        0,
        None,
        [censored_log_x, censored_weight, count, mean_log, spread],
    )
    return count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2) + integral_2 - sum_log


def _precise_of_one_group(mp: "rt.Precise", count: rt.Value, sum_log: rt.Value) -> rt.Value:
    return (
        mp.log(2) / 2
        + mp.log(mp.pi) / 2
        - count * mp.log(mp.pi) / 2
        - count * mp.log(2) / 2
        - sum_log
        - mp.log(count) / 2
    )


def precise_log_over_mu_common_sigma(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_count = sum(1 - g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    value = (
        summed
        + summed_count * mp.log(summed_spread) / 2
        + mp.loggamma(-summed_count / 2)
        - summed_count * mp.log(2) / 2
        - mp.log(2)
    )
    return rt.diverges_unless(value, summed_spread / 2, counts=[-summed_count / 2])


def _precise_of_one_group_2(mp: "rt.Precise", count: rt.Value, sum_log: rt.Value) -> rt.Value:
    return count * mp.log(2) / 2 + count * mp.log(mp.pi) / 2 + sum_log


def _precise_of_one_group_3(
    mp: "rt.Precise",
    sigma: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_mu,
        None,
        None,
        [censored_log_x, censored_weight, count, mean_log, sigma],
        breaks=[censored_log_x, mean_log],
    )


def _precise_over_sigma_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_spread: rt.Value,
) -> rt.Value:
    sigma = at.value
    log_sigma = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, sigma, *group) for group in each_group_2)
    return summed_2 - log_sigma * summed_count - mp.divide(summed_spread, 2 * sigma ** 2)


def precise_log_over_mu_common_sigma_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.censored_log_x, g.censored_weight, g.count, g.mean_log] for g in groups]
    summed = sum(_precise_of_one_group_2(mp, *group) for group in each_group)
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    integral_2 = mp.integrate(_precise_over_sigma_3, 0, None, [each_group_2, summed_count, summed_spread])
    return integral_2 - summed


def _precise_of_one_group_4(mp: "rt.Precise", count: rt.Value, sum_log: rt.Value) -> rt.Value:
    return mp.loggamma(count / 2) - count * mp.log(mp.pi) / 2 - sum_log - mp.log(2)


def _precise_of_one_group_5(
    mp: "rt.Precise",
    mu: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
) -> rt.Value:
    part_1 = count * (mu - mean_log) ** 2
    value = -count * mp.log(part_1 + spread) / 2
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _precise_over_mu_2(mp: "rt.Precise", at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    mu = at.value
    return sum(_precise_of_one_group_5(mp, mu, *group) for group in each_group_2)


def precise_log_over_sigma_common_mu(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.count, g.mean_log, g.spread] for g in groups]
    summed = sum(_precise_of_one_group_4(mp, *group) for group in each_group)
    marks = [g.mean_log for g in groups]
    integral = mp.integrate(_precise_over_mu_2, None, None, [each_group_2], breaks=[marks])
    return integral + summed


def _precise_of_one_group_6(
    mp: "rt.Precise",
    mu: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_log: rt.Value,
    spread: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_sigma,
        0,
        None,
        [censored_log_x, censored_weight, count, mean_log, spread, mu],
    )


def _precise_over_mu_3(mp: "rt.Precise", at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    mu = at.value
    return sum(_precise_of_one_group_6(mp, mu, *group) for group in each_group_2)


def precise_log_over_sigma_common_mu_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.censored_log_x, g.censored_weight, g.count, g.mean_log, g.spread] for g in groups]
    summed = sum(_precise_of_one_group_2(mp, *group) for group in each_group)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [g.mean_log for g in groups]
    integral_2 = mp.integrate(_precise_over_mu_3, None, None, [each_group_2], breaks=[marks, marks_2])
    return integral_2 - summed


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_sigma, precise_log_over_sigma),
        "censored": rt.Formula(log_over_sigma_censored, precise_log_over_sigma_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_MU = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu, precise_log_over_mu),
        "censored": rt.Formula(log_over_mu_censored, precise_log_over_mu_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_MU_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu_sigma, precise_log_over_mu_sigma),
        "censored": rt.Formula(
            log_over_mu_sigma_censored,
            precise_log_over_mu_sigma_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_MU_COMMON_SIGMA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu_common_sigma, precise_log_over_mu_common_sigma),
        "censored": rt.Formula(
            log_over_mu_common_sigma_censored,
            precise_log_over_mu_common_sigma_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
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
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="lognormal",
    title="Lognormal",
    parameters=(
        rt.Parameter("mu", -rt.INFINITY, rt.INFINITY, "mu real", usual=0.32003649635036496),
        rt.Parameter("sigma", 0.0, rt.INFINITY, "sigma > 0", usual=1.73),
    ),
    support=rt.Support(
        support,
        "x > 0",
        includes_lower=False,
        includes_upper=False,
        discrete=False,
    ),
    regular=True,
    density=log_density,
    survival=log_survival,
    statistics={
        "complete": (Complete, PreciseComplete),
        "censored": (Censored, PreciseCensored),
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
