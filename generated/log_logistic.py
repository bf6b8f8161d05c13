# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

shape*(x/scale)**(shape - 1)/(scale*((x/scale)**shape + 1)**2)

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
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        return np.log(self.x)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        return np.log(self.x)

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return np.log(self.censored_x)


def log_density(x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    part_1 = shape * rt.log_ratio(x, scale)
    return part_1 + np.log(shape) - 2 * rt.log1pexp(part_1) - np.log(x)


def log_survival(x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return -rt.log1pexp(shape * rt.log_ratio(x, scale))


def support(shape: rt.Value, scale: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log L^b = -count*shape*log(scale) + count*log(shape) + sum_log*shape - sum_log -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1))
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    log_of_scale = np.log(scale)
    return (
        count * np.log(shape)
        + sum_log * shape
        - count * log_of_scale * shape
        - sum_log
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def log_likelihood_censored(g: Censored, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """log L^b = -count*shape*log(scale) + count*log(shape) + sum_log*shape - sum_log -
    sum(censored_weight*log(exp(censored_log_x*shape)*exp(-shape*log(scale)) + 1)) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1))
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    log_of_scale = np.log(scale)
    return (
        count * np.log(shape)
        + sum_log * shape
        - count * log_of_scale * shape
        - sum_log
        - rt.total_log1pexp(censored_weight, shape * (censored_log_x - log_of_scale))
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def _over_log_scale(
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    """What `log_over_scale` integrates over log_scale."""
    log_scale = at.value
    return -count * log_scale * shape - 2 * rt.total_log1pexp(weight, shape * (log_x - log_scale))


def log_over_scale(g: Complete, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over scale, with the prior 1/scale.

    log m^b = count*log(shape) + sum_log*shape - sum_log + log(integral over scale from 0 to oo of
    exp(-count*shape*log(scale) - 2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) -
    log(scale)))

    Removes scale by quadrature.
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(_over_log_scale, None, None, [count, log_x, weight, shape], breaks=[log_x])
    return count * np.log(shape) + integral + sum_log * shape - sum_log


def _over_log_scale_2(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    """What `log_over_scale_censored` integrates over log_scale."""
    log_scale = at.value
    return (
        -count * log_scale * shape
        - rt.total_log1pexp(censored_weight, shape * (censored_log_x - log_scale))
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_scale))
    )


def log_over_scale_censored(g: Censored, shape: rt.Value) -> rt.Value:
    """log m^b of one group, over scale, with the prior 1/scale.

    log m^b = count*log(shape) + sum_log*shape - sum_log + log(integral over scale from 0 to oo of
    exp(-count*shape*log(scale) -
    sum(censored_weight*log(exp(censored_log_x*shape)*exp(-shape*log(scale)) + 1)) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(scale)))

    Removes scale by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(
        _over_log_scale_2,
        None,
        None,
        [censored_log_x, censored_weight, count, log_x, weight, shape],
        breaks=[censored_log_x, log_x],
    )
    return count * np.log(shape) + integral + sum_log * shape - sum_log


def log_over_scale_minimal(g: Complete, shape: rt.Value) -> rt.Value:
    """For 1 points, by pivots: log m = -log(minimum)."""
    minimum = g.minimum
    return -np.log(minimum)


def _over_shape(
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    """What `log_over_shape` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    log_of_scale = np.log(scale)
    return (
        count * log_shape
        + shape * (sum_log - count * log_of_scale)
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def log_over_shape(g: Complete, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior 1/shape.

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(-count*shape*log(scale) +
    count*log(shape) + sum_log*shape - 2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) -
    log(shape)))

    Removes shape by quadrature.
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(_over_shape, 0, None, [count, log_x, sum_log, weight, scale])
    return integral - sum_log


def _over_shape_2(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    """What `log_over_shape_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    log_of_scale = np.log(scale)
    return (
        count * log_shape
        + shape * (sum_log - count * log_of_scale)
        - rt.total_log1pexp(censored_weight, shape * (censored_log_x - log_of_scale))
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def log_over_shape_censored(g: Censored, scale: rt.Value) -> rt.Value:
    """log m^b of one group, over shape, with the prior 1/shape.

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(-count*shape*log(scale) +
    count*log(shape) + sum_log*shape -
    sum(censored_weight*log(exp(censored_log_x*shape)*exp(-shape*log(scale)) + 1)) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(shape)))

    Removes shape by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = rt.integrate(
        _over_shape_2,
        0,
        None,
        [censored_log_x, censored_weight, count, log_x, sum_log, weight, scale],
    )
    return integral - sum_log


def log_prior_shape(at: rt.Point, scale: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape."""
    return 0


def _over_shape_3(
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_shape_scale` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    integral = rt.integrate(_over_log_scale, None, None, [count, log_x, weight, shape], breaks=[log_x])
    return count * log_shape + integral + sum_log * shape


def log_over_shape_scale(g: Complete) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior 1/(scale*shape).

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(count*log(shape) + sum_log*shape +
    log(integral over scale from 0 to oo of exp(-count*shape*log(scale) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(scale))) - log(shape)))

    Removes scale by quadrature; shape by quadrature.
    """
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral_2 = rt.integrate(_over_shape_3, 0, None, [count, log_x, sum_log, weight])
    return integral_2 - sum_log


def _over_shape_4(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_shape_scale_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    integral = rt.integrate(
        _over_log_scale_2,
        None,
        None,
        [censored_log_x, censored_weight, count, log_x, weight, shape],
        breaks=[censored_log_x, log_x],
    )
    return count * log_shape + integral + sum_log * shape


def log_over_shape_scale_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over shape, scale, with the prior 1/(scale*shape).

    log m^b = -sum_log + log(integral over shape from 0 to oo of exp(count*log(shape) + sum_log*shape +
    log(integral over scale from 0 to oo of exp(-count*shape*log(scale) -
    sum(censored_weight*log(exp(censored_log_x*shape)*exp(-shape*log(scale)) + 1)) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(scale))) - log(shape)))

    Removes scale by quadrature; shape by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral_2 = rt.integrate(
        _over_shape_4,
        0,
        None,
        [censored_log_x, censored_weight, count, log_x, sum_log, weight],
    )
    return integral_2 - sum_log


def log_over_shape_scale_minimal(g: Complete) -> rt.Value:
    """For 2 points, by pivots: log m = -log(maximum) - log(minimum) - log(Abs(log(maximum) -
    log(minimum))) - log(2).
    """
    maximum = g.maximum
    minimum = g.minimum
    return -np.log(maximum) - np.log(minimum) - np.log(np.abs(rt.log_ratio(maximum, minimum))) - np.log(2)


def _over_shape_5(
    at: rt.Point,
    count: rt.Value,
    log_scale: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_shape_common_scale` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        count * log_shape
        + shape * (sum_log - count * log_scale)
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_scale))
    )


def _of_one_group(
    log_scale: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_scale`."""
    return rt.integrate(_over_shape_5, 0, None, [count, log_scale, log_x, sum_log, weight])


def _over_log_scale_3(at: rt.Point, each_group: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale` integrates over log_scale."""
    log_scale = at.value
    return sum(_of_one_group(log_scale, *group) for group in each_group)


def log_over_shape_common_scale(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior 1/(scale*shape).

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) +
    count*log(shape) + sum_log*shape - 2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) -
    log(shape)))) - log(scale)))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [[g.count, g.log_x, g.sum_log, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [g.log_x for g in groups]
    integral_2 = rt.integrate(_over_log_scale_3, None, None, [each_group], breaks=[marks])
    return integral_2 - summed_sum_log


def _over_shape_6(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """What `log_over_shape_common_scale_censored` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    return (
        count * log_shape
        + shape * (sum_log - count * log_scale)
        - rt.total_log1pexp(censored_weight, shape * (censored_log_x - log_scale))
        - 2 * rt.total_log1pexp(weight, shape * (log_x - log_scale))
    )


def _of_one_group_2(
    log_scale: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_shape_common_scale_censored`."""
    return rt.integrate(
        _over_shape_6,
        0,
        None,
        [censored_log_x, censored_weight, count, log_scale, log_x, sum_log, weight],
    )


def _over_log_scale_4(at: rt.Point, each_group: rt.Value) -> rt.Value:
    """What `log_over_shape_common_scale_censored` integrates over log_scale."""
    log_scale = at.value
    return sum(_of_one_group_2(log_scale, *group) for group in each_group)


def log_over_shape_common_scale_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over shape in each and a common scale, with the prior 1/(scale*shape).

    log m^b = -sum_over_groups(sum_log) + log(integral over scale from 0 to oo of
    exp(sum_over_groups(log(integral over shape from 0 to oo of exp(-count*shape*log(scale) +
    count*log(shape) + sum_log*shape -
    sum(censored_weight*log(exp(censored_log_x*shape)*exp(-shape*log(scale)) + 1)) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(shape)))) - log(scale)))

    Removes shape by quadrature; scale by quadrature.
    """
    each_group = [
        [g.censored_log_x, g.censored_weight, g.count, g.log_x, g.sum_log, g.weight] for g in groups
    ]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [g.log_x for g in groups]
    integral_2 = rt.integrate(_over_log_scale_4, None, None, [each_group], breaks=[marks, marks_2])
    return integral_2 - summed_sum_log


def _of_one_group_3(shape: rt.Value, count: rt.Value, log_x: rt.Value, weight: rt.Value) -> rt.Value:
    """One group's term in `log_over_scale_common_shape`."""
    return rt.integrate(_over_log_scale, None, None, [count, log_x, weight, shape], breaks=[log_x])


def _over_shape_7(
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_scale_common_shape` integrates over shape."""
    shape = at.value
    log_shape = at.log_above
    summed = sum(_of_one_group_3(shape, *group) for group in each_group)
    return log_shape * summed_count + summed + summed_sum_log * shape


def log_over_scale_common_shape(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior 1/(scale*shape).

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(sum_log) + sum_over_groups(count)*log(shape) +
    sum_over_groups(log(integral over scale from 0 to oo of exp(-count*shape*log(scale) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(scale)))) - log(shape)))

    Removes scale by quadrature; shape by quadrature.
    """
    each_group = [[g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape_7, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


def _of_one_group_4(
    shape: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_scale_common_shape_censored`."""
    return rt.integrate(
        _over_log_scale_2,
        None,
        None,
        [censored_log_x, censored_weight, count, log_x, weight, shape],
        breaks=[censored_log_x, log_x],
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
    return log_shape * summed_count + summed + summed_sum_log * shape


def log_over_scale_common_shape_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over scale in each and a common shape, with the prior 1/(scale*shape).

    log m^b = -sum_over_groups(sum_log) + log(integral over shape from 0 to oo of
    exp(shape*sum_over_groups(sum_log) + sum_over_groups(count)*log(shape) +
    sum_over_groups(log(integral over scale from 0 to oo of exp(-count*shape*log(scale) -
    sum(censored_weight*log(exp(censored_log_x*shape)*exp(-shape*log(scale)) + 1)) -
    2*sum(weight*log(exp(log_x*shape)*exp(-shape*log(scale)) + 1)) - log(scale)))) - log(shape)))

    Removes scale by quadrature; shape by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_shape_8, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.x)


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
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    log_of_scale = mp.log(scale)
    return (
        count * mp.log(shape)
        + sum_log * shape
        - count * log_of_scale * shape
        - sum_log
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_of_scale))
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
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    log_of_scale = mp.log(scale)
    return (
        count * mp.log(shape)
        + sum_log * shape
        - count * log_of_scale * shape
        - sum_log
        - mp.total_log1pexp(censored_weight, shape * (censored_log_x - log_of_scale))
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def _precise_over_log_scale(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    log_scale = at.value
    return -count * log_scale * shape - 2 * mp.total_log1pexp(weight, shape * (log_x - log_scale))


def precise_log_over_scale(mp: "rt.Precise", g: PreciseComplete, shape: rt.Value) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(
        _precise_over_log_scale,
        None,
        None,
        [count, log_x, weight, shape],
        breaks=[log_x],
    )
    return count * mp.log(shape) + integral + sum_log * shape - sum_log


def _precise_over_log_scale_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
    shape: rt.Value,
) -> rt.Value:
    log_scale = at.value
    return (
        -count * log_scale * shape
        - mp.total_log1pexp(censored_weight, shape * (censored_log_x - log_scale))
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_scale))
    )


def precise_log_over_scale_censored(mp: "rt.Precise", g: PreciseCensored, shape: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(
        _precise_over_log_scale_2,
        None,
        None,
        [censored_log_x, censored_weight, count, log_x, weight, shape],
        breaks=[censored_log_x, log_x],
    )
    return count * mp.log(shape) + integral + sum_log * shape - sum_log


def precise_log_over_scale_minimal(mp: "rt.Precise", g: PreciseComplete, shape: rt.Value) -> rt.Value:
    minimum = g.minimum
    return -mp.log(minimum)


def _precise_over_shape(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    log_of_scale = mp.log(scale)
    return (
        count * log_shape
        + shape * (sum_log - count * log_of_scale)
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def precise_log_over_shape(mp: "rt.Precise", g: PreciseComplete, scale: rt.Value) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(_precise_over_shape, 0, None, [count, log_x, sum_log, weight, scale])
    return integral - sum_log


def _precise_over_shape_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
    scale: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    log_of_scale = mp.log(scale)
    return (
        count * log_shape
        + shape * (sum_log - count * log_of_scale)
        - mp.total_log1pexp(censored_weight, shape * (censored_log_x - log_of_scale))
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_of_scale))
    )


def precise_log_over_shape_censored(mp: "rt.Precise", g: PreciseCensored, scale: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral = mp.integrate(
        _precise_over_shape_2,
        0,
        None,
        [censored_log_x, censored_weight, count, log_x, sum_log, weight, scale],
    )
    return integral - sum_log


def precise_log_prior_shape(mp: "rt.Precise", at: rt.Point, scale: rt.Value) -> rt.Value:
    return 0


def _precise_over_shape_3(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    integral = mp.integrate(
        _precise_over_log_scale,
        None,
        None,
        [count, log_x, weight, shape],
        breaks=[log_x],
    )
    return count * log_shape + integral + sum_log * shape


def precise_log_over_shape_scale(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral_2 = mp.integrate(_precise_over_shape_3, 0, None, [count, log_x, sum_log, weight])
    return integral_2 - sum_log


def _precise_over_shape_4(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    integral = mp.integrate(
        _precise_over_log_scale_2,
        None,
        None,
        [censored_log_x, censored_weight, count, log_x, weight, shape],
        breaks=[censored_log_x, log_x],
    )
    return count * log_shape + integral + sum_log * shape


def precise_log_over_shape_scale_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    log_x = g.log_x
    sum_log = g.sum_log
    weight = g.weight
    integral_2 = mp.integrate(
        _precise_over_shape_4,
        0,
        None,
        [censored_log_x, censored_weight, count, log_x, sum_log, weight],
    )
    return integral_2 - sum_log


def precise_log_over_shape_scale_minimal(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    maximum = g.maximum
    minimum = g.minimum
    return -mp.log(maximum) - mp.log(minimum) - mp.log(np.abs(mp.log_ratio(maximum, minimum))) - mp.log(2)


def _precise_over_shape_5(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_scale: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        count * log_shape
        + shape * (sum_log - count * log_scale)
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_scale))
    )


def _precise_of_one_group(
    mp: "rt.Precise",
    log_scale: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_shape_5, 0, None, [count, log_scale, log_x, sum_log, weight])


def _precise_over_log_scale_3(mp: "rt.Precise", at: rt.Point, each_group: rt.Value) -> rt.Value:
    log_scale = at.value
    return sum(_precise_of_one_group(mp, log_scale, *group) for group in each_group)


def precise_log_over_shape_common_scale(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_x, g.sum_log, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [g.log_x for g in groups]
    integral_2 = mp.integrate(_precise_over_log_scale_3, None, None, [each_group], breaks=[marks])
    return integral_2 - summed_sum_log


def _precise_over_shape_6(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_scale: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    return (
        count * log_shape
        + shape * (sum_log - count * log_scale)
        - mp.total_log1pexp(censored_weight, shape * (censored_log_x - log_scale))
        - 2 * mp.total_log1pexp(weight, shape * (log_x - log_scale))
    )


def _precise_of_one_group_2(
    mp: "rt.Precise",
    log_scale: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    sum_log: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_shape_6,
        0,
        None,
        [censored_log_x, censored_weight, count, log_scale, log_x, sum_log, weight],
    )


def _precise_over_log_scale_4(mp: "rt.Precise", at: rt.Point, each_group: rt.Value) -> rt.Value:
    log_scale = at.value
    return sum(_precise_of_one_group_2(mp, log_scale, *group) for group in each_group)


def precise_log_over_shape_common_scale_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [
        [g.censored_log_x, g.censored_weight, g.count, g.log_x, g.sum_log, g.weight] for g in groups
    ]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [g.log_x for g in groups]
    integral_2 = mp.integrate(_precise_over_log_scale_4, None, None, [each_group], breaks=[marks, marks_2])
    return integral_2 - summed_sum_log


def _precise_of_one_group_3(
    mp: "rt.Precise",
    shape: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_log_scale, None, None, [count, log_x, weight, shape], breaks=[log_x])


def _precise_over_shape_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    shape = at.value
    log_shape = at.log_above
    summed = sum(_precise_of_one_group_3(mp, shape, *group) for group in each_group)
    return log_shape * summed_count + summed + summed_sum_log * shape


def precise_log_over_scale_common_shape(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape_7, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


def _precise_of_one_group_4(
    mp: "rt.Precise",
    shape: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_x: rt.Value,
    weight: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_log_scale_2,
        None,
        None,
        [censored_log_x, censored_weight, count, log_x, weight, shape],
        breaks=[censored_log_x, log_x],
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
    return log_shape * summed_count + summed + summed_sum_log * shape


def precise_log_over_scale_common_shape_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.log_x, g.weight] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_shape_8, 0, None, [each_group, summed_count, summed_sum_log])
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
        "complete": rt.Formula(log_over_scale, precise_log_over_scale, integrals=1),
        "censored": rt.Formula(log_over_scale_censored, precise_log_over_scale_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    minimal=rt.Formula(log_over_scale_minimal, precise_log_over_scale_minimal),
    scale_invariant=True,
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
        "complete": rt.Formula(log_over_shape_scale, precise_log_over_shape_scale, integrals=2),
        "censored": rt.Formula(
            log_over_shape_scale_censored,
            precise_log_over_shape_scale_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
    minimal=rt.Formula(log_over_shape_scale_minimal, precise_log_over_shape_scale_minimal),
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
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_scale_common_shape_censored,
            precise_log_over_scale_common_shape_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="log_logistic",
    title="Log-logistic",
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
                "shape": "1/shape",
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
                "shape": "1/shape",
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
