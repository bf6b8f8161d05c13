# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

c*k*x**(c - 1)*(x**c + 1)**(-k - 1)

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
    def log_x(self) -> rt.Value:
        return np.log(self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        return np.log(self.x)

    @cached_property
    def all_log_x(self) -> rt.Value:
        return np.log(self.all_x)


def log_density(x: rt.Value, c: rt.Value, k: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    log_of_x = np.log(x)
    part_1 = log_of_x * c
    part_2 = rt.log1pexp(part_1)
    return part_1 + np.log(c) + np.log(k) - log_of_x - part_2 * k - part_2


def log_survival(x: rt.Value, c: rt.Value, k: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return -k * rt.log1pexp(c * np.log(x))


def support(c: rt.Value, k: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, c: rt.Value, k: rt.Value) -> rt.Value:
    """log L^b = count*log(c) + count*log(k) - sum_log - k*sum(weight*log(exp(log_x*c) + 1)) -
    sum(weight*log(1 + exp(-log_x*c)))
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    part_1 = log_x * c
    return (
        count * np.log(c)
        + count * np.log(k)
        - sum_log
        - k * rt.total(weight, rt.log1pexp(part_1))
        - rt.total_log1pexp(weight, -part_1)
    )


def log_likelihood_censored(g: Censored, c: rt.Value, k: rt.Value) -> rt.Value:
    """log L^b = count*log(c) + count*log(k) - sum_log - k*sum(all_weight*log(exp(all_log_x*c) + 1)) -
    sum(weight*log(1 + exp(-log_x*c)))
    """
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    return (
        count * np.log(c)
        + count * np.log(k)
        - sum_log
        - k * rt.total(all_weight, rt.log1pexp(all_log_x * c))
        - rt.total_log1pexp(weight, -log_x * c)
    )


def log_over_k(g: Complete, c: rt.Value) -> rt.Value:
    """log m^b of one group, over k, with the prior 1/k.

    log m^b = count*log(c) - count*log(sum(weight*log(exp(log_x*c) + 1))) - sum_log - sum(weight*log(1 +
    exp(-log_x*c))) + loggamma(count)

    Removes k by gamma kernel.
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    part_1 = log_x * c
    return (
        count * np.log(c)
        + rt.loggamma(count)
        - count * rt.log_total(weight, rt.log_log1pexp(part_1))
        - sum_log
        - rt.total_log1pexp(weight, -part_1)
    )


def log_over_k_censored(g: Censored, c: rt.Value) -> rt.Value:
    """log m^b of one group, over k, with the prior 1/k.

    log m^b = count*log(c) - count*log(sum(all_weight*log(exp(all_log_x*c) + 1))) - sum_log -
    sum(weight*log(1 + exp(-log_x*c))) + loggamma(count)

    Removes k by gamma kernel.
    """
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    return (
        count * np.log(c)
        + rt.loggamma(count)
        - count * rt.log_total(all_weight, rt.log_log1pexp(all_log_x * c))
        - sum_log
        - rt.total_log1pexp(weight, -log_x * c)
    )


def _over_c(at: rt.Point, count: rt.Value, log_x: rt.Value, weight: rt.Value, k: rt.Value) -> rt.Value:
    """What `log_over_c` integrates over c."""
    c = at.value
    log_c = at.log_above
    part_1 = log_x * c
    return (
        log_c * (count + 1)
        - c
        - k * rt.total(weight, rt.log1pexp(part_1))
        - rt.total_log1pexp(weight, -part_1)
    )


def log_over_c(g: Complete, k: rt.Value) -> rt.Value:
    """log m^b of one group, over c, with the prior exp(-c).

    log m^b = count*log(k) - sum_log + log(integral over c from 0 to oo of exp(count*log(c) - c -
    k*sum(weight*log(exp(log_x*c) + 1)) - sum(weight*log(1 + exp(-log_x*c)))))

    Removes c by quadrature.
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(_over_c, 0, None, [count, log_x, weight, k])
    return count * np.log(k) + integral - sum_log


def _over_c_2(
    at: rt.Point,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    k: rt.Value,
) -> rt.Value:
    """What `log_over_c_censored` integrates over c."""
    c = at.value
    log_c = at.log_above
    return (
        log_c * (count + 1)
        - c
        - k * rt.total(all_weight, rt.log1pexp(all_log_x * c))
        - rt.total_log1pexp(weight, -log_x * c)
    )


def log_over_c_censored(g: Censored, k: rt.Value) -> rt.Value:
    """log m^b of one group, over c, with the prior exp(-c).

    log m^b = count*log(k) - sum_log + log(integral over c from 0 to oo of exp(count*log(c) - c -
    k*sum(all_weight*log(exp(all_log_x*c) + 1)) - sum(weight*log(1 + exp(-log_x*c)))))

    Removes c by quadrature.
    """
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(_over_c_2, 0, None, [all_log_x, all_weight, count, log_x, weight, k])
    return count * np.log(k) + integral - sum_log


def log_prior_c(at: rt.Point, k: rt.Value) -> rt.Value:
    """The prior's part of an integrand over c."""
    c = at.value
    log_c = at.log_above
    return log_c - c


def _over_c_3(at: rt.Point, count: rt.Value, log_x: rt.Value, weight: rt.Value) -> rt.Value:
    """What `log_over_c_k` integrates over c."""
    c = at.value
    log_c = at.log_above
    part_1 = log_x * c
    return (
        log_c * (count + 1)
        - count * rt.log_total(weight, rt.log_log1pexp(part_1))
        - c
        - rt.total_log1pexp(weight, -part_1)
    )


def log_over_c_k(g: Complete) -> rt.Value:
    """log m^b of one group, over c, k, with the prior exp(-c)/k.

    log m^b = -sum_log + log(integral over c from 0 to oo of exp(count*log(c) -
    count*log(sum(weight*log(exp(log_x*c) + 1))) - c - sum(weight*log(1 + exp(-log_x*c))))) +
    loggamma(count)

    Removes k by gamma kernel; c by quadrature.
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(_over_c_3, 0, None, [count, log_x, weight])
    return integral + rt.loggamma(count) - sum_log


def _over_c_4(
    at: rt.Point,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_c_k_censored` integrates over c."""
    c = at.value
    log_c = at.log_above
    return (
        log_c * (count + 1)
        - count * rt.log_total(all_weight, rt.log_log1pexp(all_log_x * c))
        - c
        - rt.total_log1pexp(weight, -log_x * c)
    )


def log_over_c_k_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over c, k, with the prior exp(-c)/k.

    log m^b = -sum_log + log(integral over c from 0 to oo of exp(count*log(c) -
    count*log(sum(all_weight*log(exp(all_log_x*c) + 1))) - c - sum(weight*log(1 + exp(-log_x*c))))) +
    loggamma(count)

    Removes k by gamma kernel; c by quadrature.
    """
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(_over_c_4, 0, None, [all_log_x, all_weight, count, log_x, weight])
    return integral + rt.loggamma(count) - sum_log


def _of_one_group(k: rt.Value, count: rt.Value, log_x: rt.Value, weight: rt.Value) -> rt.Value:
    """One group's term in `log_over_c_common_k`."""
    return rt.integrate(_over_c, 0, None, [count, log_x, weight, k])


def _over_k(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_c_common_k` integrates over k."""
    k = at.value
    log_k = at.log_above
    summed = sum(_of_one_group(k, *group) for group in each_group)
    return log_k * summed_count + summed


def log_over_c_common_k(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over c in each and a common k, with the prior exp(-c)/k.

    log m^b = -sum_over_groups(sum_log) + log(integral over k from 0 to oo of
    exp(sum_over_groups(count)*log(k) + sum_over_groups(log(integral over c from 0 to oo of
    exp(count*log(c) - c - k*sum(weight*log(exp(log_x*c) + 1)) - sum(weight*log(1 + exp(-log_x*c)))))) -
    log(k)))

    Removes c by quadrature; k by quadrature.
    """
    each_group = [[g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_k, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _of_one_group_2(
    k: rt.Value,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_c_common_k_censored`."""
    return rt.integrate(_over_c_2, 0, None, [all_log_x, all_weight, count, log_x, weight, k])


def _over_k_2(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_c_common_k_censored` integrates over k."""
    k = at.value
    log_k = at.log_above
    summed = sum(_of_one_group_2(k, *group) for group in each_group)
    return log_k * summed_count + summed


def log_over_c_common_k_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over c in each and a common k, with the prior exp(-c)/k.

    log m^b = -sum_over_groups(sum_log) + log(integral over k from 0 to oo of
    exp(sum_over_groups(count)*log(k) + sum_over_groups(log(integral over c from 0 to oo of
    exp(count*log(c) - c - k*sum(all_weight*log(exp(all_log_x*c) + 1)) - sum(weight*log(1 +
    exp(-log_x*c)))))) - log(k)))

    Removes c by quadrature; k by quadrature.
    """
    each_group = [[g.all_log_x, g.all_weight, g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_k_2, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _of_one_group_3(c: rt.Value, count: rt.Value, log_x: rt.Value, weight: rt.Value) -> rt.Value:
    """One group's term in `log_over_k_common_c`."""
    part_1 = log_x * c
    return -count * rt.log_total(weight, rt.log_log1pexp(part_1)) - rt.total(weight, rt.log1pexp(-part_1))


def _over_c_5(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_k_common_c` integrates over c."""
    c = at.value
    log_c = at.log_above
    summed_2 = sum(_of_one_group_3(c, *group) for group in each_group)
    return log_c * (summed_count + 1) + summed_2 - c


def log_over_k_common_c(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over k in each and a common c, with the prior exp(-c)/k.

    log m^b = sum_over_groups(-sum_log + loggamma(count)) + log(integral over c from 0 to oo of exp(-c +
    sum_over_groups(count)*log(c) + sum_over_groups(-count*log(sum(weight*log(exp(log_x*c) + 1))) -
    sum(weight*log(1 + exp(-log_x*c))))))

    Removes k by gamma kernel; c by quadrature.
    """
    each_group = [[g.count, g.log_x, g.weight] for g in groups]
    summed = sum(rt.loggamma(g.count) - g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = rt.integrate(_over_c_5, 0, None, [each_group, summed_count])
    return integral + summed


def _of_one_group_4(
    c: rt.Value,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_k_common_c_censored`."""
    return (
        -count * rt.log_total(all_weight, rt.log_log1pexp(all_log_x * c))
        - rt.total(weight, rt.log1pexp(-log_x * c))
    )


def _over_c_6(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_k_common_c_censored` integrates over c."""
    c = at.value
    log_c = at.log_above
    summed_2 = sum(_of_one_group_4(c, *group) for group in each_group)
    return log_c * (summed_count + 1) + summed_2 - c


def log_over_k_common_c_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over k in each and a common c, with the prior exp(-c)/k.

    log m^b = sum_over_groups(-sum_log + loggamma(count)) + log(integral over c from 0 to oo of exp(-c +
    sum_over_groups(count)*log(c) + sum_over_groups(-count*log(sum(all_weight*log(exp(all_log_x*c) +
    1))) - sum(weight*log(1 + exp(-log_x*c))))))

    Removes k by gamma kernel; c by quadrature.
    """
    each_group = [[g.all_log_x, g.all_weight, g.count, g.log_x, g.weight] for g in groups]
    summed = sum(rt.loggamma(g.count) - g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = rt.integrate(_over_c_6, 0, None, [each_group, summed_count])
    return integral + summed


def log_prior_mass_c(c: rt.Value, k: rt.Value) -> rt.Value:
    """The log of the integral of exp(-c)."""
    return 0


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.x)

    @cached_property
    def all_log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.all_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, c: rt.Value, k: rt.Value) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    part_1 = log_x * c
    return (
        count * mp.log(c)
        + count * mp.log(k)
        - sum_log
        - k * rt.total(weight, mp.log1pexp(part_1))
        - mp.total_log1pexp(weight, -part_1)
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    c: rt.Value,
    k: rt.Value,
) -> rt.Value:
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    return (
        count * mp.log(c)
        + count * mp.log(k)
        - sum_log
        - k * rt.total(all_weight, mp.log1pexp(all_log_x * c))
        - mp.total_log1pexp(weight, -log_x * c)
    )


def precise_log_over_k(mp: "rt.Precise", g: PreciseComplete, c: rt.Value) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    part_1 = log_x * c
    return (
        count * mp.log(c)
        + mp.loggamma(count)
        - count * mp.log_total(weight, mp.log_log1pexp(part_1))
        - sum_log
        - mp.total_log1pexp(weight, -part_1)
    )


def precise_log_over_k_censored(mp: "rt.Precise", g: PreciseCensored, c: rt.Value) -> rt.Value:
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    return (
        count * mp.log(c)
        + mp.loggamma(count)
        - count * mp.log_total(all_weight, mp.log_log1pexp(all_log_x * c))
        - sum_log
        - mp.total_log1pexp(weight, -log_x * c)
    )


def _precise_over_c(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    k: rt.Value,
) -> rt.Value:
    c = at.value
    log_c = at.log_above
    part_1 = log_x * c
    return (
        log_c * (count + 1)
        - c
        - k * rt.total(weight, mp.log1pexp(part_1))
        - mp.total_log1pexp(weight, -part_1)
    )


def precise_log_over_c(mp: "rt.Precise", g: PreciseComplete, k: rt.Value) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(_precise_over_c, 0, None, [count, log_x, weight, k])
    return count * mp.log(k) + integral - sum_log


def _precise_over_c_2(
    mp: "rt.Precise",
    at: rt.Point,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    k: rt.Value,
) -> rt.Value:
    c = at.value
    log_c = at.log_above
    return (
        log_c * (count + 1)
        - c
        - k * rt.total(all_weight, mp.log1pexp(all_log_x * c))
        - mp.total_log1pexp(weight, -log_x * c)
    )


def precise_log_over_c_censored(mp: "rt.Precise", g: PreciseCensored, k: rt.Value) -> rt.Value:
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(_precise_over_c_2, 0, None, [all_log_x, all_weight, count, log_x, weight, k])
    return count * mp.log(k) + integral - sum_log


def precise_log_prior_c(mp: "rt.Precise", at: rt.Point, k: rt.Value) -> rt.Value:
    c = at.value
    log_c = at.log_above
    return log_c - c


def _precise_over_c_3(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    c = at.value
    log_c = at.log_above
    part_1 = log_x * c
    return (
        log_c * (count + 1)
        - count * mp.log_total(weight, mp.log_log1pexp(part_1))
        - c
        - mp.total_log1pexp(weight, -part_1)
    )


def precise_log_over_c_k(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(_precise_over_c_3, 0, None, [count, log_x, weight])
    return integral + mp.loggamma(count) - sum_log


def _precise_over_c_4(
    mp: "rt.Precise",
    at: rt.Point,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    c = at.value
    log_c = at.log_above
    return (
        log_c * (count + 1)
        - count * mp.log_total(all_weight, mp.log_log1pexp(all_log_x * c))
        - c
        - mp.total_log1pexp(weight, -log_x * c)
    )


def precise_log_over_c_k_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_log_x = g.all_log_x
    all_weight = g.all_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(_precise_over_c_4, 0, None, [all_log_x, all_weight, count, log_x, weight])
    return integral + mp.loggamma(count) - sum_log


def _precise_of_one_group(
    mp: "rt.Precise",
    k: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_c, 0, None, [count, log_x, weight, k])


def _precise_over_k(mp: "rt.Precise", at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    k = at.value
    log_k = at.log_above
    summed = sum(_precise_of_one_group(mp, k, *group) for group in each_group)
    return log_k * summed_count + summed


def precise_log_over_c_common_k(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_k, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _precise_of_one_group_2(
    mp: "rt.Precise",
    k: rt.Value,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_c_2, 0, None, [all_log_x, all_weight, count, log_x, weight, k])


def _precise_over_k_2(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    k = at.value
    log_k = at.log_above
    summed = sum(_precise_of_one_group_2(mp, k, *group) for group in each_group)
    return log_k * summed_count + summed


def precise_log_over_c_common_k_censored(mp: "rt.Precise", groups: Sequence[PreciseCensored]) -> rt.Value:
    each_group = [[g.all_log_x, g.all_weight, g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_k_2, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _precise_of_one_group_3(
    mp: "rt.Precise",
    c: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    part_1 = log_x * c
    return -count * mp.log_total(weight, mp.log_log1pexp(part_1)) - rt.total(weight, mp.log1pexp(-part_1))


def _precise_over_c_5(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    c = at.value
    log_c = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, c, *group) for group in each_group)
    return log_c * (summed_count + 1) + summed_2 - c


def precise_log_over_k_common_c(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_x, g.weight] for g in groups]
    summed = sum(mp.loggamma(g.count) - g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_c_5, 0, None, [each_group, summed_count])
    return integral + summed


def _precise_of_one_group_4(
    mp: "rt.Precise",
    c: rt.Value,
    all_log_x: rt.Value,
    all_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return (
        -count * mp.log_total(all_weight, mp.log_log1pexp(all_log_x * c))
        - rt.total(weight, mp.log1pexp(-log_x * c))
    )


def _precise_over_c_6(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    c = at.value
    log_c = at.log_above
    summed_2 = sum(_precise_of_one_group_4(mp, c, *group) for group in each_group)
    return log_c * (summed_count + 1) + summed_2 - c


def precise_log_over_k_common_c_censored(mp: "rt.Precise", groups: Sequence[PreciseCensored]) -> rt.Value:
    each_group = [[g.all_log_x, g.all_weight, g.count, g.log_x, g.weight] for g in groups]
    summed = sum(mp.loggamma(g.count) - g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_c_6, 0, None, [each_group, summed_count])
    return integral + summed


def precise_log_prior_mass_c(mp: "rt.Precise", c: rt.Value, k: rt.Value) -> rt.Value:
    return 0


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_K = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_k, precise_log_over_k),
        "censored": rt.Formula(log_over_k_censored, precise_log_over_k_censored),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_C = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_c, precise_log_over_c, integrals=1),
        "censored": rt.Formula(log_over_c_censored, precise_log_over_c_censored, integrals=1),
    },
    needs=rt.Needs(each=0, extra=0),
    log_prior=rt.Formula(log_prior_c, precise_log_prior_c),
)

OVER_C_K = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_c_k, precise_log_over_c_k, integrals=1),
        "censored": rt.Formula(log_over_c_k_censored, precise_log_over_c_k_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_C_COMMON_K = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_c_common_k, precise_log_over_c_common_k, integrals=2),
        "censored": rt.Formula(
            log_over_c_common_k_censored,
            precise_log_over_c_common_k_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=0, extra=1),
)

OVER_K_COMMON_C = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_k_common_c, precise_log_over_k_common_c, integrals=1),
        "censored": rt.Formula(
            log_over_k_common_c_censored,
            precise_log_over_k_common_c_censored,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="burr",
    title="burr",
    parameters=(
        rt.Parameter("c", 0.0, rt.INFINITY, "c > 0", usual=1.37),
        rt.Parameter("k", 0.0, rt.INFINITY, "k > 0", usual=1.73),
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
            interest="c",
            known=(),
            factors={
                "c": "exp(-c)",
                "k": "1/k",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("k",), ()): OVER_K,
                (("c",), ()): OVER_C,
                (("c", "k"), ()): OVER_C_K,
                (("c",), ("k",)): OVER_C_COMMON_K,
                (("k",), ("c",)): OVER_K_COMMON_C,
            },
            masses={
                "c": rt.Formula(log_prior_mass_c, precise_log_prior_mass_c),
            },
        ),
        rt.Prior(
            interest="k",
            known=(),
            factors={
                "k": "1/k",
                "c": "exp(-c)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("k",), ()): OVER_K,
                (("c",), ()): OVER_C,
                (("c", "k"), ()): OVER_C_K,
                (("c",), ("k",)): OVER_C_COMMON_K,
                (("k",), ("c",)): OVER_K_COMMON_C,
            },
            masses={
                "c": rt.Formula(log_prior_mass_c, precise_log_prior_mass_c),
            },
        ),
        rt.Prior(
            interest="k",
            known=("c",),
            factors={
                "k": "1/k",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("k",), ()): OVER_K,
            },
        ),
        rt.Prior(
            interest="c",
            known=("k",),
            factors={
                "c": "exp(-c)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("c",), ()): OVER_C,
            },
            masses={
                "c": rt.Formula(log_prior_mass_c, precise_log_prior_mass_c),
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
