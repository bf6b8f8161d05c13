# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

shape*threshold**shape*x**(-shape - 1)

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
    def log_offset(self) -> rt.Value:
        return rt.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        return rt.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)

    @cached_property
    def all_log_offset(self) -> rt.Value:
        return rt.log_ratio(self.all_x, self.minimum)

    @cached_property
    def all_log_excess(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_log_offset)


class Early(rt.Sample):
    """One group's statistics, with a unit censored before the first failure."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        return rt.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


def log_density(x: rt.Value, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return shape * rt.log_ratio(threshold, x) + np.log(shape) - np.log(x)


def log_survival(x: rt.Value, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return shape * rt.log_ratio(threshold, x)


def support(shape: rt.Value, threshold: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (threshold, None)


def log_likelihood(g: Complete, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """log L^b = -count*shape*log(minimum) + count*shape*log(threshold) - count*log(minimum) +
    count*log(shape) - log_excess*shape - log_excess
    """
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    return (
        count * shape * rt.log_ratio(threshold, minimum)
        + count * np.log(shape)
        - count * np.log(minimum)
        - log_excess * shape
        - log_excess
    )


def log_likelihood_censored(g: Censored, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """log L^b = -all_count*shape*log(minimum) + all_count*shape*log(threshold) - all_log_excess*shape -
    count*log(minimum) + count*log(shape) - log_excess
    """
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    return (
        all_count * shape * rt.log_ratio(threshold, minimum)
        + count * np.log(shape)
        - all_log_excess * shape
        - count * np.log(minimum)
        - log_excess
    )


def log_likelihood_early(g: Early, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """log L^b = all_count*shape*log(threshold) - count*shape*log(minimum) - count*log(minimum) +
    count*log(shape) - log_excess*shape - log_excess - shape*sum(censored_weight*log(max(censored_x,
    threshold)))
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    part_1 = count * np.log(minimum)
    return (
        all_count * shape * np.log(threshold)
        + count * np.log(shape)
        - log_excess * shape
        - log_excess
        - part_1 * shape
        - part_1
        - shape * rt.total(censored_weight, np.log(np.maximum(censored_x, threshold)))
    )


def log_over_threshold(g: Complete, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over threshold, with the prior 1/threshold.

    log m^b = -count*log(minimum) + count*log(shape) - log_excess*shape - log_excess - log(count) -
    log(shape)

    Removes threshold by bounded exponential.
    """
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_shape = np.log(shape)
    return (
        count * log_of_shape
        - count * np.log(minimum)
        - log_excess * shape
        - log_excess
        - log_of_shape
        - np.log(count)
    )


def log_over_threshold_censored(g: Censored, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over threshold, with the prior 1/threshold.

    log m^b = -all_log_excess*shape - count*log(minimum) + count*log(shape) - log_excess -
    log(all_count) - log(shape)

    Removes threshold by bounded exponential.
    """
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_shape = np.log(shape)
    return (
        count * log_of_shape
        - all_log_excess * shape
        - count * np.log(minimum)
        - log_excess
        - log_of_shape
        - np.log(all_count)
    )


def _over_threshold(
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    """What `log_over_threshold_early` integrates over threshold."""
    threshold = at.value
    log_threshold = at.log_above
    log_below_threshold = at.log_below
    return (
        all_count * log_threshold * shape
        + log_below_threshold
        - shape * rt.total(censored_weight, np.log(np.maximum(censored_x, threshold)))
    )


def log_over_threshold_early(g: Early, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over threshold, with the prior 1/threshold.

    log m^b = -count*shape*log(minimum) - count*log(minimum) + count*log(shape) - log_excess*shape -
    log_excess + log(integral over threshold from 0 to minimum of exp(all_count*shape*log(threshold) -
    shape*sum(censored_weight*log(max(censored_x, threshold))) - log(threshold)))

    Removes threshold by quadrature.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    integral = rt.integrate(
        _over_threshold,
        0,
        minimum,
        [all_count, censored_weight, censored_x, shape],
        breaks=[censored_x],
        kinked=True,
    )
    part_1 = count * np.log(minimum)
    return count * np.log(shape) + integral - log_excess * shape - log_excess - part_1 * shape - part_1


def log_over_shape(g: Complete, threshold: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior 1/shape.

    log m^b = -count*log(minimum) - count*log(count*log(minimum) - count*log(threshold) + log_excess) -
    log_excess + loggamma(count)

    Removes shape by gamma kernel. Finite where count*log(minimum) - count*log(threshold) + log_excess >
    0.
    """
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    part_1 = count * np.log(minimum) + log_excess
    part_2 = part_1 - count * np.log(threshold)
    value = rt.loggamma(count) - count * np.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def log_over_shape_censored(g: Censored, threshold: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior 1/shape.

    log m^b = -count*log(minimum) - count*log(all_count*log(minimum) - all_count*log(threshold) +
    all_log_excess) - log_excess + loggamma(count)

    Removes shape by gamma kernel. Finite where all_count*log(minimum) - all_count*log(threshold) +
    all_log_excess > 0.
    """
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_minimum = np.log(minimum)
    part_1 = all_count * log_of_minimum + all_log_excess - all_count * np.log(threshold)
    value = rt.loggamma(count) - count * log_of_minimum - count * np.log(part_1) - log_excess
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_over_shape_early(g: Early, threshold: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior 1/shape.

    log m^b = -count*log(minimum) - count*log(-all_count*log(threshold) + count*log(minimum) +
    log_excess + sum(censored_weight*log(max(censored_x, threshold)))) - log_excess + loggamma(count)

    Removes shape by gamma kernel. Finite where -all_count*log(threshold) + count*log(minimum) +
    log_excess + sum(censored_weight*log(max(censored_x, threshold))) > 0.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    part_1 = count * np.log(minimum) + log_excess
    part_2 = (
        part_1
        + rt.total(censored_weight, np.log(np.maximum(censored_x, threshold)))
        - all_count * np.log(threshold)
    )
    value = rt.loggamma(count) - count * np.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def log_over_shape_threshold(g: Complete) -> rt.Value:
    """log m^b of one group, over shape, threshold, with the prior 1/(shape*threshold).

    log m^b = -count*log(log_excess) - count*log(minimum) - log_excess - log(count) + log(log_excess) +
    loggamma(count - 1)

    Removes threshold by bounded exponential; shape by gamma kernel. Finite where count - 1 > 0 and
    log_excess > 0.
    """
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_log_excess = np.log(log_excess)
    value = (
        log_of_log_excess
        + rt.loggamma(count - 1)
        - count * log_of_log_excess
        - count * np.log(minimum)
        - log_excess
        - np.log(count)
    )
    return rt.diverges_unless(value, log_excess, counts=[count - 1])


def log_over_shape_threshold_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over shape, threshold, with the prior 1/(shape*threshold).

    log m^b = -count*log(all_log_excess) - count*log(minimum) - log_excess - log(all_count) +
    log(all_log_excess) + loggamma(count - 1)

    Removes threshold by bounded exponential; shape by gamma kernel. Finite where count - 1 > 0 and
    all_log_excess > 0.
    """
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_all_log_excess = np.log(all_log_excess)
    value = (
        log_of_all_log_excess
        + rt.loggamma(count - 1)
        - count * log_of_all_log_excess
        - count * np.log(minimum)
        - log_excess
        - np.log(all_count)
    )
    return rt.diverges_unless(value, all_log_excess, counts=[count - 1])


def _over_threshold_2(
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """What `log_over_shape_threshold_early` integrates over threshold."""
    threshold = at.value
    log_threshold = at.log_above
    log_below_threshold = at.log_below
    part_1 = (
        count * np.log(minimum)
        + log_excess
        + rt.total(censored_weight, np.log(np.maximum(censored_x, threshold)))
        - all_count * log_threshold
    )
    value = log_below_threshold - count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_over_shape_threshold_early(g: Early) -> rt.Value:
    """log m^b of one group, over shape, threshold, with the prior 1/(shape*threshold).

    log m^b = -count*log(minimum) - log_excess + log(integral over threshold from 0 to minimum of
    exp((-count*log(-all_count*log(threshold) + count*log(minimum) + log_excess +
    sum(censored_weight*log(max(censored_x, threshold)))) - log(threshold)))) + loggamma(count)

    Removes shape by gamma kernel; threshold by quadrature.
    """
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    integral = rt.integrate(
        _over_threshold_2,
        0,
        minimum,
        [all_count, censored_weight, censored_x, count, log_excess, minimum],
        breaks=[censored_x],
        kinked=True,
    )
    return integral + rt.loggamma(count) - count * np.log(minimum) - log_excess


def _of_one_group(count: rt.Value, log_excess: rt.Value, minimum: rt.Value) -> rt.Value:
    """One group's term in `log_over_shape_common_threshold`."""
    return rt.loggamma(count) - count * np.log(minimum) - log_excess


def _of_one_group_2(
    least_minimum: rt.Value,
    log_below_log_threshold: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_threshold`."""
    part_2 = rt.margin(np.log(minimum), least_minimum) + np.exp(log_below_log_threshold)
    part_1 = count * part_2 + log_excess
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_log_threshold(at: rt.Point, each_group_2: rt.Value, least_minimum: rt.Value) -> rt.Value:
    """What `log_over_shape_common_threshold` integrates over log_threshold."""
    log_below_log_threshold = at.log_below
    summed_2 = sum(_of_one_group_2(least_minimum, log_below_log_threshold, *group) for group in each_group_2)
    return log_below_log_threshold + summed_2


def log_over_shape_common_threshold(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common threshold, with the prior
    1/(shape*threshold).

    log m^b = sum_over_groups(-count*log(minimum) - log_excess + loggamma(count)) + log(integral over
    threshold from 0 to min_over_groups(minimum) of exp(sum_over_groups((-count*log(count*log(minimum) -
    count*log(threshold) + log_excess))) - log(threshold)))

    Removes shape by gamma kernel; threshold by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.minimum] for g in groups]
    each_group_2 = [[g.count, g.log_excess, g.minimum] for g in groups]
    summed = sum(_of_one_group(*group) for group in each_group)
    marks = [np.log(g.minimum) for g in groups]
    least_minimum = rt.least([np.log(g.minimum) for g in groups])
    integral = rt.integrate(
        _over_log_threshold,
        None,
        least_minimum,
        [each_group_2, least_minimum],
        breaks=[marks],
    )
    return integral + summed


def _of_one_group_3(
    least_minimum: rt.Value,
    log_below_log_threshold: rt.Value,
    all_count: rt.Value,
    all_log_excess: rt.Value,
    count: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_threshold_censored`."""
    part_2 = rt.margin(np.log(minimum), least_minimum) + np.exp(log_below_log_threshold)
    part_1 = all_count * part_2 + all_log_excess
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_log_threshold_2(at: rt.Point, each_group_2: rt.Value, least_minimum: rt.Value) -> rt.Value:
    """What `log_over_shape_common_threshold_censored` integrates over log_threshold."""
    log_below_log_threshold = at.log_below
    summed_2 = sum(_of_one_group_3(least_minimum, log_below_log_threshold, *group) for group in each_group_2)
    return log_below_log_threshold + summed_2


def log_over_shape_common_threshold_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common threshold, with the prior
    1/(shape*threshold).

    log m^b = sum_over_groups(-count*log(minimum) - log_excess + loggamma(count)) + log(integral over
    threshold from 0 to min_over_groups(minimum) of
    exp(sum_over_groups((-count*log(all_count*log(minimum) - all_count*log(threshold) +
    all_log_excess))) - log(threshold)))

    Removes shape by gamma kernel; threshold by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.minimum] for g in groups]
    each_group_2 = [[g.all_count, g.all_log_excess, g.count, g.minimum] for g in groups]
    summed = sum(_of_one_group(*group) for group in each_group)
    marks = [np.log(g.minimum) for g in groups]
    least_minimum = rt.least([np.log(g.minimum) for g in groups])
    integral = rt.integrate(
        _over_log_threshold_2,
        None,
        least_minimum,
        [each_group_2, least_minimum],
        breaks=[marks],
    )
    return integral + summed


def _of_one_group_4(
    log_threshold: rt.Value,
    threshold: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_threshold_early`."""
    part_1 = (
        count * np.log(minimum)
        + log_excess
        + rt.total(censored_weight, np.log(np.maximum(censored_x, threshold)))
        - all_count * log_threshold
    )
    value = -count * np.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _over_threshold_3(at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    """What `log_over_shape_common_threshold_early` integrates over threshold."""
    threshold = at.value
    log_threshold = at.log_above
    log_below_threshold = at.log_below
    summed_2 = sum(_of_one_group_4(log_threshold, threshold, *group) for group in each_group_2)
    return log_below_threshold + summed_2


def log_over_shape_common_threshold_early(groups: Sequence[Early]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common threshold, with the prior
    1/(shape*threshold).

    log m^b = sum_over_groups(-count*log(minimum) - log_excess + loggamma(count)) + log(integral over
    threshold from 0 to min_over_groups(minimum) of
    exp(sum_over_groups((-count*log(-all_count*log(threshold) + count*log(minimum) + log_excess +
    sum(censored_weight*log(max(censored_x, threshold)))))) - log(threshold)))

    Removes shape by gamma kernel; threshold by quadrature.
    """
    each_group = [[g.count, g.log_excess, g.minimum] for g in groups]
    each_group_2 = [
        [g.all_count, g.censored_weight, g.censored_x, g.count, g.log_excess, g.minimum] for g in groups
    ]
    summed = sum(_of_one_group(*group) for group in each_group)
    marks = [g.censored_x for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = rt.integrate(_over_threshold_3, 0, least_minimum, [each_group_2], breaks=[marks], kinked=True)
    return integral + summed


def log_over_threshold_common_shape(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over threshold in each and a common shape, with the prior
    1/(shape*threshold).

    log m^b = -sum_over_groups(count - 1)*log(sum_over_groups(log_excess)) -
    sum_over_groups(count*log(minimum) + log_excess + log(count)) + loggamma(sum_over_groups(count - 1))

    Removes threshold by bounded exponential; shape by gamma kernel. Finite where sum_over_groups(count
    - 1) > 0 and sum_over_groups(log_excess) > 0.
    """
    summed = sum(g.count * np.log(g.minimum) + g.log_excess + np.log(g.count) for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    value = rt.loggamma(summed_count) - summed - summed_count * np.log(summed_log_excess)
    return rt.diverges_unless(value, summed_log_excess, counts=[summed_count])


def _of_one_group_5(
    all_count: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_threshold_common_shape_censored`."""
    return count * np.log(minimum) + log_excess + np.log(all_count)


def log_over_threshold_common_shape_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over threshold in each and a common shape, with the prior
    1/(shape*threshold).

    log m^b = -sum_over_groups(count - 1)*log(sum_over_groups(all_log_excess)) -
    sum_over_groups(count*log(minimum) + log_excess + log(all_count)) + loggamma(sum_over_groups(count -
    1))

    Removes threshold by bounded exponential; shape by gamma kernel. Finite where sum_over_groups(count
    - 1) > 0 and sum_over_groups(all_log_excess) > 0.
    """
    each_group = [[g.all_count, g.count, g.log_excess, g.minimum] for g in groups]
    summed = sum(_of_one_group_5(*group) for group in each_group)
    summed_count = sum(g.count - 1 for g in groups)
    summed_all_log_excess = sum(g.all_log_excess for g in groups)
    value = rt.loggamma(summed_count) - summed - summed_count * np.log(summed_all_log_excess)
    return rt.diverges_unless(value, summed_all_log_excess, counts=[summed_count])


def _of_one_group_6(
    shape: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_threshold_common_shape_early`."""
    return rt.integrate(
        _over_threshold,
        0,
        minimum,
        [all_count, censored_weight, censored_x, shape],
        breaks=[censored_x],
        kinked=True,
    )


def _over_shape(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_threshold_common_shape_early` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    summed_2 = sum(_of_one_group_6(shape, *group) for group in each_group)
    return log_shape * summed_count + summed_2 - summed * shape


def log_over_threshold_common_shape_early(groups: Sequence[Early]) -> rt.Value:
    """log m^b of all groups, over threshold in each and a common shape, with the prior
    1/(shape*threshold).

    log m^b = -sum_over_groups(count*log(minimum) + log_excess) + log(integral over shape from 0 to oo
    of exp(-shape*sum_over_groups(count*log(minimum) + log_excess) + sum_over_groups(count)*log(shape) +
    sum_over_groups(log(integral over threshold from 0 to minimum of exp(all_count*shape*log(threshold)
    - shape*sum(censored_weight*log(max(censored_x, threshold))) - log(threshold)))) - log(shape)))

    Removes threshold by quadrature; shape by quadrature.
    """
    each_group = [[g.all_count, g.censored_weight, g.censored_x, g.minimum] for g in groups]
    summed = sum(g.count * np.log(g.minimum) + g.log_excess for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape, 0, None, [each_group, summed, summed_count])
    return integral_2 - summed


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)

    @cached_property
    def all_log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.all_x, self.minimum)

    @cached_property
    def all_log_excess(self) -> rt.Value:
        return rt.total(self.all_weight, self.all_log_offset)


class PreciseEarly(rt.PreciseSample):
    """`Early`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def log_offset(self) -> rt.Value:
        mp = self.mp
        return mp.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


def precise_log_likelihood(
    mp: "rt.Precise",
    g: PreciseComplete,
    shape: rt.Value,
    threshold: rt.Value,
) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    return (
        count * shape * mp.log_ratio(threshold, minimum)
        + count * mp.log(shape)
        - count * mp.log(minimum)
        - log_excess * shape
        - log_excess
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    shape: rt.Value,
    threshold: rt.Value,
) -> rt.Value:
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    return (
        all_count * shape * mp.log_ratio(threshold, minimum)
        + count * mp.log(shape)
        - all_log_excess * shape
        - count * mp.log(minimum)
        - log_excess
    )


def precise_log_likelihood_early(
    mp: "rt.Precise",
    g: PreciseEarly,
    shape: rt.Value,
    threshold: rt.Value,
) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    part_1 = count * mp.log(minimum)
    return (
        all_count * shape * mp.log(threshold)
        + count * mp.log(shape)
        - log_excess * shape
        - log_excess
        - part_1 * shape
        - part_1
        - shape * rt.total(censored_weight, mp.log(np.maximum(censored_x, threshold)))
    )


def precise_log_over_threshold(mp: "rt.Precise", g: PreciseComplete, shape: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_shape = mp.log(shape)
    return (
        count * log_of_shape
        - count * mp.log(minimum)
        - log_excess * shape
        - log_excess
        - log_of_shape
        - mp.log(count)
    )


def precise_log_over_threshold_censored(mp: "rt.Precise", g: PreciseCensored, shape: rt.Value) -> rt.Value:
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_shape = mp.log(shape)
    return (
        count * log_of_shape
        - all_log_excess * shape
        - count * mp.log(minimum)
        - log_excess
        - log_of_shape
        - mp.log(all_count)
    )


def _precise_over_threshold(
    mp: "rt.Precise",
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    threshold = at.value
    log_threshold = at.log_above
    log_below_threshold = at.log_below
    return (
        all_count * log_threshold * shape
        + log_below_threshold
        - shape * rt.total(censored_weight, mp.log(np.maximum(censored_x, threshold)))
    )


def precise_log_over_threshold_early(mp: "rt.Precise", g: PreciseEarly, shape: rt.Value) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    integral = mp.integrate(
        _precise_over_threshold,
        0,
        minimum,
        [all_count, censored_weight, censored_x, shape],
        breaks=[censored_x],
        kinked=True,
    )
    part_1 = count * mp.log(minimum)
    return count * mp.log(shape) + integral - log_excess * shape - log_excess - part_1 * shape - part_1


def precise_log_over_shape(mp: "rt.Precise", g: PreciseComplete, threshold: rt.Value) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    part_1 = count * mp.log(minimum) + log_excess
    part_2 = part_1 - count * mp.log(threshold)
    value = mp.loggamma(count) - count * mp.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def precise_log_over_shape_censored(mp: "rt.Precise", g: PreciseCensored, threshold: rt.Value) -> rt.Value:
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_minimum = mp.log(minimum)
    part_1 = all_count * log_of_minimum + all_log_excess - all_count * mp.log(threshold)
    value = mp.loggamma(count) - count * log_of_minimum - count * mp.log(part_1) - log_excess
    condition = part_1
    return rt.diverges_unless(value, condition)


def precise_log_over_shape_early(mp: "rt.Precise", g: PreciseEarly, threshold: rt.Value) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    part_1 = count * mp.log(minimum) + log_excess
    part_2 = (
        part_1
        + rt.total(censored_weight, mp.log(np.maximum(censored_x, threshold)))
        - all_count * mp.log(threshold)
    )
    value = mp.loggamma(count) - count * mp.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def precise_log_over_shape_threshold(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_log_excess = mp.log(log_excess)
    value = (
        log_of_log_excess
        + mp.loggamma(count - 1)
        - count * log_of_log_excess
        - count * mp.log(minimum)
        - log_excess
        - mp.log(count)
    )
    return rt.diverges_unless(value, log_excess, counts=[count - 1])


def precise_log_over_shape_threshold_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    all_count = g.all_count
    all_log_excess = g.all_log_excess
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    log_of_all_log_excess = mp.log(all_log_excess)
    value = (
        log_of_all_log_excess
        + mp.loggamma(count - 1)
        - count * log_of_all_log_excess
        - count * mp.log(minimum)
        - log_excess
        - mp.log(all_count)
    )
    return rt.diverges_unless(value, all_log_excess, counts=[count - 1])


def _precise_over_threshold_2(
    mp: "rt.Precise",
    at: rt.Point,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    threshold = at.value
    log_threshold = at.log_above
    log_below_threshold = at.log_below
    part_1 = (
        count * mp.log(minimum)
        + log_excess
        + rt.total(censored_weight, mp.log(np.maximum(censored_x, threshold)))
        - all_count * log_threshold
    )
    value = log_below_threshold - count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def precise_log_over_shape_threshold_early(mp: "rt.Precise", g: PreciseEarly) -> rt.Value:
    all_count = g.all_count
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    log_excess = g.log_excess
    minimum = g.minimum
    integral = mp.integrate(
        _precise_over_threshold_2,
        0,
        minimum,
        [all_count, censored_weight, censored_x, count, log_excess, minimum],
        breaks=[censored_x],
        kinked=True,
    )
    return integral + mp.loggamma(count) - count * mp.log(minimum) - log_excess


def _precise_of_one_group(
    mp: "rt.Precise",
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    return mp.loggamma(count) - count * mp.log(minimum) - log_excess


def _precise_of_one_group_2(
    mp: "rt.Precise",
    least_minimum: rt.Value,
    log_below_log_threshold: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    part_2 = rt.margin(mp.log(minimum), least_minimum) + mp.exp(log_below_log_threshold)
    part_1 = count * part_2 + log_excess
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_log_threshold(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    least_minimum: rt.Value,
) -> rt.Value:
    log_below_log_threshold = at.log_below
    summed_2 = sum(
        _precise_of_one_group_2(mp, least_minimum, log_below_log_threshold, *group) for group in each_group_2
    )
    return log_below_log_threshold + summed_2


def precise_log_over_shape_common_threshold(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.minimum] for g in groups]
    each_group_2 = [[g.count, g.log_excess, g.minimum] for g in groups]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    marks = [mp.log(g.minimum) for g in groups]
    least_minimum = rt.least([mp.log(g.minimum) for g in groups])
    integral = mp.integrate(
        _precise_over_log_threshold,
        None,
        least_minimum,
        [each_group_2, least_minimum],
        breaks=[marks],
    )
    return integral + summed


def _precise_of_one_group_3(
    mp: "rt.Precise",
    least_minimum: rt.Value,
    log_below_log_threshold: rt.Value,
    all_count: rt.Value,
    all_log_excess: rt.Value,
    count: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    part_2 = rt.margin(mp.log(minimum), least_minimum) + mp.exp(log_below_log_threshold)
    part_1 = all_count * part_2 + all_log_excess
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_log_threshold_2(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    least_minimum: rt.Value,
) -> rt.Value:
    log_below_log_threshold = at.log_below
    summed_2 = sum(
        _precise_of_one_group_3(mp, least_minimum, log_below_log_threshold, *group) for group in each_group_2
    )
    return log_below_log_threshold + summed_2


def precise_log_over_shape_common_threshold_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.minimum] for g in groups]
    each_group_2 = [[g.all_count, g.all_log_excess, g.count, g.minimum] for g in groups]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    marks = [mp.log(g.minimum) for g in groups]
    least_minimum = rt.least([mp.log(g.minimum) for g in groups])
    integral = mp.integrate(
        _precise_over_log_threshold_2,
        None,
        least_minimum,
        [each_group_2, least_minimum],
        breaks=[marks],
    )
    return integral + summed


def _precise_of_one_group_4(
    mp: "rt.Precise",
    log_threshold: rt.Value,
    threshold: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    part_1 = (
        count * mp.log(minimum)
        + log_excess
        + rt.total(censored_weight, mp.log(np.maximum(censored_x, threshold)))
        - all_count * log_threshold
    )
    value = -count * mp.log(part_1)
    condition = part_1
    return rt.diverges_unless(value, condition)


def _precise_over_threshold_3(mp: "rt.Precise", at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    threshold = at.value
    log_threshold = at.log_above
    log_below_threshold = at.log_below
    summed_2 = sum(_precise_of_one_group_4(mp, log_threshold, threshold, *group) for group in each_group_2)
    return log_below_threshold + summed_2


def precise_log_over_shape_common_threshold_early(
    mp: "rt.Precise",
    groups: Sequence[PreciseEarly],
) -> rt.Value:
    each_group = [[g.count, g.log_excess, g.minimum] for g in groups]
    each_group_2 = [
        [g.all_count, g.censored_weight, g.censored_x, g.count, g.log_excess, g.minimum] for g in groups
    ]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    marks = [g.censored_x for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    integral = mp.integrate(
        _precise_over_threshold_3,
        0,
        least_minimum,
        [each_group_2],
        breaks=[marks],
        kinked=True,
    )
    return integral + summed


def precise_log_over_threshold_common_shape(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    summed = sum(g.count * mp.log(g.minimum) + g.log_excess + mp.log(g.count) for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    value = mp.loggamma(summed_count) - summed - summed_count * mp.log(summed_log_excess)
    return rt.diverges_unless(value, summed_log_excess, counts=[summed_count])


def _precise_of_one_group_5(
    mp: "rt.Precise",
    all_count: rt.Value,
    count: rt.Value,
    log_excess: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    return count * mp.log(minimum) + log_excess + mp.log(all_count)


def precise_log_over_threshold_common_shape_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.all_count, g.count, g.log_excess, g.minimum] for g in groups]
    summed = sum(_precise_of_one_group_5(mp, *group) for group in each_group)
    summed_count = sum(g.count - 1 for g in groups)
    summed_all_log_excess = sum(g.all_log_excess for g in groups)
    value = mp.loggamma(summed_count) - summed - summed_count * mp.log(summed_all_log_excess)
    return rt.diverges_unless(value, summed_all_log_excess, counts=[summed_count])


def _precise_of_one_group_6(
    mp: "rt.Precise",
    shape: rt.Value,
    all_count: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    minimum: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_threshold,
        0,
        minimum,
        [all_count, censored_weight, censored_x, shape],
        breaks=[censored_x],
        kinked=True,
    )


def _precise_over_shape(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    summed_2 = sum(_precise_of_one_group_6(mp, shape, *group) for group in each_group)
    return log_shape * summed_count + summed_2 - summed * shape


def precise_log_over_threshold_common_shape_early(
    mp: "rt.Precise",
    groups: Sequence[PreciseEarly],
) -> rt.Value:
    each_group = [[g.all_count, g.censored_weight, g.censored_x, g.minimum] for g in groups]
    summed = sum(g.count * mp.log(g.minimum) + g.log_excess for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape, 0, None, [each_group, summed, summed_count])
    return integral_2 - summed


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
        "early": rt.Formula(log_likelihood_early, precise_log_likelihood_early),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_THRESHOLD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_threshold, precise_log_over_threshold),
        "censored": rt.Formula(log_over_threshold_censored, precise_log_over_threshold_censored),
        "early": rt.Formula(
            log_over_threshold_early,
            precise_log_over_threshold_early,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_SHAPE = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_shape, precise_log_over_shape),
        "censored": rt.Formula(log_over_shape_censored, precise_log_over_shape_censored),
        "early": rt.Formula(log_over_shape_early, precise_log_over_shape_early),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_SHAPE_THRESHOLD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_shape_threshold, precise_log_over_shape_threshold),
        "censored": rt.Formula(
            log_over_shape_threshold_censored,
            precise_log_over_shape_threshold_censored,
        ),
        "early": rt.Formula(
            log_over_shape_threshold_early,
            precise_log_over_shape_threshold_early,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_SHAPE_COMMON_THRESHOLD = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_shape_common_threshold,
            precise_log_over_shape_common_threshold,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_shape_common_threshold_censored,
            precise_log_over_shape_common_threshold_censored,
            integrals=1,
        ),
        "early": rt.Formula(
            log_over_shape_common_threshold_early,
            precise_log_over_shape_common_threshold_early,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_THRESHOLD_COMMON_SHAPE = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_threshold_common_shape,
            precise_log_over_threshold_common_shape,
        ),
        "censored": rt.Formula(
            log_over_threshold_common_shape_censored,
            precise_log_over_threshold_common_shape_censored,
        ),
        "early": rt.Formula(
            log_over_threshold_common_shape_early,
            precise_log_over_threshold_common_shape_early,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="pareto",
    title="Pareto",
    parameters=(
        rt.Parameter("shape", 0.0, rt.INFINITY, "shape > 0", usual=1.37),
        rt.Parameter("threshold", 0.0, rt.INFINITY, "threshold > 0", usual=1.73),
    ),
    support=rt.Support(
        support,
        "x >= threshold",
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
            interest="shape",
            known=(),
            factors={
                "shape": "1/shape",
                "threshold": "1/threshold",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("threshold",), ()): OVER_THRESHOLD,
                (("shape",), ()): OVER_SHAPE,
                (("shape", "threshold"), ()): OVER_SHAPE_THRESHOLD,
                (("shape",), ("threshold",)): OVER_SHAPE_COMMON_THRESHOLD,
                (("threshold",), ("shape",)): OVER_THRESHOLD_COMMON_SHAPE,
            },
        ),
        rt.Prior(
            interest="threshold",
            known=(),
            factors={
                "threshold": "1/threshold",
                "shape": "1/shape",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("threshold",), ()): OVER_THRESHOLD,
                (("shape",), ()): OVER_SHAPE,
                (("shape", "threshold"), ()): OVER_SHAPE_THRESHOLD,
                (("shape",), ("threshold",)): OVER_SHAPE_COMMON_THRESHOLD,
                (("threshold",), ("shape",)): OVER_THRESHOLD_COMMON_SHAPE,
            },
        ),
        rt.Prior(
            interest="threshold",
            known=("shape",),
            factors={
                "threshold": "1/threshold",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("threshold",), ()): OVER_THRESHOLD,
            },
        ),
        rt.Prior(
            interest="shape",
            known=("threshold",),
            factors={
                "shape": "1/shape",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("shape",), ()): OVER_SHAPE,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
