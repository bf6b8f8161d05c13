# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

a*x**(a - 1)/theta**a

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
    def censored_log_x(self) -> rt.Value:
        return np.log(self.censored_x)


def log_density(x: rt.Value, a: rt.Value, theta: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return a * rt.log_ratio(x, theta) + np.log(a) - np.log(x)


def log_survival(x: rt.Value, a: rt.Value, theta: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log1mexp(a * rt.log_ratio(theta, x))


def support(a: rt.Value, theta: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, theta)


def log_likelihood(g: Complete, a: rt.Value, theta: rt.Value) -> rt.Value:
    """log L^b = count*a*log(maximum) - count*a*log(theta) - count*log(maximum) + count*log(a) +
    log_excess*a - log_excess
    """
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    return (
        count * a * rt.log_ratio(maximum, theta)
        + count * np.log(a)
        + log_excess * a
        - count * np.log(maximum)
        - log_excess
    )


def log_likelihood_censored(g: Censored, a: rt.Value, theta: rt.Value) -> rt.Value:
    """log L^b = count*a*log(maximum) - count*a*log(theta) - count*log(maximum) + count*log(a) +
    log_excess*a - log_excess + sum(censored_weight*log(1 - exp(-a*(-censored_log_x + log(theta)))))
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    return (
        count * a * rt.log_ratio(maximum, theta)
        + count * np.log(a)
        + log_excess * a
        + rt.total(censored_weight, rt.log1mexp(a * (np.log(theta) - censored_log_x)))
        - count * np.log(maximum)
        - log_excess
    )


def log_over_theta(g: Complete, a: rt.Value) -> rt.Value:
    """log m^b of one group, over theta, with the prior 1/theta.

    log m^b = -count*log(maximum) + count*log(a) + log_excess*a - log_excess - log(count) - log(a)

    Removes theta by bounded exponential.
    """
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    log_of_a = np.log(a)
    return count * log_of_a + log_excess * a - count * np.log(maximum) - log_excess - log_of_a - np.log(count)


def _over_log_theta(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    a: rt.Value,
) -> rt.Value:
    """What `log_over_theta_censored` integrates over log_theta."""
    log_theta = at.value
    log_above_log_theta = at.log_above
    return (
        log_above_log_theta
        + rt.total(censored_weight, rt.log1mexp(a * (log_theta - censored_log_x)))
        - count * log_theta * a
    )


def log_over_theta_censored(g: Censored, a: rt.Value) -> rt.Value:
    """log m^b of one group, over theta, with the prior 1/theta.

    log m^b = count*a*log(maximum) - count*log(maximum) + count*log(a) + log_excess*a - log_excess +
    log(integral over theta from maximum to oo of exp(-count*a*log(theta) + sum(censored_weight*log(1 -
    exp(-a*(-censored_log_x + log(theta))))) - log(theta)))

    Removes theta by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = rt.integrate(
        _over_log_theta,
        np.log(maximum),
        None,
        [censored_log_x, censored_weight, count, a],
        breaks=[censored_log_x],
    )
    part_1 = count * np.log(maximum)
    return count * np.log(a) + integral + log_excess * a + part_1 * a - log_excess - part_1


def log_over_a(g: Complete, theta: rt.Value) -> rt.Value:
    """log m^b of one group, over a, with the prior 1/a.

    log m^b = -count*log(maximum) - count*log(-count*log(maximum) + count*log(theta) - log_excess) -
    log_excess + loggamma(count)

    Removes a by gamma kernel. Finite where -count*log(maximum) + count*log(theta) - log_excess > 0.
    """
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    part_1 = count * np.log(maximum) + log_excess
    part_2 = count * np.log(theta) - part_1
    value = rt.loggamma(count) - count * np.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def _over_a(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
    theta: rt.Value,
) -> rt.Value:
    """What `log_over_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    return (
        count * log_a
        + a * (count * rt.log_ratio(maximum, theta) + log_excess)
        + rt.total(censored_weight, rt.log1mexp(a * (np.log(theta) - censored_log_x)))
    )


def log_over_a_censored(g: Censored, theta: rt.Value) -> rt.Value:
    """log m^b of one group, over a, with the prior 1/a.

    log m^b = -count*log(maximum) - log_excess + log(integral over a from 0 to oo of
    exp(count*a*log(maximum) - count*a*log(theta) + count*log(a) + log_excess*a +
    sum(censored_weight*log(1 - exp(-a*(-censored_log_x + log(theta))))) - log(a)))

    Removes a by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = rt.integrate(
        _over_a,
        0,
        None,
        [censored_log_x, censored_weight, count, log_excess, maximum, theta],
    )
    return integral - count * np.log(maximum) - log_excess


def log_over_a_theta(g: Complete) -> rt.Value:
    """log m^b of one group, over a, theta, with the prior 1/(a*theta).

    log m^b = -count*log(-log_excess) - count*log(maximum) - log_excess - log(count) + log(-log_excess)
    + loggamma(count - 1)

    Removes theta by bounded exponential; a by gamma kernel. Finite where count - 1 > 0 and -log_excess
    > 0.
    """
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    part_1 = np.log(-log_excess)
    value = (
        part_1
        + rt.loggamma(count - 1)
        - count * part_1
        - count * np.log(maximum)
        - log_excess
        - np.log(count)
    )
    return rt.diverges_unless(value, -log_excess, counts=[count - 1])


def _over_a_2(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """What `log_over_a_theta_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    integral = rt.integrate(
        _over_log_theta,
        np.log(maximum),
        None,
        [censored_log_x, censored_weight, count, a],
        breaks=[censored_log_x],
    )
    return count * log_a + integral + a * (count * np.log(maximum) + log_excess)


def log_over_a_theta_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over a, theta, with the prior 1/(a*theta).

    log m^b = -count*log(maximum) - log_excess + log(integral over a from 0 to oo of
    exp(count*a*log(maximum) + count*log(a) + log_excess*a + log(integral over theta from maximum to oo
    of exp(-count*a*log(theta) + sum(censored_weight*log(1 - exp(-a*(-censored_log_x + log(theta))))) -
    log(theta))) - log(a)))

    Removes theta by quadrature; a by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral_2 = rt.integrate(
        _over_a_2,
        0,
        None,
        [censored_log_x, censored_weight, count, log_excess, maximum],
    )
    return integral_2 - count * np.log(maximum) - log_excess


def _of_one_group(count: rt.Value, log_excess: rt.Value, maximum: rt.Value) -> rt.Value:
    """One group's term in `log_over_a_common_theta`."""
    return rt.loggamma(count) - count * np.log(maximum) - log_excess


def _of_one_group_2(
    greatest_maximum: rt.Value,
    log_above_log_theta: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_a_common_theta`."""
    part_2 = rt.margin(greatest_maximum, np.log(maximum)) + np.exp(log_above_log_theta)
    part_1 = count * part_2 - log_excess
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_log_theta_2(at: rt.Point, each_group_2: rt.Value, greatest_maximum: rt.Value) -> rt.Value:
    """What `log_over_a_common_theta` integrates over log_theta."""
    log_above_log_theta = at.log_above
    summed_2 = sum(_of_one_group_2(greatest_maximum, log_above_log_theta, *group) for group in each_group_2)
    return log_above_log_theta + summed_2


def log_over_a_common_theta(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over a in each and a common theta, with the prior 1/(a*theta).

    log m^b = sum_over_groups(-count*log(maximum) - log_excess + loggamma(count)) + log(integral over
    theta from max_over_groups(maximum) to oo of exp(sum_over_groups((-count*log(-count*log(maximum) +
    count*log(theta) - log_excess))) - log(theta)))

    Removes a by gamma kernel; theta by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.maximum] for g in groups]
    each_group_2 = [[g.count, g.log_excess, g.maximum] for g in groups]
    summed = sum(_of_one_group(*group) for group in each_group)
    marks = [np.log(g.maximum) for g in groups]
    greatest_maximum = rt.greatest([np.log(g.maximum) for g in groups])
    integral = rt.integrate(
        _over_log_theta_2,
        greatest_maximum,
        None,
        [each_group_2, greatest_maximum],
        breaks=[marks],
    )
    return integral + summed


def _over_a_3(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    greatest_maximum: rt.Value,
    log_above_log_theta: rt.Value,
    log_excess: rt.Value,
    log_theta: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """What `log_over_a_common_theta_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    part_1 = -rt.margin(greatest_maximum, np.log(maximum)) - np.exp(log_above_log_theta)
    part_2 = count * part_1 + log_excess
    return (
        count * log_a
        + part_2 * a
        + rt.total(censored_weight, rt.log1mexp(a * (log_theta - censored_log_x)))
    )


def _of_one_group_3(
    greatest_maximum: rt.Value,
    log_above_log_theta: rt.Value,
    log_theta: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_a_common_theta_censored`."""
    return rt.integrate(
        _over_a_3,
        0,
        None,
        [censored_log_x, censored_weight, count, greatest_maximum, log_above_log_theta, log_excess,
            log_theta, maximum],
    )


def _over_log_theta_3(at: rt.Point, each_group: rt.Value, greatest_maximum: rt.Value) -> rt.Value:
    """What `log_over_a_common_theta_censored` integrates over log_theta."""
    log_theta = at.value
    log_above_log_theta = at.log_above
    summed_2 = sum(
        _of_one_group_3(greatest_maximum, log_above_log_theta, log_theta, *group) for group in each_group
    )
    return log_above_log_theta + summed_2


def log_over_a_common_theta_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over a in each and a common theta, with the prior 1/(a*theta).

    log m^b = -sum_over_groups(count*log(maximum) + log_excess) + log(integral over theta from
    max_over_groups(maximum) to oo of exp(sum_over_groups(log(integral over a from 0 to oo of
    exp(count*a*log(maximum) - count*a*log(theta) + count*log(a) + log_excess*a +
    sum(censored_weight*log(1 - exp(-a*(-censored_log_x + log(theta))))) - log(a)))) - log(theta)))

    Removes a by quadrature; theta by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.log_excess, g.maximum] for g in groups]
    summed = sum(g.count * np.log(g.maximum) + g.log_excess for g in groups)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [np.log(g.maximum) for g in groups]
    greatest_maximum = rt.greatest([np.log(g.maximum) for g in groups])
    integral_2 = rt.integrate(
        _over_log_theta_3,
        greatest_maximum,
        None,
        [each_group, greatest_maximum],
        breaks=[marks, marks_2],
    )
    return integral_2 - summed


def log_over_theta_common_a(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over theta in each and a common a, with the prior 1/(a*theta).

    log m^b = -sum_over_groups(count - 1)*log(-sum_over_groups(log_excess)) -
    sum_over_groups(count*log(maximum) + log_excess + log(count)) + loggamma(sum_over_groups(count - 1))

    Removes theta by bounded exponential; a by gamma kernel. Finite where sum_over_groups(count - 1) > 0
    and -sum_over_groups(log_excess) > 0.
    """
    summed = sum(g.count * np.log(g.maximum) + g.log_excess + np.log(g.count) for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    value = rt.loggamma(summed_count) - summed - summed_count * np.log(-summed_log_excess)
    return rt.diverges_unless(value, -summed_log_excess, counts=[summed_count])


def _of_one_group_4(
    a: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_theta_common_a_censored`."""
    return rt.integrate(
        _over_log_theta,
        np.log(maximum),
        None,
        [censored_log_x, censored_weight, count, a],
        breaks=[censored_log_x],
    )


def _over_a_4(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_theta_common_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    summed_2 = sum(_of_one_group_4(a, *group) for group in each_group)
    return log_a * summed_count + summed * a + summed_2


def log_over_theta_common_a_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over theta in each and a common a, with the prior 1/(a*theta).

    log m^b = -sum_over_groups(count*log(maximum) + log_excess) + log(integral over a from 0 to oo of
    exp(a*sum_over_groups(count*log(maximum) + log_excess) + sum_over_groups(count)*log(a) +
    sum_over_groups(log(integral over theta from maximum to oo of exp(-count*a*log(theta) +
    sum(censored_weight*log(1 - exp(-a*(-censored_log_x + log(theta))))) - log(theta)))) - log(a)))

    Removes theta by quadrature; a by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.maximum] for g in groups]
    summed = sum(g.count * np.log(g.maximum) + g.log_excess for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_a_4, 0, None, [each_group, summed, summed_count])
    return integral_2 - summed


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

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
    def censored_log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.censored_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, a: rt.Value, theta: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    return (
        count * a * mp.log_ratio(maximum, theta)
        + count * mp.log(a)
        + log_excess * a
        - count * mp.log(maximum)
        - log_excess
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    a: rt.Value,
    theta: rt.Value,
) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    return (
        count * a * mp.log_ratio(maximum, theta)
        + count * mp.log(a)
        + log_excess * a
        + rt.total(censored_weight, mp.log1mexp(a * (mp.log(theta) - censored_log_x)))
        - count * mp.log(maximum)
        - log_excess
    )


def precise_log_over_theta(mp: "rt.Precise", g: PreciseComplete, a: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    log_of_a = mp.log(a)
    return count * log_of_a + log_excess * a - count * mp.log(maximum) - log_excess - log_of_a - mp.log(count)


def _precise_over_log_theta(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    a: rt.Value,
) -> rt.Value:
    log_theta = at.value
    log_above_log_theta = at.log_above
    return (
        log_above_log_theta
        + rt.total(censored_weight, mp.log1mexp(a * (log_theta - censored_log_x)))
        - count * log_theta * a
    )


def precise_log_over_theta_censored(mp: "rt.Precise", g: PreciseCensored, a: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = mp.integrate(
        _precise_over_log_theta,
        mp.log(maximum),
        None,
        [censored_log_x, censored_weight, count, a],
        breaks=[censored_log_x],
    )
    part_1 = count * mp.log(maximum)
    return count * mp.log(a) + integral + log_excess * a + part_1 * a - log_excess - part_1


def precise_log_over_a(mp: "rt.Precise", g: PreciseComplete, theta: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    part_1 = count * mp.log(maximum) + log_excess
    part_2 = count * mp.log(theta) - part_1
    value = mp.loggamma(count) - count * mp.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def _precise_over_a(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
    theta: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    return (
        count * log_a
        + a * (count * mp.log_ratio(maximum, theta) + log_excess)
        + rt.total(censored_weight, mp.log1mexp(a * (mp.log(theta) - censored_log_x)))
    )


def precise_log_over_a_censored(mp: "rt.Precise", g: PreciseCensored, theta: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral = mp.integrate(
        _precise_over_a,
        0,
        None,
        [censored_log_x, censored_weight, count, log_excess, maximum, theta],
    )
    return integral - count * mp.log(maximum) - log_excess


def precise_log_over_a_theta(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    part_1 = mp.log(-log_excess)
    value = (
        part_1
        + mp.loggamma(count - 1)
        - count * part_1
        - count * mp.log(maximum)
        - log_excess
        - mp.log(count)
    )
    return rt.diverges_unless(value, -log_excess, counts=[count - 1])


def _precise_over_a_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    integral = mp.integrate(
        _precise_over_log_theta,
        mp.log(maximum),
        None,
        [censored_log_x, censored_weight, count, a],
        breaks=[censored_log_x],
    )
    return count * log_a + integral + a * (count * mp.log(maximum) + log_excess)


def precise_log_over_a_theta_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_excess = g.log_excess
    maximum = g.maximum
    integral_2 = mp.integrate(
        _precise_over_a_2,
        0,
        None,
        [censored_log_x, censored_weight, count, log_excess, maximum],
    )
    return integral_2 - count * mp.log(maximum) - log_excess


def _precise_of_one_group(
    mp: "rt.Precise",
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    return mp.loggamma(count) - count * mp.log(maximum) - log_excess


def _precise_of_one_group_2(
    mp: "rt.Precise",
    greatest_maximum: rt.Value,
    log_above_log_theta: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    part_2 = rt.margin(greatest_maximum, mp.log(maximum)) + mp.exp(log_above_log_theta)
    part_1 = count * part_2 - log_excess
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_log_theta_2(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    greatest_maximum: rt.Value,
) -> rt.Value:
    log_above_log_theta = at.log_above
    summed_2 = sum(
        _precise_of_one_group_2(mp, greatest_maximum, log_above_log_theta, *group) for group in each_group_2
    )
    return log_above_log_theta + summed_2


def precise_log_over_a_common_theta(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.maximum] for g in groups]
    each_group_2 = [[g.count, g.log_excess, g.maximum] for g in groups]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    marks = [mp.log(g.maximum) for g in groups]
    greatest_maximum = rt.greatest([mp.log(g.maximum) for g in groups])
    integral = mp.integrate(
        _precise_over_log_theta_2,
        greatest_maximum,
        None,
        [each_group_2, greatest_maximum],
        breaks=[marks],
    )
    return integral + summed


def _precise_over_a_3(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    greatest_maximum: rt.Value,
    log_above_log_theta: rt.Value,
    log_excess: rt.Value,
    log_theta: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    part_1 = -rt.margin(greatest_maximum, mp.log(maximum)) - mp.exp(log_above_log_theta)
    part_2 = count * part_1 + log_excess
    return (
        count * log_a
        + part_2 * a
        + rt.total(censored_weight, mp.log1mexp(a * (log_theta - censored_log_x)))
    )


def _precise_of_one_group_3(
    mp: "rt.Precise",
    greatest_maximum: rt.Value,
    log_above_log_theta: rt.Value,
    log_theta: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_a_3,
        0,
        None,
        [censored_log_x, censored_weight, count, greatest_maximum, log_above_log_theta, log_excess,
            log_theta, maximum],
    )


def _precise_over_log_theta_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    greatest_maximum: rt.Value,
) -> rt.Value:
    log_theta = at.value
    log_above_log_theta = at.log_above
    summed_2 = sum(
        _precise_of_one_group_3(mp, greatest_maximum, log_above_log_theta, log_theta, *group)
            for group in each_group
    )
    return log_above_log_theta + summed_2


def precise_log_over_a_common_theta_censored(mp: "rt.Precise", groups: Sequence[PreciseCensored]) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.log_excess, g.maximum] for g in groups]
    summed = sum(g.count * mp.log(g.maximum) + g.log_excess for g in groups)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [mp.log(g.maximum) for g in groups]
    greatest_maximum = rt.greatest([mp.log(g.maximum) for g in groups])
    integral_2 = mp.integrate(
        _precise_over_log_theta_3,
        greatest_maximum,
        None,
        [each_group, greatest_maximum],
        breaks=[marks, marks_2],
    )
    return integral_2 - summed


def precise_log_over_theta_common_a(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    summed = sum(g.count * mp.log(g.maximum) + g.log_excess + mp.log(g.count) for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    value = mp.loggamma(summed_count) - summed - summed_count * mp.log(-summed_log_excess)
    return rt.diverges_unless(value, -summed_log_excess, counts=[summed_count])


def _precise_of_one_group_4(
    mp: "rt.Precise",
    a: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    maximum: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_log_theta,
        mp.log(maximum),
        None,
        [censored_log_x, censored_weight, count, a],
        breaks=[censored_log_x],
    )


def _precise_over_a_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    summed_2 = sum(_precise_of_one_group_4(mp, a, *group) for group in each_group)
    return log_a * summed_count + summed * a + summed_2


def precise_log_over_theta_common_a_censored(mp: "rt.Precise", groups: Sequence[PreciseCensored]) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.maximum] for g in groups]
    summed = sum(g.count * mp.log(g.maximum) + g.log_excess for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_a_4, 0, None, [each_group, summed, summed_count])
    return integral_2 - summed


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_THETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_theta, precise_log_over_theta),
        "censored": rt.Formula(log_over_theta_censored, precise_log_over_theta_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_A = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a, precise_log_over_a),
        "censored": rt.Formula(log_over_a_censored, precise_log_over_a_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_A_THETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a_theta, precise_log_over_a_theta),
        "censored": rt.Formula(
            log_over_a_theta_censored,
            precise_log_over_a_theta_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_A_COMMON_THETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a_common_theta, precise_log_over_a_common_theta, integrals=1),
        "censored": rt.Formula(
            log_over_a_common_theta_censored,
            precise_log_over_a_common_theta_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_THETA_COMMON_A = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_theta_common_a, precise_log_over_theta_common_a),
        "censored": rt.Formula(
            log_over_theta_common_a_censored,
            precise_log_over_theta_common_a_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="power_function",
    title="power_function",
    parameters=(
        rt.Parameter("a", 0.0, rt.INFINITY, "a > 0", usual=1.37),
        rt.Parameter("theta", 0.0, rt.INFINITY, "theta > 0", usual=1.73),
    ),
    support=rt.Support(
        support,
        "0 < x <= theta",
        includes_lower=False,
        includes_upper=True,
        discrete=False,
    ),
    regular=False,
    density=log_density,
    survival=log_survival,
    statistics={
        "complete": (Complete, PreciseComplete),
        "censored": (Censored, PreciseCensored),
    },
    priors=(
        rt.Prior(
            interest="a",
            known=(),
            factors={
                "a": "1/a",
                "theta": "1/theta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("theta",), ()): OVER_THETA,
                (("a",), ()): OVER_A,
                (("a", "theta"), ()): OVER_A_THETA,
                (("a",), ("theta",)): OVER_A_COMMON_THETA,
                (("theta",), ("a",)): OVER_THETA_COMMON_A,
            },
        ),
        rt.Prior(
            interest="theta",
            known=(),
            factors={
                "theta": "1/theta",
                "a": "1/a",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("theta",), ()): OVER_THETA,
                (("a",), ()): OVER_A,
                (("a", "theta"), ()): OVER_A_THETA,
                (("a",), ("theta",)): OVER_A_COMMON_THETA,
                (("theta",), ("a",)): OVER_THETA_COMMON_A,
            },
        ),
        rt.Prior(
            interest="theta",
            known=("a",),
            factors={
                "theta": "1/theta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("theta",), ()): OVER_THETA,
            },
        ),
        rt.Prior(
            interest="a",
            known=("theta",),
            factors={
                "a": "1/a",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("a",), ()): OVER_A,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
