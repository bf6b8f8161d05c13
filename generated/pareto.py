# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

shape * threshold^shape * x^(-shape - 1)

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
    def log_offset(self) -> rt.Value:
        return self.xp.log_ratio(self.x, self.minimum)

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
        return self.xp.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)

    @cached_property
    def all_log_offset(self) -> rt.Value:
        return self.xp.log_ratio(self.all_x, self.minimum)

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
        return self.xp.log_ratio(self.x, self.minimum)

    @cached_property
    def log_excess(self) -> rt.Value:
        return rt.total(self.weight, self.log_offset)


def support(xp: rt.Arithmetic, shape: rt.Value, threshold: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (rt.value_of(threshold), None)


def log_density(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """Inside the support, f(x) = shape * threshold^shape * x^(-shape - 1)"""
    return shape * xp.log_ratio(threshold, x) + xp.log(shape) - xp.log(x)


def log_survival(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """Inside the support, S(x) = threshold^shape*x^(-shape)"""
    return shape * xp.log_ratio(threshold, x)


def log_cdf(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """Inside the support, F(x) = 1 - threshold^shape*x^(-shape)"""
    return xp.log1mexp(shape * xp.log_ratio(x, threshold))


def bounds_on_threshold(xp: rt.Arithmetic, minimum: rt.Value, maximum: rt.Value) -> tuple[rt.Value, ...]:
    """The ends of threshold for which the support holds these values; None is infinite."""
    return (None, minimum)


def log_likelihood(xp: rt.Arithmetic, g: Complete, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """L^b = g^(-b * n * (shape + 1)) * shape^(b*n) * threshold^(b*n*shape), where g =
    prod[j=1..n](x_j)^(1/n)
    """
    return (
        g.count * shape * xp.log_ratio(threshold, g.minimum)
        + g.count * xp.log(shape)
        - g.count * xp.log(g.minimum)
        - g.log_excess * shape
        - g.log_excess
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """L^b = g^(-b * n * (shape + 1)) * shape^(b*n) * threshold^(b * shape * (c + n)) *
    prod[j=1..c](y_j^(-b*shape)), where g = prod[j=1..n](x_j)^(1/n)
    """
    return (
        g.all_count * shape * xp.log_ratio(threshold, g.minimum)
        + g.count * xp.log(shape)
        - g.all_log_excess * shape
        - g.count * xp.log(g.minimum)
        - g.log_excess
    )


def log_likelihood_early(xp: rt.Arithmetic, g: Early, shape: rt.Value, threshold: rt.Value) -> rt.Value:
    """L^b = g^(-b * n * (shape + 1)) * shape^(b*n) * threshold^(b * shape * (c + n)) *
    prod[j=1..c](max(y_j, threshold)^(-b*shape)), where g = prod[j=1..n](x_j)^(1/n)
    """
    part_1 = g.count * xp.log(g.minimum)
    part_2 = rt.total(g.censored_weight, xp.log(np.maximum(g.censored_x, rt.value_of(threshold))))
    return (
        g.all_count * shape * xp.log(threshold)
        + g.count * xp.log(shape)
        - g.log_excess * shape
        - g.log_excess
        - part_1 * shape
        - part_1
        - part_2 * shape
    )


def log_marginal_threshold(xp: rt.Arithmetic, g: Complete, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over threshold, with the prior 1/threshold. Removes threshold by bounded
    exponential.

    m^b = g^(-b * n * (shape + 1)) * x_(1)^(b*n*shape) * shape^(b*n - 1)/(b*n), where g =
    prod[j=1..n](x_j)^(1/n) and x_(1) = min[j=1..n](x_j)
    """
    log_of_shape = xp.log(shape)
    return (
        g.count * log_of_shape
        - g.count * xp.log(g.minimum)
        - g.log_excess * shape
        - g.log_excess
        - log_of_shape
        - xp.log(g.count)
    )


def log_marginal_threshold_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over threshold, with the prior 1/threshold. Removes threshold by bounded
    exponential.

    m^b = g^(-b * n * (shape + 1)) * x_(1)^(b * shape * (c + n)) * shape^(b*n - 1)/(b*(c + n)) *
    prod[j=1..c](y_j^(-b*shape)), where g = prod[j=1..n](x_j)^(1/n) and x_(1) = min[j=1..n](x_j)
    """
    log_of_shape = xp.log(shape)
    return (
        g.count * log_of_shape
        - g.all_log_excess * shape
        - g.count * xp.log(g.minimum)
        - g.log_excess
        - log_of_shape
        - xp.log(g.all_count)
    )


def log_marginal_threshold_early(xp: rt.Arithmetic, g: Early, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over threshold, with the prior 1/threshold. Removes threshold by
    quadrature.

    m^b = g^(-b * n * (shape + 1))*shape^(b*n) * integral[threshold from 0 to
    x_(1)](threshold^(b*c*shape + b*n*shape - 1) * prod[j=1..c](max(y_j, threshold)^(-b*shape))), where
    g = prod[j=1..n](x_j)^(1/n) and x_(1) = min[j=1..n](x_j)
    """

    def integrand_in_threshold(xp: rt.Arithmetic, at: rt.Point, g: Early, shape: rt.Value) -> rt.Value:
        threshold = at.value
        log_threshold = at.log_above
        log_below_threshold = at.log_below
        part_1 = rt.total(g.censored_weight, xp.log(np.maximum(g.censored_x, threshold)))
        return g.all_count * log_threshold * shape + log_below_threshold - part_1 * shape

    over_threshold = xp.integrate(
        integrand_in_threshold,
        0,
        g.minimum,
        [rt.only(g, "all_count", "censored_weight", "censored_x"), shape],
        breaks=[g.censored_x],
        kinked=True,
    )
    part_2 = g.count * xp.log(g.minimum)
    return (
        g.count * xp.log(shape)
        + over_threshold
        - g.log_excess * shape
        - g.log_excess
        - part_2 * shape
        - part_2
    )


def log_marginal_shape(xp: rt.Arithmetic, g: Complete, threshold: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior 1/shape. Removes shape by gamma kernel. Finite
    where count*log(minimum) - count*log(threshold) + log_excess > 0.

    m^b = (b*g*n)^(-b*n) * (log(g) - log(threshold))^(-b*n) * Gamma(b*n), where g =
    prod[j=1..n](x_j)^(1/n)
    """
    part_1 = g.count * xp.log(g.minimum) + g.log_excess
    part_2 = part_1 - g.count * xp.log(threshold)
    value = xp.loggamma(g.count) - g.count * xp.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def log_marginal_shape_censored(xp: rt.Arithmetic, g: Censored, threshold: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior 1/shape. Removes shape by gamma kernel. Finite
    where all_count*log(minimum) - all_count*log(threshold) + all_log_excess > 0.

    m^b = (b*g)^(-b*n)*Gamma(b*n) * (n*log(g) + sum[j=1..c](log(y_j)) - c*log(threshold) -
    n*log(threshold))^(-b*n), where g = prod[j=1..n](x_j)^(1/n)
    """
    log_of_minimum = xp.log(g.minimum)
    part_1 = g.all_count * log_of_minimum + g.all_log_excess - g.all_count * xp.log(threshold)
    value = xp.loggamma(g.count) - g.count * log_of_minimum - g.count * xp.log(part_1) - g.log_excess
    condition = part_1
    return rt.diverges_unless(value, condition)


def log_marginal_shape_early(xp: rt.Arithmetic, g: Early, threshold: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior 1/shape. Removes shape by gamma kernel. Finite
    where -all_count*log(threshold) + count*log(minimum) + log_excess +
    sum(censored_weight*log(max(censored_x, threshold))) > 0.

    m^b = (b*g)^(-b*n)*Gamma(b*n) * (n*log(g) + sum[j=1..c](log(max(y_j, threshold))) - c*log(threshold)
    - n*log(threshold))^(-b*n), where g = prod[j=1..n](x_j)^(1/n)
    """
    part_1 = g.count * xp.log(g.minimum) + g.log_excess
    part_2 = (
        part_1
        + rt.total(g.censored_weight, xp.log(np.maximum(g.censored_x, rt.value_of(threshold))))
        - g.all_count * xp.log(threshold)
    )
    value = xp.loggamma(g.count) - g.count * xp.log(part_2) - part_1
    condition = part_2
    return rt.diverges_unless(value, condition)


def log_marginal_shape_threshold(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over shape, threshold, with the prior 1/(shape*threshold). Removes
    threshold by bounded exponential; shape by gamma kernel. Finite where count - 1 > 0 and log_excess >
    0.

    m^b = (b*g*n)^(-b*n) * (log(g) - log(x_(1)))^(1 - b*n) * Gamma(b*n - 1), where g =
    prod[j=1..n](x_j)^(1/n) and x_(1) = min[j=1..n](x_j)
    """
    log_of_log_excess = xp.log(g.log_excess)
    value = (
        log_of_log_excess
        + xp.loggamma(g.count - 1)
        - g.count * log_of_log_excess
        - g.count * xp.log(g.minimum)
        - g.log_excess
        - xp.log(g.count)
    )
    return rt.diverges_unless(value, g.log_excess, counts=[g.count - 1])


def log_marginal_shape_threshold_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over shape, threshold, with the prior 1/(shape*threshold). Removes
    threshold by bounded exponential; shape by gamma kernel. Finite where count - 1 > 0 and
    all_log_excess > 0.

    m^b = (b*g)^(-b*n)*Gamma(b*n - 1)/(c + n) * (n*log(g) + sum[j=1..c](log(y_j)) - c*log(x_(1)) -
    n*log(x_(1)))^(1 - b*n), where g = prod[j=1..n](x_j)^(1/n) and x_(1) = min[j=1..n](x_j)
    """
    log_of_all_log_excess = xp.log(g.all_log_excess)
    value = (
        log_of_all_log_excess
        + xp.loggamma(g.count - 1)
        - g.count * log_of_all_log_excess
        - g.count * xp.log(g.minimum)
        - g.log_excess
        - xp.log(g.all_count)
    )
    return rt.diverges_unless(value, g.all_log_excess, counts=[g.count - 1])


def log_marginal_shape_threshold_early(xp: rt.Arithmetic, g: Early) -> rt.Value:
    """The marginal of one group, over shape, threshold, with the prior 1/(shape*threshold). Removes shape
    by gamma kernel; threshold by quadrature.

    m^b = (b*g)^(-b*n)*Gamma(b*n) * integral[threshold from 0 to x_(1)]((n*log(g) +
    sum[j=1..c](log(max(y_j, threshold))) - c*log(threshold) - n*log(threshold))^(-b*n)/threshold),
    where g = prod[j=1..n](x_j)^(1/n) and x_(1) = min[j=1..n](x_j)
    """

    def integrand_in_threshold(xp: rt.Arithmetic, at: rt.Point, g: Early) -> rt.Value:
        threshold = at.value
        log_threshold = at.log_above
        log_below_threshold = at.log_below
        part_1 = (
            g.count * xp.log(g.minimum)
            + g.log_excess
            + rt.total(g.censored_weight, xp.log(np.maximum(g.censored_x, threshold)))
            - g.all_count * log_threshold
        )
        value = log_below_threshold - g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    over_threshold = xp.integrate(
        integrand_in_threshold,
        0,
        g.minimum,
        [rt.only(g, "all_count", "censored_weight", "censored_x", "count", "log_excess", "minimum")],
        breaks=[g.censored_x],
        kinked=True,
    )
    return over_threshold + xp.loggamma(g.count) - g.count * xp.log(g.minimum) - g.log_excess


def log_marginal_shape_common_threshold(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common threshold, with the prior
    1/(shape*threshold). Removes shape by gamma kernel; threshold by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)*Gamma(b*n_i)) * integral[threshold from 0 to
    min[i=1..k](x_i(1))](prod[i=1..k]((b*n_i)^(-b*n_i)*(log(g_i) - log(threshold))^(-b*n_i))/threshold),
    where g_i = prod[j=1..n_i](x_ij)^(1/n_i) and x_i(1) = min[j=1..n_i](x_ij)
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return xp.loggamma(g.count) - g.count * xp.log(g.minimum) - g.log_excess

    def group_given_log_threshold(
        xp: rt.Arithmetic, g: Complete, least_minimum: rt.Value, log_below_log_threshold: rt.Value
    ) -> rt.Value:
        part_2 = rt.margin(xp.log(g.minimum), least_minimum) + xp.exp(log_below_log_threshold)
        part_1 = g.count * part_2 + g.log_excess
        value = -g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    def integrand_in_log_threshold(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete], least_minimum: rt.Value
    ) -> rt.Value:
        log_below_log_threshold = at.log_below
        summed_2 = sum(
            group_given_log_threshold(xp, g, least_minimum, log_below_log_threshold) for g in groups
        )
        return log_below_log_threshold + summed_2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [xp.log(g.minimum) for g in groups]
    least_minimum = rt.least([xp.log(g.minimum) for g in groups])
    over_log_threshold = xp.integrate(
        integrand_in_log_threshold,
        None,
        least_minimum,
        [rt.only(groups, "count", "log_excess", "minimum"), least_minimum],
        breaks=[marks],
    )
    return over_log_threshold + summed


def log_marginal_shape_common_threshold_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common threshold, with the prior
    1/(shape*threshold). Removes shape by gamma kernel; threshold by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)*Gamma(b*n_i)) * integral[threshold from 0 to
    min[i=1..k](x_i(1))](prod[i=1..k](b^(-b*n_i) * (n_i*log(g_i) + sum[j=1..c_i](log(y_ij)) -
    c_i*log(threshold) - n_i*log(threshold))^(-b*n_i))/threshold), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and x_i(1) = min[j=1..n_i](x_ij)
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return xp.loggamma(g.count) - g.count * xp.log(g.minimum) - g.log_excess

    def group_given_log_threshold(
        xp: rt.Arithmetic, g: Censored, least_minimum: rt.Value, log_below_log_threshold: rt.Value
    ) -> rt.Value:
        part_2 = rt.margin(xp.log(g.minimum), least_minimum) + xp.exp(log_below_log_threshold)
        part_1 = g.all_count * part_2 + g.all_log_excess
        value = -g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    def integrand_in_log_threshold(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored], least_minimum: rt.Value
    ) -> rt.Value:
        log_below_log_threshold = at.log_below
        summed_2 = sum(
            group_given_log_threshold(xp, g, least_minimum, log_below_log_threshold) for g in groups
        )
        return log_below_log_threshold + summed_2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [xp.log(g.minimum) for g in groups]
    least_minimum = rt.least([xp.log(g.minimum) for g in groups])
    over_log_threshold = xp.integrate(
        integrand_in_log_threshold,
        None,
        least_minimum,
        [rt.only(groups, "all_count", "all_log_excess", "count", "minimum"), least_minimum],
        breaks=[marks],
    )
    return over_log_threshold + summed


def log_marginal_shape_common_threshold_early(xp: rt.Arithmetic, groups: Sequence[Early]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common threshold, with the prior
    1/(shape*threshold). Removes shape by gamma kernel; threshold by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)*Gamma(b*n_i)) * integral[threshold from 0 to
    min[i=1..k](x_i(1))](prod[i=1..k](b^(-b*n_i) * (n_i*log(g_i) + sum[j=1..c_i](log(max(y_ij,
    threshold))) - c_i*log(threshold) - n_i*log(threshold))^(-b*n_i))/threshold), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and x_i(1) = min[j=1..n_i](x_ij)
    """

    def group_constant(xp: rt.Arithmetic, g: Early) -> rt.Value:
        return xp.loggamma(g.count) - g.count * xp.log(g.minimum) - g.log_excess

    def group_given_threshold(
        xp: rt.Arithmetic, g: Early, log_threshold: rt.Value, threshold: rt.Value
    ) -> rt.Value:
        part_1 = (
            g.count * xp.log(g.minimum)
            + g.log_excess
            + rt.total(g.censored_weight, xp.log(np.maximum(g.censored_x, threshold)))
            - g.all_count * log_threshold
        )
        value = -g.count * xp.log(part_1)
        condition = part_1
        return rt.diverges_unless(value, condition)

    def integrand_in_threshold(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Early]) -> rt.Value:
        threshold = at.value
        log_threshold = at.log_above
        log_below_threshold = at.log_below
        summed_2 = sum(group_given_threshold(xp, g, log_threshold, threshold) for g in groups)
        return log_below_threshold + summed_2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [g.censored_x for g in groups]
    least_minimum = rt.least([g.minimum for g in groups])
    over_threshold = xp.integrate(
        integrand_in_threshold,
        0,
        least_minimum,
        [rt.only(groups, "all_count", "censored_weight", "censored_x", "count", "log_excess", "minimum")],
        breaks=[marks],
        kinked=True,
    )
    return over_threshold + summed


def log_marginal_threshold_common_shape(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over threshold in each and a common shape, with the prior
    1/(shape*threshold). Removes threshold by bounded exponential; shape by gamma kernel. Finite where
    sum_over_groups(count - 1) > 0 and sum_over_groups(log_excess) > 0.

    m^b = b^(k - b*n)*Gamma(b*n - k) * sum[i=1..k](n_i*(log(g_i) - log(x_i(1))))^(k - b*n) *
    prod[i=1..k](g_i^(-b*n_i)/(b*n_i)), where g_i = prod[j=1..n_i](x_ij)^(1/n_i) and x_i(1) =
    min[j=1..n_i](x_ij)
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return g.count * xp.log(g.minimum) + g.log_excess + xp.log(g.count)

    summed = sum(group_constant(xp, g) for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    summed_log_excess = sum(g.log_excess for g in groups)
    value = xp.loggamma(summed_count) - summed - summed_count * xp.log(summed_log_excess)
    return rt.diverges_unless(value, summed_log_excess, counts=[summed_count])


def log_marginal_threshold_common_shape_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over threshold in each and a common shape, with the prior
    1/(shape*threshold). Removes threshold by bounded exponential; shape by gamma kernel. Finite where
    sum_over_groups(count - 1) > 0 and sum_over_groups(all_log_excess) > 0.

    m^b = b^(k - b*n)*Gamma(b*n - k) * sum[i=1..k](n_i*log(g_i) + sum[j=1..c_i](log(y_ij)) -
    c_i*log(x_i(1)) - n_i*log(x_i(1)))^(k - b*n) * prod[i=1..k](g_i^(-b*n_i)/(b*(c_i + n_i))), where g_i
    = prod[j=1..n_i](x_ij)^(1/n_i) and x_i(1) = min[j=1..n_i](x_ij)
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return g.count * xp.log(g.minimum) + g.log_excess + xp.log(g.all_count)

    summed = sum(group_constant(xp, g) for g in groups)
    summed_count = sum(g.count - 1 for g in groups)
    summed_all_log_excess = sum(g.all_log_excess for g in groups)
    value = xp.loggamma(summed_count) - summed - summed_count * xp.log(summed_all_log_excess)
    return rt.diverges_unless(value, summed_all_log_excess, counts=[summed_count])


def log_marginal_threshold_common_shape_early(xp: rt.Arithmetic, groups: Sequence[Early]) -> rt.Value:
    """The marginal of all groups, over threshold in each and a common shape, with the prior
    1/(shape*threshold). Removes threshold by quadrature; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to oo](shape^(b*n - 1) *
    prod[i=1..k](g_i^(-b*n_i*shape) * integral[threshold from 0 to x_i(1)](threshold^(b*c_i*shape +
    b*n_i*shape - 1) * prod[j=1..c_i](max(y_ij, threshold)^(-b*shape))))), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and x_i(1) = min[j=1..n_i](x_ij)
    """

    def integrand_in_threshold(xp: rt.Arithmetic, at: rt.Point, g: Early, shape: rt.Value) -> rt.Value:
        threshold = at.value
        log_threshold = at.log_above
        log_below_threshold = at.log_below
        part_1 = rt.total(g.censored_weight, xp.log(np.maximum(g.censored_x, threshold)))
        return g.all_count * log_threshold * shape + log_below_threshold - part_1 * shape

    def group_given_shape(xp: rt.Arithmetic, g: Early, shape: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_threshold,
            0,
            g.minimum,
            [rt.only(g, "all_count", "censored_weight", "censored_x"), shape],
            breaks=[g.censored_x],
            kinked=True,
        )

    def integrand_in_shape(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Early], summed: rt.Value, summed_count: rt.Value
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed_2 = sum(group_given_shape(xp, g, shape) for g in groups)
        return log_shape * summed_count + summed_2 - summed * shape

    summed = sum(g.count * xp.log(g.minimum) + g.log_excess for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(groups, "all_count", "censored_weight", "censored_x", "minimum"), summed, summed_count],
    )
    return over_shape - summed


def log_prior_shape(xp: rt.Arithmetic, at: rt.Point, threshold: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape: 1/shape."""
    return 0


def log_prior_threshold(xp: rt.Arithmetic, at: rt.Point, shape: rt.Value) -> rt.Value:
    """The prior's part of an integrand over threshold: 1/threshold."""
    return 0


LIKELIHOOD = rt.Marginal(
    {
        "complete": rt.Formula(log_likelihood),
        "censored": rt.Formula(log_likelihood_censored),
        "early": rt.Formula(log_likelihood_early),
    },
    needs=rt.Needs(each=0),
)
MARGINAL_THRESHOLD = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_threshold),
        "censored": rt.Formula(log_marginal_threshold_censored),
        "early": rt.Formula(log_marginal_threshold_early, integrals=1),
    },
    needs=rt.Needs(each=1),
)
MARGINAL_SHAPE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape),
        "censored": rt.Formula(log_marginal_shape_censored),
        "early": rt.Formula(log_marginal_shape_early),
    },
    needs=rt.Needs(each=1),
)
MARGINAL_SHAPE_THRESHOLD = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_threshold),
        "censored": rt.Formula(log_marginal_shape_threshold_censored),
        "early": rt.Formula(log_marginal_shape_threshold_early, integrals=1),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_SHAPE_COMMON_THRESHOLD = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_common_threshold, integrals=1),
        "censored": rt.Formula(log_marginal_shape_common_threshold_censored, integrals=1),
        "early": rt.Formula(log_marginal_shape_common_threshold_early, integrals=1),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_THRESHOLD_COMMON_SHAPE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_threshold_common_shape),
        "censored": rt.Formula(log_marginal_threshold_common_shape_censored),
        "early": rt.Formula(log_marginal_threshold_common_shape_early, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="pareto",
    title="Pareto",
    parameters=(
        rt.Parameter("shape", 0.0, rt.INFINITY, "shape > 0", usual=1.37),
        rt.Parameter("threshold", 0.0, rt.INFINITY, "threshold > 0", usual=1.73),
    ),
    support=rt.Support(support, "x >= threshold", includes_lower=True, includes_upper=False, discrete=False),
    regular=False,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored, "early": Early},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "shape",
            (),
            factors={"shape": "1/shape", "threshold": "1/threshold"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("threshold",), ()): MARGINAL_THRESHOLD,
                (("shape",), ()): MARGINAL_SHAPE,
                (("shape", "threshold"), ()): MARGINAL_SHAPE_THRESHOLD,
                (("shape",), ("threshold",)): MARGINAL_SHAPE_COMMON_THRESHOLD,
                (("threshold",), ("shape",)): MARGINAL_THRESHOLD_COMMON_SHAPE,
            },
            measures={"shape": rt.Formula(log_prior_shape), "threshold": rt.Formula(log_prior_threshold)},
        ),
        rt.Prior(
            "threshold",
            (),
            factors={"threshold": "1/threshold", "shape": "1/shape"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("threshold",), ()): MARGINAL_THRESHOLD,
                (("shape",), ()): MARGINAL_SHAPE,
                (("shape", "threshold"), ()): MARGINAL_SHAPE_THRESHOLD,
                (("shape",), ("threshold",)): MARGINAL_SHAPE_COMMON_THRESHOLD,
                (("threshold",), ("shape",)): MARGINAL_THRESHOLD_COMMON_SHAPE,
            },
            measures={"threshold": rt.Formula(log_prior_threshold), "shape": rt.Formula(log_prior_shape)},
        ),
        rt.Prior(
            "threshold",
            ("shape",),
            factors={"threshold": "1/threshold"},
            marginals={((), ()): LIKELIHOOD, (("threshold",), ()): MARGINAL_THRESHOLD},
            measures={"threshold": rt.Formula(log_prior_threshold)},
        ),
        rt.Prior(
            "shape",
            ("threshold",),
            factors={"shape": "1/shape"},
            marginals={((), ()): LIKELIHOOD, (("shape",), ()): MARGINAL_SHAPE},
            measures={"shape": rt.Formula(log_prior_shape)},
        ),
    ),
    axes={"threshold": rt.Axis(cut=bounds_on_threshold, logarithmic=True), "shape": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
