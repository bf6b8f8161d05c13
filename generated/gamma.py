# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

x**(shape - 1)*exp(-x/scale)/(scale**shape*gamma(shape))

Call `bayes_factor`. Each statistic is a sum weighted by the fraction b, so `count` is b n. The NumPy
formulas come first, then the same in mpmath, then the table that joins them.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))


def log_density(x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return shape * rt.log_ratio(x, scale) - np.log(x) - rt.loggamma(shape) - x / scale


def log_survival(x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log_upper_gamma(shape, x / scale)


def support(shape: rt.Value, scale: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log L^b = -count*shape*log(scale) - count*loggamma(shape) + sum_log*shape - sum_log - total/scale"""
    count = g.count
    sum_log = g.sum_log
    total = g.total
    return (
        sum_log * shape
        - count * shape * np.log(scale)
        - count * rt.loggamma(shape)
        - sum_log
        - total / scale
    )


def log_likelihood_censored(g: Censored, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log L^b = -count*shape*log(scale) - count*loggamma(shape) + sum_log*shape - sum_log - total/scale +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape)))
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    part_1 = rt.log_upper_gamma(shape, censored_x / scale)
    return (
        sum_log * shape
        + rt.total(censored_weight, part_1)
        - count * shape * np.log(scale)
        - count * rt.loggamma(shape)
        - sum_log
        - total / scale
    )


def log_over_scale(g: Complete, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over scale, with the prior 1/scale.

    log m^b = -count*shape*log(total) - count*loggamma(shape) + sum_log*shape - sum_log +
    loggamma(count*shape)

    Removes scale by gamma kernel.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    part_1 = count * shape
    return (
        sum_log * shape
        + rt.loggamma(part_1)
        - count * rt.loggamma(shape)
        - part_1 * np.log(total)
        - sum_log
    )


def _over_scale(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    part_1 = rt.log_upper_gamma(shape, censored_x / scale)
    return log_scale * (-count * shape - 1) + rt.total(censored_weight, part_1) - total / scale


def log_over_scale_censored(g: Censored, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over scale, with the prior 1/scale.

    log m^b = -count*loggamma(shape) + sum_log*shape - sum_log + log(integral over scale from 0 to oo of
    exp(-count*shape*log(scale) - total/scale + sum(censored_weight*log(uppergamma(shape,
    censored_x/scale)/gamma(shape))) - log(scale)))

    Removes scale by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(
        _over_scale,
        0,
        None,
        [censored_weight, censored_x, count, total, shape],
        near=[censored_x],
    )
    return integral + sum_log * shape - count * rt.loggamma(shape) - sum_log


def _over_shape(at: rt.Point, count: rt.Value, sum_log: rt.Value, scale: rt.Value) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * np.log(scale))
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape(g: Complete, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior sqrt(polygamma(1, shape) - 1/shape).

    log m^b = -sum_log - total/scale + log(integral over shape from 0 to oo of
    exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape) -
    1/shape)/2))

    Removes shape by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape, 0, None, [count, sum_log, scale])
    return integral - sum_log - total / scale


def _over_shape_2(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = rt.log_upper_gamma(shape, censored_x / scale)
    return (
        shape * (sum_log - count * np.log(scale))
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_censored(g: Censored, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior sqrt(polygamma(1, shape) - 1/shape).

    log m^b = -sum_log - total/scale + log(integral over shape from 0 to oo of
    exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape))) + log(polygamma(1, shape)
    - 1/shape)/2))

    Removes shape by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_2, 0, None, [censored_weight, censored_x, count, sum_log, scale])
    return integral - sum_log - total / scale


def _over_shape_3(at: rt.Point, count: rt.Value, sum_log: rt.Value, total: rt.Value) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * np.log(total))
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        + rt.loggamma(count * shape)
        - count * rt.loggamma(shape)
    )


def log_over_shape_scale(g: Complete) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior sqrt(polygamma(1, shape) - 1/shape)/scale.

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(-count*shape*log(total) -
    count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape) - 1/shape)/2 +
    loggamma(count*shape)))

    Removes scale by gamma kernel; shape by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_3, 0, None, [count, sum_log, total], near=[1 / count])
    return integral - sum_log


def _over_shape_4(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = rt.log_upper_gamma(shape, censored_x / scale)
    return (
        shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def _over_scale_2(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    integral = rt.integrate(
        _over_shape_4,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )
    return integral - log_scale - total / scale


def log_over_shape_scale_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior sqrt(polygamma(1, shape) - 1/shape)/scale.

    log m^b = -sum_log + log(integral over scale from 0 to oo of exp(-total/scale + log(integral over
    shape from 0 to oo of exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape))) + log(polygamma(1, shape)
    - 1/shape)/2)) - log(scale)))

    Removes shape by quadrature; scale by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = rt.integrate(
        _over_scale_2,
        0,
        None,
        [censored_weight, censored_x, count, sum_log, total],
        near=[censored_x],
    )
    return integral_2 - sum_log


def _of_one_group(total: rt.Value) -> rt.Value:
    return total


def _of_one_group_2(total: rt.Value, each_group: rt.Value) -> rt.Value:
    return sum(_of_one_group(*group) for group in each_group)


def _over_shape_5(at: rt.Point, count: rt.Value, log_scale: rt.Value, sum_log: rt.Value) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * log_scale)
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def _of_one_group_3(count: rt.Value, sum_log: rt.Value, log_scale: rt.Value) -> rt.Value:
    return rt.integrate(_over_shape_5, 0, None, [count, log_scale, sum_log])


def _over_scale_3(at: rt.Point, each_group_3: rt.Value, summed_3: rt.Value) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_4 = sum(_of_one_group_3(*group, log_scale) for group in each_group_3)
    return summed_4 - log_scale - summed_3 / scale


def log_over_shape_common_scale(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape) - 1/shape)/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.total] for g in groups]
    each_group_2 = [[g.total] for g in groups]
    each_group_3 = [[g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [_of_one_group_2(*group, each_group) for group in each_group_2]
    summed_3 = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_3, 0, None, [each_group_3, summed_3], near=[marks])
    return integral_2 - summed


def _of_one_group_4(
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    log_scale: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    return rt.integrate(
        _over_shape_4,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )


def _over_scale_4(at: rt.Point, each_group: rt.Value, summed_2: rt.Value) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_3 = sum(_of_one_group_4(*group, log_scale, scale) for group in each_group)
    return summed_3 - log_scale - summed_2 / scale


def log_over_shape_common_scale_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + sum(censored_weight*log(uppergamma(shape,
    censored_x/scale)/gamma(shape))) + log(polygamma(1, shape) - 1/shape)/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [g.censored_x for g in groups]
    summed_2 = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_4, 0, None, [each_group, summed_2], near=[marks])
    return integral_2 - summed


def _of_one_group_5(count: rt.Value, shape: rt.Value) -> rt.Value:
    return rt.loggamma(count * shape)


def _over_shape_6(at: rt.Point, each_group: rt.Value, summed_2: rt.Value, summed_3: rt.Value) -> rt.Value:
    shape = at.value
    summed_4 = sum(_of_one_group_5(*group, shape) for group in each_group)
    return (
        summed_2 * shape
        + summed_4
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - summed_3 * rt.loggamma(shape)
    )


def log_over_scale_common_shape(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(-count*log(total) + sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(loggamma(count*shape)) + log(polygamma(1, shape) - 1/shape)/2))

    Removes scale by gamma kernel; shape by quadrature.
    """
    each_group = [[g.count] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed_2 = sum(g.sum_log - g.count * np.log(g.total) for g in groups)
    summed_3 = sum(g.count for g in groups)
    integral = rt.integrate(_over_shape_6, 0, None, [each_group, summed_2, summed_3], near=[marks])
    return integral - summed


def _of_one_group_6(
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    return rt.integrate(
        _over_scale,
        0,
        None,
        [censored_weight, censored_x, count, total, shape],
        near=[censored_x],
    )


def _over_shape_7(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_2: rt.Value) -> rt.Value:
    shape = at.value
    summed_3 = sum(_of_one_group_6(*group, shape) for group in each_group)
    return (
        summed * shape
        + summed_3
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - summed_2 * rt.loggamma(shape)
    )


def log_over_scale_common_shape_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(log(integral over scale from 0 to oo of exp(-count*shape*log(scale) - total/scale +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape))) - log(scale)))) +
    log(polygamma(1, shape) - 1/shape)/2))

    Removes scale by quadrature; shape by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.count, g.total] for g in groups]
    summed = sum(g.sum_log for g in groups)
    summed_2 = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape_7, 0, None, [each_group, summed, summed_2])
    return integral_2 - summed


def _over_shape_8(at: rt.Point, count: rt.Value, sum_log: rt.Value, scale: rt.Value) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * np.log(scale))
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_2(g: Complete, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior sqrt(polygamma(1, shape)).

    log m^b = -sum_log - total/scale + log(integral over shape from 0 to oo of
    exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape))/2))

    Removes shape by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_8, 0, None, [count, sum_log, scale])
    return integral - sum_log - total / scale


def _over_shape_9(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = rt.log_upper_gamma(shape, censored_x / scale)
    return (
        shape * (sum_log - count * np.log(scale))
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_censored_2(g: Censored, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior sqrt(polygamma(1, shape)).

    log m^b = -sum_log - total/scale + log(integral over shape from 0 to oo of
    exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape))) + log(polygamma(1,
    shape))/2))

    Removes shape by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_9, 0, None, [censored_weight, censored_x, count, sum_log, scale])
    return integral - sum_log - total / scale


def _over_shape_10(at: rt.Point, count: rt.Value, sum_log: rt.Value, total: rt.Value) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * np.log(total))
        + np.log(rt.polygamma(1, shape)) / 2
        + rt.loggamma(count * shape)
        - count * rt.loggamma(shape)
    )


def log_over_shape_scale_2(g: Complete) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior sqrt(polygamma(1, shape))/scale.

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(-count*shape*log(total) -
    count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape))/2 + loggamma(count*shape)))

    Removes scale by gamma kernel; shape by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_10, 0, None, [count, sum_log, total], near=[1 / count])
    return integral - sum_log


def _over_shape_11(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = rt.log_upper_gamma(shape, censored_x / scale)
    return (
        shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def _over_scale_5(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    integral = rt.integrate(
        _over_shape_11,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )
    return integral - log_scale - total / scale


def log_over_shape_scale_censored_2(g: Censored) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior sqrt(polygamma(1, shape))/scale.

    log m^b = -sum_log + log(integral over scale from 0 to oo of exp(-total/scale + log(integral over
    shape from 0 to oo of exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape))) + log(polygamma(1,
    shape))/2)) - log(scale)))

    Removes shape by quadrature; scale by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = rt.integrate(
        _over_scale_5,
        0,
        None,
        [censored_weight, censored_x, count, sum_log, total],
        near=[censored_x],
    )
    return integral_2 - sum_log


def _over_shape_12(at: rt.Point, count: rt.Value, log_scale: rt.Value, sum_log: rt.Value) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * log_scale)
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def _of_one_group_7(count: rt.Value, sum_log: rt.Value, log_scale: rt.Value) -> rt.Value:
    return rt.integrate(_over_shape_12, 0, None, [count, log_scale, sum_log])


def _over_scale_6(at: rt.Point, each_group_3: rt.Value, summed_3: rt.Value) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_4 = sum(_of_one_group_7(*group, log_scale) for group in each_group_3)
    return summed_4 - log_scale - summed_3 / scale


def log_over_shape_common_scale_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape))/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.total] for g in groups]
    each_group_2 = [[g.total] for g in groups]
    each_group_3 = [[g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [_of_one_group_2(*group, each_group) for group in each_group_2]
    summed_3 = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_6, 0, None, [each_group_3, summed_3], near=[marks])
    return integral_2 - summed


def _of_one_group_8(
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    log_scale: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    return rt.integrate(
        _over_shape_11,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )


def _over_scale_7(at: rt.Point, each_group: rt.Value, summed_2: rt.Value) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_3 = sum(_of_one_group_8(*group, log_scale, scale) for group in each_group)
    return summed_3 - log_scale - summed_2 / scale


def log_over_shape_common_scale_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + sum(censored_weight*log(uppergamma(shape,
    censored_x/scale)/gamma(shape))) + log(polygamma(1, shape))/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [g.censored_x for g in groups]
    summed_2 = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_7, 0, None, [each_group, summed_2], near=[marks])
    return integral_2 - summed


def _over_shape_13(at: rt.Point, each_group: rt.Value, summed_2: rt.Value, summed_3: rt.Value) -> rt.Value:
    shape = at.value
    summed_4 = sum(_of_one_group_5(*group, shape) for group in each_group)
    return summed_2 * shape + summed_4 + np.log(rt.polygamma(1, shape)) / 2 - summed_3 * rt.loggamma(shape)


def log_over_scale_common_shape_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(-count*log(total) + sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(loggamma(count*shape)) + log(polygamma(1, shape))/2))

    Removes scale by gamma kernel; shape by quadrature.
    """
    each_group = [[g.count] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed_2 = sum(g.sum_log - g.count * np.log(g.total) for g in groups)
    summed_3 = sum(g.count for g in groups)
    integral = rt.integrate(_over_shape_13, 0, None, [each_group, summed_2, summed_3], near=[marks])
    return integral - summed


def _over_shape_14(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_2: rt.Value) -> rt.Value:
    shape = at.value
    summed_3 = sum(_of_one_group_6(*group, shape) for group in each_group)
    return summed * shape + summed_3 + np.log(rt.polygamma(1, shape)) / 2 - summed_2 * rt.loggamma(shape)


def log_over_scale_common_shape_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(log(integral over scale from 0 to oo of exp(-count*shape*log(scale) - total/scale +
    sum(censored_weight*log(uppergamma(shape, censored_x/scale)/gamma(shape))) - log(scale)))) +
    log(polygamma(1, shape))/2))

    Removes scale by quadrature; shape by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.count, g.total] for g in groups]
    summed = sum(g.sum_log for g in groups)
    summed_2 = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape_14, 0, None, [each_group, summed, summed_2])
    return integral_2 - summed


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))


def precise_log_likelihood(
    mp: "rt.Precise",
    g: PreciseComplete,
    shape: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    return (
        sum_log * shape
        - count * shape * mp.log(scale)
        - count * mp.loggamma(shape)
        - sum_log
        - mp.divide(total, scale)
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    shape: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    part_1 = mp.log_upper_gamma(shape, mp.divide(censored_x, scale))
    return (
        sum_log * shape
        + rt.total(censored_weight, part_1)
        - count * shape * mp.log(scale)
        - count * mp.loggamma(shape)
        - sum_log
        - mp.divide(total, scale)
    )


def precise_log_over_scale(mp: "rt.Precise", g: PreciseComplete, shape: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    part_1 = count * shape
    return (
        sum_log * shape
        + mp.loggamma(part_1)
        - count * mp.loggamma(shape)
        - part_1 * mp.log(total)
        - sum_log
    )


def _precise_over_scale(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    part_1 = mp.log_upper_gamma(shape, mp.divide(censored_x, scale))
    return log_scale * (-count * shape - 1) + rt.total(censored_weight, part_1) - mp.divide(total, scale)


def precise_log_over_scale_censored(mp: "rt.Precise", g: PreciseCensored, shape: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_scale,
        0,
        None,
        [censored_weight, censored_x, count, total, shape],
        near=[censored_x],
    )
    return integral + sum_log * shape - count * mp.loggamma(shape) - sum_log


def _precise_over_shape(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * mp.log(scale))
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape(mp: "rt.Precise", g: PreciseComplete, scale: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(_precise_over_shape, 0, None, [count, sum_log, scale])
    return integral - sum_log - mp.divide(total, scale)


def _precise_over_shape_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = mp.log_upper_gamma(shape, mp.divide(censored_x, scale))
    return (
        shape * (sum_log - count * mp.log(scale))
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_censored(mp: "rt.Precise", g: PreciseCensored, scale: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_2,
        0,
        None,
        [censored_weight, censored_x, count, sum_log, scale],
    )
    return integral - sum_log - mp.divide(total, scale)


def _precise_over_shape_3(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * mp.log(total))
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        + mp.loggamma(count * shape)
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_scale(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_3,
        0,
        None,
        [count, sum_log, total],
        near=[mp.divide(1, count)],
    )
    return integral - sum_log


def _precise_over_shape_4(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = mp.log_upper_gamma(shape, mp.divide(censored_x, scale))
    return (
        shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_over_scale_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    integral = mp.integrate(
        _precise_over_shape_4,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )
    return integral - log_scale - mp.divide(total, scale)


def precise_log_over_shape_scale_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = mp.integrate(
        _precise_over_scale_2,
        0,
        None,
        [censored_weight, censored_x, count, sum_log, total],
        near=[censored_x],
    )
    return integral_2 - sum_log


def _precise_of_one_group(mp: "rt.Precise", total: rt.Value) -> rt.Value:
    return total


def _precise_of_one_group_2(mp: "rt.Precise", total: rt.Value, each_group: rt.Value) -> rt.Value:
    return sum(_precise_of_one_group(mp, *group) for group in each_group)


def _precise_over_shape_5(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * log_scale)
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_of_one_group_3(
    mp: "rt.Precise",
    count: rt.Value,
    sum_log: rt.Value,
    log_scale: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_shape_5, 0, None, [count, log_scale, sum_log])


def _precise_over_scale_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_3: rt.Value,
    summed_3: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_4 = sum(_precise_of_one_group_3(mp, *group, log_scale) for group in each_group_3)
    return summed_4 - log_scale - mp.divide(summed_3, scale)


def precise_log_over_shape_common_scale(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.total] for g in groups]
    each_group_2 = [[g.total] for g in groups]
    each_group_3 = [[g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [_precise_of_one_group_2(mp, *group, each_group) for group in each_group_2]
    summed_3 = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_3, 0, None, [each_group_3, summed_3], near=[marks])
    return integral_2 - summed


def _precise_of_one_group_4(
    mp: "rt.Precise",
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    log_scale: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_shape_4,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )


def _precise_over_scale_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_2: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_3 = sum(_precise_of_one_group_4(mp, *group, log_scale, scale) for group in each_group)
    return summed_3 - log_scale - mp.divide(summed_2, scale)


def precise_log_over_shape_common_scale_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [g.censored_x for g in groups]
    summed_2 = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_4, 0, None, [each_group, summed_2], near=[marks])
    return integral_2 - summed


def _precise_of_one_group_5(mp: "rt.Precise", count: rt.Value, shape: rt.Value) -> rt.Value:
    return mp.loggamma(count * shape)


def _precise_over_shape_6(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_2: rt.Value,
    summed_3: rt.Value,
) -> rt.Value:
    shape = at.value
    summed_4 = sum(_precise_of_one_group_5(mp, *group, shape) for group in each_group)
    return (
        summed_2 * shape
        + summed_4
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - summed_3 * mp.loggamma(shape)
    )


def precise_log_over_scale_common_shape(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.count) for g in groups]
    summed_2 = sum(g.sum_log - g.count * mp.log(g.total) for g in groups)
    summed_3 = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_shape_6, 0, None, [each_group, summed_2, summed_3], near=[marks])
    return integral - summed


def _precise_of_one_group_6(
    mp: "rt.Precise",
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_scale,
        0,
        None,
        [censored_weight, censored_x, count, total, shape],
        near=[censored_x],
    )


def _precise_over_shape_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_2: rt.Value,
) -> rt.Value:
    shape = at.value
    summed_3 = sum(_precise_of_one_group_6(mp, *group, shape) for group in each_group)
    return (
        summed * shape
        + summed_3
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - summed_2 * mp.loggamma(shape)
    )


def precise_log_over_scale_common_shape_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.count, g.total] for g in groups]
    summed = sum(g.sum_log for g in groups)
    summed_2 = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape_7, 0, None, [each_group, summed, summed_2])
    return integral_2 - summed


def _precise_over_shape_8(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * mp.log(scale))
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_2(mp: "rt.Precise", g: PreciseComplete, scale: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(_precise_over_shape_8, 0, None, [count, sum_log, scale])
    return integral - sum_log - mp.divide(total, scale)


def _precise_over_shape_9(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = mp.log_upper_gamma(shape, mp.divide(censored_x, scale))
    return (
        shape * (sum_log - count * mp.log(scale))
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_censored_2(mp: "rt.Precise", g: PreciseCensored, scale: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_9,
        0,
        None,
        [censored_weight, censored_x, count, sum_log, scale],
    )
    return integral - sum_log - mp.divide(total, scale)


def _precise_over_shape_10(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * mp.log(total))
        + mp.log(mp.polygamma(1, shape)) / 2
        + mp.loggamma(count * shape)
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_scale_2(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_10,
        0,
        None,
        [count, sum_log, total],
        near=[mp.divide(1, count)],
    )
    return integral - sum_log


def _precise_over_shape_11(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    part_1 = mp.log_upper_gamma(shape, mp.divide(censored_x, scale))
    return (
        shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_over_scale_5(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    integral = mp.integrate(
        _precise_over_shape_11,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )
    return integral - log_scale - mp.divide(total, scale)


def precise_log_over_shape_scale_censored_2(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = mp.integrate(
        _precise_over_scale_5,
        0,
        None,
        [censored_weight, censored_x, count, sum_log, total],
        near=[censored_x],
    )
    return integral_2 - sum_log


def _precise_over_shape_12(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    return (
        shape * (sum_log - count * log_scale)
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_of_one_group_7(
    mp: "rt.Precise",
    count: rt.Value,
    sum_log: rt.Value,
    log_scale: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_shape_12, 0, None, [count, log_scale, sum_log])


def _precise_over_scale_6(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_3: rt.Value,
    summed_3: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_4 = sum(_precise_of_one_group_7(mp, *group, log_scale) for group in each_group_3)
    return summed_4 - log_scale - mp.divide(summed_3, scale)


def precise_log_over_shape_common_scale_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.total] for g in groups]
    each_group_2 = [[g.total] for g in groups]
    each_group_3 = [[g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [_precise_of_one_group_2(mp, *group, each_group) for group in each_group_2]
    summed_3 = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_6, 0, None, [each_group_3, summed_3], near=[marks])
    return integral_2 - summed


def _precise_of_one_group_8(
    mp: "rt.Precise",
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    log_scale: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_shape_11,
        0,
        None,
        [censored_weight, censored_x, count, log_scale, sum_log, scale],
    )


def _precise_over_scale_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_2: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed_3 = sum(_precise_of_one_group_8(mp, *group, log_scale, scale) for group in each_group)
    return summed_3 - log_scale - mp.divide(summed_2, scale)


def precise_log_over_shape_common_scale_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.count, g.sum_log] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [g.censored_x for g in groups]
    summed_2 = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_7, 0, None, [each_group, summed_2], near=[marks])
    return integral_2 - summed


def _precise_over_shape_13(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_2: rt.Value,
    summed_3: rt.Value,
) -> rt.Value:
    shape = at.value
    summed_4 = sum(_precise_of_one_group_5(mp, *group, shape) for group in each_group)
    return summed_2 * shape + summed_4 + mp.log(mp.polygamma(1, shape)) / 2 - summed_3 * mp.loggamma(shape)


def precise_log_over_scale_common_shape_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count] for g in groups]
    summed = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.count) for g in groups]
    summed_2 = sum(g.sum_log - g.count * mp.log(g.total) for g in groups)
    summed_3 = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_shape_13, 0, None, [each_group, summed_2, summed_3], near=[marks])
    return integral - summed


def _precise_over_shape_14(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_2: rt.Value,
) -> rt.Value:
    shape = at.value
    summed_3 = sum(_precise_of_one_group_6(mp, *group, shape) for group in each_group)
    return summed * shape + summed_3 + mp.log(mp.polygamma(1, shape)) / 2 - summed_2 * mp.loggamma(shape)


def precise_log_over_scale_common_shape_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.count, g.total] for g in groups]
    summed = sum(g.sum_log for g in groups)
    summed_2 = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape_14, 0, None, [each_group, summed, summed_2])
    return integral_2 - summed


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_SCALE = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_scale, precise_log_over_scale),
        "censored": rt.Formula(log_over_scale_censored, precise_log_over_scale_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_SHAPE = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_shape, precise_log_over_shape, integrals=1),
        "censored": rt.Formula(log_over_shape_censored, precise_log_over_shape_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_SHAPE_SCALE = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_shape_scale, precise_log_over_shape_scale, integrals=1),
        "censored": rt.Formula(
            log_over_shape_scale_censored,
            precise_log_over_shape_scale_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_SHAPE_COMMON_SCALE = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_shape_common_scale,
            precise_log_over_shape_common_scale,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_shape_common_scale_censored,
            precise_log_over_shape_common_scale_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_SCALE_COMMON_SHAPE = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_scale_common_shape,
            precise_log_over_scale_common_shape,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_scale_common_shape_censored,
            precise_log_over_scale_common_shape_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_SHAPE_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_shape_2, precise_log_over_shape_2, integrals=1),
        "censored": rt.Formula(
            log_over_shape_censored_2,
            precise_log_over_shape_censored_2,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_SHAPE_SCALE_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_shape_scale_2, precise_log_over_shape_scale_2, integrals=1),
        "censored": rt.Formula(
            log_over_shape_scale_censored_2,
            precise_log_over_shape_scale_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_SHAPE_COMMON_SCALE_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_shape_common_scale_2,
            precise_log_over_shape_common_scale_2,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_shape_common_scale_censored_2,
            precise_log_over_shape_common_scale_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_SCALE_COMMON_SHAPE_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_scale_common_shape_2,
            precise_log_over_scale_common_shape_2,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_scale_common_shape_censored_2,
            precise_log_over_scale_common_shape_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="gamma",
    title="Gamma",
    parameters=(
        rt.Parameter("shape", 0.0, rt.INFINITY, "shape > 0", usual=1.37),
        rt.Parameter("scale", 0.0, rt.INFINITY, "scale > 0", usual=1.73),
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
            interest="shape",
            known=(),
            factors={
                "shape": "sqrt(polygamma(1, shape) - 1/shape)",
                "scale": "1/scale",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("scale",), ()): OVER_SCALE,
                (("shape",), ()): OVER_SHAPE,
                (("shape", "scale"), ()): OVER_SHAPE_SCALE,
                (("shape",), ("scale",)): OVER_SHAPE_COMMON_SCALE,
                (("scale",), ("shape",)): OVER_SCALE_COMMON_SHAPE,
            },
        ),
        rt.Prior(
            interest="scale",
            known=(),
            factors={
                "scale": "1/scale",
                "shape": "sqrt(polygamma(1, shape))",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("scale",), ()): OVER_SCALE,
                (("shape",), ()): OVER_SHAPE_2,
                (("shape", "scale"), ()): OVER_SHAPE_SCALE_2,
                (("shape",), ("scale",)): OVER_SHAPE_COMMON_SCALE_2,
                (("scale",), ("shape",)): OVER_SCALE_COMMON_SHAPE_2,
            },
        ),
        rt.Prior(
            interest="scale",
            known=("shape",),
            factors={
                "scale": "1/scale",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("scale",), ()): OVER_SCALE,
            },
        ),
        rt.Prior(
            interest="shape",
            known=("scale",),
            factors={
                "shape": "sqrt(polygamma(1, shape))",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("shape",), ()): OVER_SHAPE_2,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
