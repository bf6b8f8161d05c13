# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

x**(shape - 1)*exp(-x/scale)/(scale**shape*gamma(shape))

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

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return np.log(self.censored_x)


def log_density(x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return shape * rt.log_ratio(x, scale) - np.log(x) - rt.loggamma(shape) - x / scale


def log_survival(x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log_upper_gamma(shape, rt.log_ratio(x, scale))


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
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape)))
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    log_of_scale = np.log(scale)
    part_1 = rt.log_upper_gamma(shape, censored_log_x - log_of_scale)
    return (
        sum_log * shape
        + rt.total(censored_weight, part_1)
        - count * log_of_scale * shape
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


def _over_log_scale(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    total: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    """What `log_over_scale_censored` integrates over log_scale."""
    log_scale = at.value
    part_1 = rt.log_upper_gamma(shape, censored_log_x - log_scale)
    return rt.total(censored_weight, part_1) - count * log_scale * shape - total * np.exp(-log_scale)


def log_over_scale_censored(g: Censored, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over scale, with the prior 1/scale.

    log m^b = -count*loggamma(shape) + sum_log*shape - sum_log + log(integral over scale from 0 to oo of
    exp(-count*shape*log(scale) - total/scale + sum(censored_weight*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))) - log(scale)))

    Removes scale by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(
        _over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )
    return integral + sum_log * shape - count * rt.loggamma(shape) - sum_log


def _over_shape(at: rt.Point, count: rt.Value, sum_log: rt.Value, scale: rt.Value) -> rt.Value:
    """What `log_over_shape` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * np.log(scale))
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
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    """What `log_over_shape_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    log_of_scale = np.log(scale)
    part_1 = rt.log_upper_gamma(shape, censored_log_x - log_of_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_of_scale)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_censored(g: Censored, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior sqrt(polygamma(1, shape) - 1/shape).

    log m^b = -sum_log - total/scale + log(integral over shape from 0 to oo of
    exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape +
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))) +
    log(polygamma(1, shape) - 1/shape)/2))

    Removes shape by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_2, 0, None, [censored_log_x, censored_weight, count, sum_log, scale])
    return integral - sum_log - total / scale


def log_prior_shape(at: rt.Point, scale: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape."""
    shape = at.value
    log_shape = at.log_above
    return log_shape + np.log(rt.polygamma(1, shape) - 1 / shape) / 2


def _over_shape_3(at: rt.Point, count: rt.Value, sum_log: rt.Value, total: rt.Value) -> rt.Value:
    """What `log_over_shape_scale` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * np.log(total))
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
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """What `log_over_shape_scale_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    integral = rt.integrate(
        _over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_shape
        + sum_log * shape
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_scale_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior sqrt(polygamma(1, shape) - 1/shape)/scale.

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(-count*loggamma(shape) +
    sum_log*shape + log(integral over scale from 0 to oo of exp(-count*shape*log(scale) - total/scale +
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))) - log(scale))) +
    log(polygamma(1, shape) - 1/shape)/2))

    Removes scale by quadrature; shape by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = rt.integrate(
        _over_shape_4,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, total],
    )
    return integral_2 - sum_log


def _over_shape_5(at: rt.Point, count: rt.Value, log_scale: rt.Value, sum_log: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def _of_one_group(log_scale: rt.Value, count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_shape_common_scale`."""
    return rt.integrate(_over_shape_5, 0, None, [count, log_scale, sum_log])


def _over_scale(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale` integrates over scale."""
    scale = at.value
    log_scale = at.log_above
    summed = sum(_of_one_group(log_scale, *group) for group in each_group)
    return summed - summed_total / scale


def log_over_shape_common_scale(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape) - 1/shape)/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale, 0, None, [each_group, summed_total], near=[summed_total])
    return integral_2 - summed_sum_log


def _over_shape_6(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_shape_common_scale_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    part_1 = rt.log_upper_gamma(shape, censored_log_x - log_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - count * rt.loggamma(shape)
    )


def _of_one_group_2(
    log_scale: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_scale_censored`."""
    return rt.integrate(_over_shape_6, 0, None, [censored_log_x, censored_weight, count, log_scale, sum_log])


def _over_scale_2(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale_censored` integrates over scale."""
    scale = at.value
    log_scale = at.log_above
    summed = sum(_of_one_group_2(log_scale, *group) for group in each_group)
    return summed - summed_total / scale


def log_over_shape_common_scale_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + sum(censored_weight*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))) + log(polygamma(1, shape) - 1/shape)/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [np.exp(g.censored_log_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_2, 0, None, [each_group, summed_total], breaks=[marks])
    return integral_2 - summed_sum_log


def _of_one_group_3(shape: rt.Value, count: rt.Value) -> rt.Value:
    """One group's term in `log_over_scale_common_shape`."""
    return rt.loggamma(count * shape)


def _over_shape_7(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_scale_common_shape` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    summed_2 = sum(_of_one_group_3(shape, *group) for group in each_group)
    return (
        log_shape
        + summed * shape
        + summed_2
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - summed_count * rt.loggamma(shape)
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
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed = sum(g.sum_log - g.count * np.log(g.total) for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = rt.integrate(_over_shape_7, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _of_one_group_4(
    shape: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_scale_common_shape_censored`."""
    return rt.integrate(
        _over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )


def _over_shape_8(
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_scale_common_shape_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    summed = sum(_of_one_group_4(shape, *group) for group in each_group)
    return (
        log_shape
        + summed
        + summed_sum_log * shape
        + np.log(rt.polygamma(1, shape) - 1 / shape) / 2
        - summed_count * rt.loggamma(shape)
    )


def log_over_scale_common_shape_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(log(integral over scale from 0 to oo of exp(-count*shape*log(scale) - total/scale +
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))) - log(scale))))
    + log(polygamma(1, shape) - 1/shape)/2))

    Removes scale by quadrature; shape by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.total] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape_8, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


def _over_shape_9(at: rt.Point, count: rt.Value, sum_log: rt.Value, scale: rt.Value) -> rt.Value:
    """What `log_over_shape` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * np.log(scale))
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
    integral = rt.integrate(_over_shape_9, 0, None, [count, sum_log, scale])
    return integral - sum_log - total / scale


def _over_shape_10(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    """What `log_over_shape_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    log_of_scale = np.log(scale)
    part_1 = rt.log_upper_gamma(shape, censored_log_x - log_of_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_of_scale)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_censored_2(g: Censored, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior sqrt(polygamma(1, shape)).

    log m^b = -sum_log - total/scale + log(integral over shape from 0 to oo of
    exp(-count*shape*log(scale) - count*loggamma(shape) + sum_log*shape +
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))) +
    log(polygamma(1, shape))/2))

    Removes shape by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_shape_10, 0, None, [censored_log_x, censored_weight, count, sum_log, scale])
    return integral - sum_log - total / scale


def log_prior_shape_2(at: rt.Point, scale: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape."""
    shape = at.value
    log_shape = at.log_above
    return log_shape + np.log(rt.polygamma(1, shape)) / 2


def _over_shape_11(at: rt.Point, count: rt.Value, sum_log: rt.Value, total: rt.Value) -> rt.Value:
    """What `log_over_shape_scale` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * np.log(total))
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
    integral = rt.integrate(_over_shape_11, 0, None, [count, sum_log, total], near=[1 / count])
    return integral - sum_log


def _over_shape_12(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """What `log_over_shape_scale_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    integral = rt.integrate(
        _over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_shape
        + sum_log * shape
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def log_over_shape_scale_censored_2(g: Censored) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior sqrt(polygamma(1, shape))/scale.

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(-count*loggamma(shape) +
    sum_log*shape + log(integral over scale from 0 to oo of exp(-count*shape*log(scale) - total/scale +
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))) - log(scale))) +
    log(polygamma(1, shape))/2))

    Removes scale by quadrature; shape by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = rt.integrate(
        _over_shape_12,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, total],
    )
    return integral_2 - sum_log


def _over_shape_13(at: rt.Point, count: rt.Value, log_scale: rt.Value, sum_log: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def _of_one_group_5(log_scale: rt.Value, count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_shape_common_scale`."""
    return rt.integrate(_over_shape_13, 0, None, [count, log_scale, sum_log])


def _over_scale_3(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale` integrates over scale."""
    scale = at.value
    log_scale = at.log_above
    summed = sum(_of_one_group_5(log_scale, *group) for group in each_group)
    return summed - summed_total / scale


def log_over_shape_common_scale_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + log(polygamma(1, shape))/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_3, 0, None, [each_group, summed_total], near=[summed_total])
    return integral_2 - summed_sum_log


def _over_shape_14(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_shape_common_scale_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    part_1 = rt.log_upper_gamma(shape, censored_log_x - log_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, shape)) / 2
        - count * rt.loggamma(shape)
    )


def _of_one_group_6(
    log_scale: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_scale_censored`."""
    return rt.integrate(_over_shape_14, 0, None, [censored_log_x, censored_weight, count, log_scale, sum_log])


def _over_scale_4(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale_censored` integrates over scale."""
    scale = at.value
    log_scale = at.log_above
    summed = sum(_of_one_group_6(log_scale, *group) for group in each_group)
    return summed - summed_total / scale


def log_over_shape_common_scale_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) -
    count*loggamma(shape) + sum_log*shape + sum(censored_weight*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))) + log(polygamma(1, shape))/2))) - log(scale) -
    sum_over_groups(total)/scale))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [np.exp(g.censored_log_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_scale_4, 0, None, [each_group, summed_total], breaks=[marks])
    return integral_2 - summed_sum_log


def _over_shape_15(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_scale_common_shape` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    summed_2 = sum(_of_one_group_3(shape, *group) for group in each_group)
    return (
        log_shape
        + summed * shape
        + summed_2
        + np.log(rt.polygamma(1, shape)) / 2
        - summed_count * rt.loggamma(shape)
    )


def log_over_scale_common_shape_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(-count*log(total) + sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(loggamma(count*shape)) + log(polygamma(1, shape))/2))

    Removes scale by gamma kernel; shape by quadrature.
    """
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed = sum(g.sum_log - g.count * np.log(g.total) for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = rt.integrate(_over_shape_15, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _over_shape_16(
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_scale_common_shape_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    summed = sum(_of_one_group_4(shape, *group) for group in each_group)
    return (
        log_shape
        + summed
        + summed_sum_log * shape
        + np.log(rt.polygamma(1, shape)) / 2
        - summed_count * rt.loggamma(shape)
    )


def log_over_scale_common_shape_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape))/scale.

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(sum_log) - sum_over_groups(count)*loggamma(shape) +
    sum_over_groups(log(integral over scale from 0 to oo of exp(-count*shape*log(scale) - total/scale +
    sum(censored_weight*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))) - log(scale))))
    + log(polygamma(1, shape))/2))

    Removes scale by quadrature; shape by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.total] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape_16, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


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

    @cached_property
    def censored_log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.censored_x)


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
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    log_of_scale = mp.log(scale)
    part_1 = mp.log_upper_gamma(shape, censored_log_x - log_of_scale)
    return (
        sum_log * shape
        + rt.total(censored_weight, part_1)
        - count * log_of_scale * shape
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


def _precise_over_log_scale(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    total: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    log_scale = at.value
    part_1 = mp.log_upper_gamma(shape, censored_log_x - log_scale)
    return rt.total(censored_weight, part_1) - count * log_scale * shape - total * mp.exp(-log_scale)


def precise_log_over_scale_censored(mp: "rt.Precise", g: PreciseCensored, shape: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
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
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * mp.log(scale))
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
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    log_of_scale = mp.log(scale)
    part_1 = mp.log_upper_gamma(shape, censored_log_x - log_of_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_of_scale)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_censored(mp: "rt.Precise", g: PreciseCensored, scale: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_2,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, scale],
    )
    return integral - sum_log - mp.divide(total, scale)


def precise_log_prior_shape(mp: "rt.Precise", at: rt.Point, scale: rt.Value) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return log_shape + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2


def _precise_over_shape_3(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * mp.log(total))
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
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    integral = mp.integrate(
        _precise_over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_shape
        + sum_log * shape
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_scale_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = mp.integrate(
        _precise_over_shape_4,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, total],
    )
    return integral_2 - sum_log


def _precise_over_shape_5(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_of_one_group(
    mp: "rt.Precise",
    log_scale: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_shape_5, 0, None, [count, log_scale, sum_log])


def _precise_over_scale(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed = sum(_precise_of_one_group(mp, log_scale, *group) for group in each_group)
    return summed - mp.divide(summed_total, scale)


def precise_log_over_shape_common_scale(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale, 0, None, [each_group, summed_total], near=[summed_total])
    return integral_2 - summed_sum_log


def _precise_over_shape_6(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    part_1 = mp.log_upper_gamma(shape, censored_log_x - log_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_of_one_group_2(
    mp: "rt.Precise",
    log_scale: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_shape_6,
        0,
        None,
        [censored_log_x, censored_weight, count, log_scale, sum_log],
    )


def _precise_over_scale_2(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed = sum(_precise_of_one_group_2(mp, log_scale, *group) for group in each_group)
    return summed - mp.divide(summed_total, scale)


def precise_log_over_shape_common_scale_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.exp(g.censored_log_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_2, 0, None, [each_group, summed_total], breaks=[marks])
    return integral_2 - summed_sum_log


def _precise_of_one_group_3(mp: "rt.Precise", shape: rt.Value, count: rt.Value) -> rt.Value:
    return mp.loggamma(count * shape)


def _precise_over_shape_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, shape, *group) for group in each_group)
    return (
        log_shape
        + summed * shape
        + summed_2
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - summed_count * mp.loggamma(shape)
    )


def precise_log_over_scale_common_shape(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.count) for g in groups]
    summed = sum(g.sum_log - g.count * mp.log(g.total) for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_shape_7, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _precise_of_one_group_4(
    mp: "rt.Precise",
    shape: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    total: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )


def _precise_over_shape_8(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    summed = sum(_precise_of_one_group_4(mp, shape, *group) for group in each_group)
    return (
        log_shape
        + summed
        + summed_sum_log * shape
        + mp.log(mp.polygamma(1, shape) - mp.divide(1, shape)) / 2
        - summed_count * mp.loggamma(shape)
    )


def precise_log_over_scale_common_shape_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.total] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape_8, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


def _precise_over_shape_9(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * mp.log(scale))
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_2(mp: "rt.Precise", g: PreciseComplete, scale: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(_precise_over_shape_9, 0, None, [count, sum_log, scale])
    return integral - sum_log - mp.divide(total, scale)


def _precise_over_shape_10(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    log_of_scale = mp.log(scale)
    part_1 = mp.log_upper_gamma(shape, censored_log_x - log_of_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_of_scale)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_censored_2(mp: "rt.Precise", g: PreciseCensored, scale: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_10,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, scale],
    )
    return integral - sum_log - mp.divide(total, scale)


def precise_log_prior_shape_2(mp: "rt.Precise", at: rt.Point, scale: rt.Value) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return log_shape + mp.log(mp.polygamma(1, shape)) / 2


def _precise_over_shape_11(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * mp.log(total))
        + mp.log(mp.polygamma(1, shape)) / 2
        + mp.loggamma(count * shape)
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_scale_2(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_shape_11,
        0,
        None,
        [count, sum_log, total],
        near=[mp.divide(1, count)],
    )
    return integral - sum_log


def _precise_over_shape_12(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    total: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    integral = mp.integrate(
        _precise_over_log_scale,
        None,
        None,
        [censored_log_x, censored_weight, count, total, shape],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_shape
        + sum_log * shape
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def precise_log_over_shape_scale_censored_2(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    total = g.total
    integral_2 = mp.integrate(
        _precise_over_shape_12,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, total],
    )
    return integral_2 - sum_log


def _precise_over_shape_13(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_of_one_group_5(
    mp: "rt.Precise",
    log_scale: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_shape_13, 0, None, [count, log_scale, sum_log])


def _precise_over_scale_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed = sum(_precise_of_one_group_5(mp, log_scale, *group) for group in each_group)
    return summed - mp.divide(summed_total, scale)


def precise_log_over_shape_common_scale_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_3, 0, None, [each_group, summed_total], near=[summed_total])
    return integral_2 - summed_sum_log


def _precise_over_shape_14(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    part_1 = mp.log_upper_gamma(shape, censored_log_x - log_scale)
    return (
        log_shape
        + shape * (sum_log - count * log_scale)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, shape)) / 2
        - count * mp.loggamma(shape)
    )


def _precise_of_one_group_6(
    mp: "rt.Precise",
    log_scale: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_shape_14,
        0,
        None,
        [censored_log_x, censored_weight, count, log_scale, sum_log],
    )


def _precise_over_scale_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    scale = at.value
    log_scale = at.log_above
    summed = sum(_precise_of_one_group_6(mp, log_scale, *group) for group in each_group)
    return summed - mp.divide(summed_total, scale)


def precise_log_over_shape_common_scale_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.exp(g.censored_log_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_scale_4, 0, None, [each_group, summed_total], breaks=[marks])
    return integral_2 - summed_sum_log


def _precise_over_shape_15(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, shape, *group) for group in each_group)
    return (
        log_shape
        + summed * shape
        + summed_2
        + mp.log(mp.polygamma(1, shape)) / 2
        - summed_count * mp.loggamma(shape)
    )


def precise_log_over_scale_common_shape_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.count) for g in groups]
    summed = sum(g.sum_log - g.count * mp.log(g.total) for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_shape_15, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _precise_over_shape_16(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    summed = sum(_precise_of_one_group_4(mp, shape, *group) for group in each_group)
    return (
        log_shape
        + summed
        + summed_sum_log * shape
        + mp.log(mp.polygamma(1, shape)) / 2
        - summed_count * mp.loggamma(shape)
    )


def precise_log_over_scale_common_shape_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.total] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape_16, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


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
    log_prior=rt.Formula(log_prior_shape, precise_log_prior_shape),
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
    needs=rt.Needs(each=1, extra=1),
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
    log_prior=rt.Formula(log_prior_shape_2, precise_log_prior_shape_2),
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
    needs=rt.Needs(each=1, extra=1),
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
