# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

beta*(x/alpha)**(beta - 1)*exp(-(x/alpha)**beta)/alpha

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
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        return rt.log_ratio(self.x, self.maximum)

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
        return rt.log_ratio(self.x, self.maximum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)

    @cached_property
    def all_log_offset(self) -> rt.Value:
        return rt.log_ratio(self.all_x, self.maximum)


def log_density(x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    part_1 = beta * rt.log_ratio(x, alpha)
    return part_1 + np.log(beta) - np.exp(part_1) - np.log(x)


def log_survival(x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return -np.exp(beta * rt.log_ratio(x, alpha))


def support(alpha: rt.Value, beta: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log L^b = count*beta*log(maximum) - count*beta*log(alpha) - count*log(maximum) + count*log(beta) +
    log_excess*beta - log_excess -
    sum(weight*exp(log_offset*beta))*exp(beta*log(maximum))*exp(-beta*log(alpha))
    """
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    part_1 = beta * rt.log_ratio(maximum, alpha)
    return (
        count * part_1
        + count * np.log(beta)
        + log_excess * beta
        - count * np.log(maximum)
        - log_excess
        - rt.total(weight, np.exp(log_offset * beta)) * np.exp(part_1)
    )


def log_likelihood_censored(g: Censored, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log L^b = count*beta*log(maximum) - count*beta*log(alpha) - count*log(maximum) + count*log(beta) +
    log_excess*beta - log_excess -
    sum(all_weight*exp(all_log_offset*beta))*exp(beta*log(maximum))*exp(-beta*log(alpha))
    """
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    part_1 = beta * rt.log_ratio(maximum, alpha)
    return (
        count * part_1
        + count * np.log(beta)
        + log_excess * beta
        - count * np.log(maximum)
        - log_excess
        - rt.total(all_weight, np.exp(all_log_offset * beta)) * np.exp(part_1)
    )


def _over_beta(
    at: rt.Point,
    count: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    maximum: rt.Value,
    weight: rt.Value,
    alpha: rt.Value,
) -> rt.Value:
    """What `log_over_beta` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    part_1 = rt.log_ratio(maximum, alpha)
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(weight, np.exp(log_offset * beta)) * np.exp(part_1 * beta)
    )


def log_over_beta(g: Complete, alpha: rt.Value) -> rt.Value:
    """log m^b of one group, over beta, with the prior 1/beta.

    log m^b = -count*log(maximum) - log_excess + log(integral over beta from 0 to oo of
    exp(count*beta*log(maximum) - count*beta*log(alpha) + count*log(beta) + log_excess*beta -
    sum(weight*exp(log_offset*beta))*exp(beta*log(maximum))*exp(-beta*log(alpha)) - log(beta)))

    Removes beta by quadrature.
    """
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    integral = rt.integrate(_over_beta, 0, None, [count, log_excess, log_offset, maximum, weight, alpha])
    return integral - count * np.log(maximum) - log_excess


def _over_beta_2(
    at: rt.Point,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
    alpha: rt.Value,
) -> rt.Value:
    """What `log_over_beta_censored` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    part_1 = rt.log_ratio(maximum, alpha)
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(all_weight, np.exp(all_log_offset * beta)) * np.exp(part_1 * beta)
    )


def log_over_beta_censored(g: Censored, alpha: rt.Value) -> rt.Value:
    """log m^b of one group, over beta, with the prior 1/beta.

    log m^b = -count*log(maximum) - log_excess + log(integral over beta from 0 to oo of
    exp(count*beta*log(maximum) - count*beta*log(alpha) + count*log(beta) + log_excess*beta -
    sum(all_weight*exp(all_log_offset*beta))*exp(beta*log(maximum))*exp(-beta*log(alpha)) - log(beta)))

    Removes beta by quadrature.
    """
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = rt.integrate(
        _over_beta_2,
        0,
        None,
        [all_log_offset, all_weight, count, log_excess, maximum, alpha],
    )
    return integral - count * np.log(maximum) - log_excess


def log_prior_beta(at: rt.Point, alpha: rt.Value) -> rt.Value:
    """The prior's part of an integrand over beta."""
    return 0


def log_over_alpha(g: Complete, beta: rt.Value) -> rt.Value:
    """log m^b of one group, over alpha, with the prior 1/alpha.

    log m^b = -count*log(maximum) + count*log(beta) - count*log(sum(weight*exp(log_offset*beta))) +
    log_excess*beta - log_excess - log(beta) + loggamma(count)

    Removes alpha by gamma kernel.
    """
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    log_of_beta = np.log(beta)
    return (
        count * log_of_beta
        + log_excess * beta
        + rt.loggamma(count)
        - count * np.log(maximum)
        - count * np.log(rt.total(weight, np.exp(log_offset * beta)))
        - log_excess
        - log_of_beta
    )


def log_over_alpha_censored(g: Censored, beta: rt.Value) -> rt.Value:
    """log m^b of one group, over alpha, with the prior 1/alpha.

    log m^b = -count*log(maximum) + count*log(beta) -
    count*log(sum(all_weight*exp(all_log_offset*beta))) + log_excess*beta - log_excess - log(beta) +
    loggamma(count)

    Removes alpha by gamma kernel.
    """
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    log_of_beta = np.log(beta)
    return (
        count * log_of_beta
        + log_excess * beta
        + rt.loggamma(count)
        - count * np.log(maximum)
        - count * np.log(rt.total(all_weight, np.exp(all_log_offset * beta)))
        - log_excess
        - log_of_beta
    )


def _over_beta_3(
    at: rt.Point,
    count: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_beta` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    return (
        log_beta * (count - 1)
        + log_excess * beta
        - count * np.log(rt.total(weight, np.exp(log_offset * beta)))
    )


def log_over_alpha_beta(g: Complete) -> rt.Value:
    """log m^b of one group, over alpha, beta, with the prior 1/(alpha*beta).

    log m^b = -count*log(maximum) - log_excess + log(integral over beta from 0 to oo of
    exp(count*log(beta) - count*log(sum(weight*exp(log_offset*beta))) + log_excess*beta - 2*log(beta)))
    + loggamma(count)

    Removes alpha by gamma kernel; beta by quadrature.
    """
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    integral = rt.integrate(_over_beta_3, 0, None, [count, log_excess, log_offset, weight])
    return integral + rt.loggamma(count) - count * np.log(maximum) - log_excess


def _over_beta_4(
    at: rt.Point,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_beta_censored` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    return (
        log_beta * (count - 1)
        + log_excess * beta
        - count * np.log(rt.total(all_weight, np.exp(all_log_offset * beta)))
    )


def log_over_alpha_beta_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over alpha, beta, with the prior 1/(alpha*beta).

    log m^b = -count*log(maximum) - log_excess + log(integral over beta from 0 to oo of
    exp(count*log(beta) - count*log(sum(all_weight*exp(all_log_offset*beta))) + log_excess*beta -
    2*log(beta))) + loggamma(count)

    Removes alpha by gamma kernel; beta by quadrature.
    """
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = rt.integrate(_over_beta_4, 0, None, [all_log_offset, all_weight, count, log_excess])
    return integral + rt.loggamma(count) - count * np.log(maximum) - log_excess


def log_over_alpha_beta_minimal(g: Complete) -> rt.Value:
    """For 2 points, by pivots: log m = -log(maximum) - log(minimum) - log(Abs(log(maximum) -
    log(minimum))) - log(2).
    """
    maximum = g.maximum
    minimum = g.minimum
    return -np.log(maximum) - np.log(minimum) - np.log(np.abs(rt.log_ratio(maximum, minimum))) - np.log(2)


def _of_one_group(count: rt.Value, log_excess: rt.Value, maximum: rt.Value) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta`."""
    return rt.loggamma(count) - count * np.log(maximum) - log_excess


def _of_one_group_2(beta: rt.Value, count: rt.Value, log_offset: rt.Value, weight: rt.Value) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta`."""
    return -count * np.log(rt.total(weight, np.exp(log_offset * beta)))


def _over_beta_5(
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_log_excess: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_common_beta` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    summed_2 = sum(_of_one_group_2(beta, *group) for group in each_group_2)
    return log_beta * summed_count + summed_2 + summed_log_excess * beta


def log_over_alpha_common_beta(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over alpha in each and a common beta, with the prior 1/(alpha*beta).

    log m^b = sum_over_groups(-count*log(maximum) - log_excess + loggamma(count)) + log(integral over
    beta from 0 to oo of exp(beta*sum_over_groups(log_excess) +
    sum_over_groups(-count*log(sum(weight*exp(log_offset*beta)))) + sum_over_groups(count - 1)*log(beta)
    - log(beta)))

    Removes alpha by gamma kernel; beta by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.maximum] for g in groups]
    each_group_2 = [[g.count, g.log_offset, g.weight] for g in groups]
    summed = sum(_of_one_group(*group) for group in each_group)
    summed_log_excess = sum(g.log_excess for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    integral = rt.integrate(_over_beta_5, 0, None, [each_group_2, summed_count, summed_log_excess])
    return integral + summed


def _of_one_group_3(
    beta: rt.Value,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta_censored`."""
    return -count * np.log(rt.total(all_weight, np.exp(all_log_offset * beta)))


def _over_beta_6(
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_log_excess: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_common_beta_censored` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    summed_2 = sum(_of_one_group_3(beta, *group) for group in each_group_2)
    return log_beta * summed_count + summed_2 + summed_log_excess * beta


def log_over_alpha_common_beta_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over alpha in each and a common beta, with the prior 1/(alpha*beta).

    log m^b = sum_over_groups(-count*log(maximum) - log_excess + loggamma(count)) + log(integral over
    beta from 0 to oo of exp(beta*sum_over_groups(log_excess) +
    sum_over_groups(-count*log(sum(all_weight*exp(all_log_offset*beta)))) + sum_over_groups(count -
    1)*log(beta) - log(beta)))

    Removes alpha by gamma kernel; beta by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.maximum] for g in groups]
    each_group_2 = [[g.all_log_offset, g.all_weight, g.count] for g in groups]
    summed = sum(_of_one_group(*group) for group in each_group)
    summed_log_excess = sum(g.log_excess for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    integral = rt.integrate(_over_beta_6, 0, None, [each_group_2, summed_count, summed_log_excess])
    return integral + summed


def _over_beta_7(
    at: rt.Point,
    count: rt.Value,
    log_alpha: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    maximum: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_beta_common_alpha` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    part_1 = np.log(maximum) - log_alpha
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(weight, np.exp(log_offset * beta)) * np.exp(part_1 * beta)
    )


def _of_one_group_4(
    log_alpha: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    maximum: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_beta_common_alpha`."""
    return rt.integrate(_over_beta_7, 0, None, [count, log_alpha, log_excess, log_offset, maximum, weight])


def _over_log_alpha(at: rt.Point, each_group: rt.Value) -> rt.Value:
    """What `log_over_beta_common_alpha` integrates over log_alpha."""
    log_alpha = at.value
    return sum(_of_one_group_4(log_alpha, *group) for group in each_group)


def log_over_beta_common_alpha(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over beta in each and a common alpha, with the prior 1/(alpha*beta).

    log m^b = -sum_over_groups(count*log(maximum) + log_excess) + log(integral over alpha from 0 to oo
    of exp(sum_over_groups(log(integral over beta from 0 to oo of exp(count*beta*log(maximum) -
    count*beta*log(alpha) + count*log(beta) + log_excess*beta -
    sum(weight*exp(log_offset*beta))*exp(beta*log(maximum))*exp(-beta*log(alpha)) - log(beta)))) -
    log(alpha)))

    Removes beta by quadrature; alpha by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.log_offset, g.maximum, g.weight] for g in groups]
    summed = sum(g.count * np.log(g.maximum) + g.log_excess for g in groups)
    marks = [np.log(g.maximum) for g in groups]
    integral_2 = rt.integrate(_over_log_alpha, None, None, [each_group], breaks=[marks])
    return integral_2 - summed


def _over_beta_8(
    at: rt.Point,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_alpha: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """What `log_over_beta_common_alpha_censored` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    part_1 = np.log(maximum) - log_alpha
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(all_weight, np.exp(all_log_offset * beta)) * np.exp(part_1 * beta)
    )


def _of_one_group_5(
    log_alpha: rt.Value,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_beta_common_alpha_censored`."""
    return rt.integrate(
        _over_beta_8,
        0,
        None,
        [all_log_offset, all_weight, count, log_alpha, log_excess, maximum],
    )


def _over_log_alpha_2(at: rt.Point, each_group: rt.Value) -> rt.Value:
    """What `log_over_beta_common_alpha_censored` integrates over log_alpha."""
    log_alpha = at.value
    return sum(_of_one_group_5(log_alpha, *group) for group in each_group)


def log_over_beta_common_alpha_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over beta in each and a common alpha, with the prior 1/(alpha*beta).

    log m^b = -sum_over_groups(count*log(maximum) + log_excess) + log(integral over alpha from 0 to oo
    of exp(sum_over_groups(log(integral over beta from 0 to oo of exp(count*beta*log(maximum) -
    count*beta*log(alpha) + count*log(beta) + log_excess*beta -
    sum(all_weight*exp(all_log_offset*beta))*exp(beta*log(maximum))*exp(-beta*log(alpha)) - log(beta))))
    - log(alpha)))

    Removes beta by quadrature; alpha by quadrature.
    """
    each_group = [[g.all_log_offset, g.all_weight, g.count, g.log_excess, g.maximum] for g in groups]
    summed = sum(g.count * np.log(g.maximum) + g.log_excess for g in groups)
    marks = [np.log(g.maximum) for g in groups]
    integral_2 = rt.integrate(_over_log_alpha_2, None, None, [each_group], breaks=[marks])
    return integral_2 - summed


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.x, self.maximum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.x, self.maximum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)

    @cached_property
    def all_log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.all_x, self.maximum)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    part_1 = beta * mp.log_ratio(maximum, alpha)
    return (
        count * part_1
        + count * mp.log(beta)
        + log_excess * beta
        - count * mp.log(maximum)
        - log_excess
        - rt.total(weight, mp.exp(log_offset * beta)) * mp.exp(part_1)
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    alpha: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    part_1 = beta * mp.log_ratio(maximum, alpha)
    return (
        count * part_1
        + count * mp.log(beta)
        + log_excess * beta
        - count * mp.log(maximum)
        - log_excess
        - rt.total(all_weight, mp.exp(all_log_offset * beta)) * mp.exp(part_1)
    )


def _precise_over_beta(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    maximum: rt.Value,
    weight: rt.Value,
    alpha: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    part_1 = mp.log_ratio(maximum, alpha)
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(weight, mp.exp(log_offset * beta)) * mp.exp(part_1 * beta)
    )


def precise_log_over_beta(mp: "rt.Precise", g: PreciseComplete, alpha: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    integral = mp.integrate(
        _precise_over_beta,
        0,
        None,
        [count, log_excess, log_offset, maximum, weight, alpha],
    )
    return integral - count * mp.log(maximum) - log_excess


def _precise_over_beta_2(
    mp: "rt.Precise",
    at: rt.Point,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
    alpha: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    part_1 = mp.log_ratio(maximum, alpha)
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(all_weight, mp.exp(all_log_offset * beta)) * mp.exp(part_1 * beta)
    )


def precise_log_over_beta_censored(mp: "rt.Precise", g: PreciseCensored, alpha: rt.Value) -> rt.Value:
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = mp.integrate(
        _precise_over_beta_2,
        0,
        None,
        [all_log_offset, all_weight, count, log_excess, maximum, alpha],
    )
    return integral - count * mp.log(maximum) - log_excess


def precise_log_prior_beta(mp: "rt.Precise", at: rt.Point, alpha: rt.Value) -> rt.Value:
    return 0


def precise_log_over_alpha(mp: "rt.Precise", g: PreciseComplete, beta: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    log_of_beta = mp.log(beta)
    return (
        count * log_of_beta
        + log_excess * beta
        + mp.loggamma(count)
        - count * mp.log(maximum)
        - count * mp.log(rt.total(weight, mp.exp(log_offset * beta)))
        - log_excess
        - log_of_beta
    )


def precise_log_over_alpha_censored(mp: "rt.Precise", g: PreciseCensored, beta: rt.Value) -> rt.Value:
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    log_of_beta = mp.log(beta)
    return (
        count * log_of_beta
        + log_excess * beta
        + mp.loggamma(count)
        - count * mp.log(maximum)
        - count * mp.log(rt.total(all_weight, mp.exp(all_log_offset * beta)))
        - log_excess
        - log_of_beta
    )


def _precise_over_beta_3(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    return (
        log_beta * (count - 1)
        + log_excess * beta
        - count * mp.log(rt.total(weight, mp.exp(log_offset * beta)))
    )


def precise_log_over_alpha_beta(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    log_offset = g.log_offset
    maximum = g.maximum
    weight = g.weight
    integral = mp.integrate(_precise_over_beta_3, 0, None, [count, log_excess, log_offset, weight])
    return integral + mp.loggamma(count) - count * mp.log(maximum) - log_excess


def _precise_over_beta_4(
    mp: "rt.Precise",
    at: rt.Point,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    return (
        log_beta * (count - 1)
        + log_excess * beta
        - count * mp.log(rt.total(all_weight, mp.exp(all_log_offset * beta)))
    )


def precise_log_over_alpha_beta_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_log_offset = g.all_log_offset
    all_weight = g.all_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = mp.integrate(_precise_over_beta_4, 0, None, [all_log_offset, all_weight, count, log_excess])
    return integral + mp.loggamma(count) - count * mp.log(maximum) - log_excess


def precise_log_over_alpha_beta_minimal(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    maximum = g.maximum
    minimum = g.minimum
    return -mp.log(maximum) - mp.log(minimum) - mp.log(np.abs(mp.log_ratio(maximum, minimum))) - mp.log(2)


def _precise_of_one_group(
    mp: "rt.Precise",
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    return mp.loggamma(count) - count * mp.log(maximum) - log_excess


def _precise_of_one_group_2(
    mp: "rt.Precise",
    beta: rt.Value,
    count: rt.Value,
    log_offset: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return -count * mp.log(rt.total(weight, mp.exp(log_offset * beta)))


def _precise_over_beta_5(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_log_excess: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    summed_2 = sum(_precise_of_one_group_2(mp, beta, *group) for group in each_group_2)
    return log_beta * summed_count + summed_2 + summed_log_excess * beta


def precise_log_over_alpha_common_beta(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.maximum] for g in groups]
    each_group_2 = [[g.count, g.log_offset, g.weight] for g in groups]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    summed_log_excess = sum(g.log_excess for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    integral = mp.integrate(_precise_over_beta_5, 0, None, [each_group_2, summed_count, summed_log_excess])
    return integral + summed


def _precise_of_one_group_3(
    mp: "rt.Precise",
    beta: rt.Value,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
) -> rt.Value:
    return -count * mp.log(rt.total(all_weight, mp.exp(all_log_offset * beta)))


def _precise_over_beta_6(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_log_excess: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, beta, *group) for group in each_group_2)
    return log_beta * summed_count + summed_2 + summed_log_excess * beta


def precise_log_over_alpha_common_beta_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.maximum] for g in groups]
    each_group_2 = [[g.all_log_offset, g.all_weight, g.count] for g in groups]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    summed_log_excess = sum(g.log_excess for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    integral = mp.integrate(_precise_over_beta_6, 0, None, [each_group_2, summed_count, summed_log_excess])
    return integral + summed


def _precise_over_beta_7(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_alpha: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    maximum: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    part_1 = mp.log(maximum) - log_alpha
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(weight, mp.exp(log_offset * beta)) * mp.exp(part_1 * beta)
    )


def _precise_of_one_group_4(
    mp: "rt.Precise",
    log_alpha: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    log_offset: rt.Value,
    maximum: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_beta_7,
        0,
        None,
        [count, log_alpha, log_excess, log_offset, maximum, weight],
    )


def _precise_over_log_alpha(mp: "rt.Precise", at: rt.Point, each_group: rt.Value) -> rt.Value:
    log_alpha = at.value
    return sum(_precise_of_one_group_4(mp, log_alpha, *group) for group in each_group)


def precise_log_over_beta_common_alpha(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.log_offset, g.maximum, g.weight] for g in groups]
    summed = sum(g.count * mp.log(g.maximum) + g.log_excess for g in groups)
    marks = [mp.log(g.maximum) for g in groups]
    integral_2 = mp.integrate(_precise_over_log_alpha, None, None, [each_group], breaks=[marks])
    return integral_2 - summed


def _precise_over_beta_8(
    mp: "rt.Precise",
    at: rt.Point,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_alpha: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    part_1 = mp.log(maximum) - log_alpha
    return (
        count * log_beta
        + beta * (count * part_1 + log_excess)
        - rt.total(all_weight, mp.exp(all_log_offset * beta)) * mp.exp(part_1 * beta)
    )


def _precise_of_one_group_5(
    mp: "rt.Precise",
    log_alpha: rt.Value,
    all_log_offset: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_beta_8,
        0,
        None,
        [all_log_offset, all_weight, count, log_alpha, log_excess, maximum],
    )


def _precise_over_log_alpha_2(mp: "rt.Precise", at: rt.Point, each_group: rt.Value) -> rt.Value:
    log_alpha = at.value
    return sum(_precise_of_one_group_5(mp, log_alpha, *group) for group in each_group)


def precise_log_over_beta_common_alpha_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.all_log_offset, g.all_weight, g.count, g.log_excess, g.maximum] for g in groups]
    summed = sum(g.count * mp.log(g.maximum) + g.log_excess for g in groups)
    marks = [mp.log(g.maximum) for g in groups]
    integral_2 = mp.integrate(_precise_over_log_alpha_2, None, None, [each_group], breaks=[marks])
    return integral_2 - summed


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_BETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_beta, precise_log_over_beta, integrals=1),
        "censored": rt.Formula(log_over_beta_censored, precise_log_over_beta_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_beta, precise_log_prior_beta),
)

OVER_ALPHA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_alpha, precise_log_over_alpha),
        "censored": rt.Formula(log_over_alpha_censored, precise_log_over_alpha_censored),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_ALPHA_BETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_alpha_beta, precise_log_over_alpha_beta, integrals=1),
        "censored": rt.Formula(
            log_over_alpha_beta_censored,
            precise_log_over_alpha_beta_censored,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
    minimal=rt.Formula(log_over_alpha_beta_minimal, precise_log_over_alpha_beta_minimal),
)

OVER_ALPHA_COMMON_BETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_alpha_common_beta,
            precise_log_over_alpha_common_beta,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_alpha_common_beta_censored,
            precise_log_over_alpha_common_beta_censored,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_BETA_COMMON_ALPHA = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_beta_common_alpha,
            precise_log_over_beta_common_alpha,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_beta_common_alpha_censored,
            precise_log_over_beta_common_alpha_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="weibull",
    title="Weibull",
    parameters=(
        rt.Parameter("alpha", 0.0, rt.INFINITY, "alpha > 0", usual=1.37),
        rt.Parameter("beta", 0.0, rt.INFINITY, "beta > 0", usual=1.73),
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
            interest="alpha",
            known=(),
            factors={
                "alpha": "1/alpha",
                "beta": "1/beta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): OVER_BETA,
                (("alpha",), ()): OVER_ALPHA,
                (("alpha", "beta"), ()): OVER_ALPHA_BETA,
                (("alpha",), ("beta",)): OVER_ALPHA_COMMON_BETA,
                (("beta",), ("alpha",)): OVER_BETA_COMMON_ALPHA,
            },
        ),
        rt.Prior(
            interest="beta",
            known=(),
            factors={
                "beta": "1/beta",
                "alpha": "1/alpha",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): OVER_BETA,
                (("alpha",), ()): OVER_ALPHA,
                (("alpha", "beta"), ()): OVER_ALPHA_BETA,
                (("alpha",), ("beta",)): OVER_ALPHA_COMMON_BETA,
                (("beta",), ("alpha",)): OVER_BETA_COMMON_ALPHA,
            },
        ),
        rt.Prior(
            interest="beta",
            known=("alpha",),
            factors={
                "beta": "1/beta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): OVER_BETA,
            },
        ),
        rt.Prior(
            interest="alpha",
            known=("beta",),
            factors={
                "alpha": "1/alpha",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("alpha",), ()): OVER_ALPHA,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
