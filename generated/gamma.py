# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

scale^(-shape)*x^(shape - 1)/Gamma(shape) * exp(-x/scale)

Call `bayes_factor`. Each function gives the logarithm of the formula in its docstring, in the
arithmetic `xp`. There x_j are a group's n failures, y_j its c censored values, and i numbers the k
groups. In the code each statistic is weighted by the fraction b, so `count` is b n. An integrand is
over the logarithm of its parameter, or of the distance to each finite end of its range.
"""

from collections.abc import Sequence
from functools import cached_property

from derive.runtime import kit as rt


class Complete(rt.Sample):
    """One group's statistics, with no unit censored."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def mean(self) -> rt.Value:
        return rt.mean(self.weight, self.x)

    @cached_property
    def gap(self) -> rt.Value:
        part_1 = self.xp.log_ratio(self.x, self.mean)
        return rt.total(self.weight, part_1 * self.xp.expm1(self.xp.log_exprel(part_1)))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return self.xp.log(self.censored_x)


def support(xp: rt.Arithmetic, shape: rt.Value, scale: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, f(x) = scale^(-shape)*x^(shape - 1)/Gamma(shape) * exp(-x/scale)"""
    return shape * xp.log_ratio(x, scale) - xp.log(x) - xp.loggamma(shape) - x / rt.value_of(scale)


def log_survival(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, S(x) = uppergamma(shape, x/scale)/Gamma(shape)"""
    return xp.log_upper_gamma(shape, xp.log_ratio(x, scale))


def log_cdf(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, F(x) = lowergamma(shape, x/scale)/Gamma(shape)"""
    return xp.log_lower_gamma(shape, xp.log_ratio(x, scale))


def log_likelihood(xp: rt.Arithmetic, g: Complete, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """L^b = g^(b * n * (shape - 1)) * scale^(-b*n*shape) * Gamma(shape)^(-b*n) * exp(-b*n*xbar/scale),
    where g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """
    return (
        g.sum_log * shape
        - g.count * shape * xp.log(scale)
        - g.count * xp.loggamma(shape)
        - g.sum_log
        - g.total / rt.value_of(scale)
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """L^b = g^(b * n * (shape - 1)) * scale^(-b*n*shape) * Gamma(shape)^(-b*n) * exp(-b*n*xbar/scale) *
    prod[j=1..c](Gamma(shape)^(-b) * uppergamma(shape, y_j/scale)^b), where g = prod[j=1..n](x_j)^(1/n)
    and xbar = sum[j=1..n](x_j)/n
    """
    log_of_scale = xp.log(scale)
    part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_of_scale)
    return (
        g.sum_log * shape
        + rt.total(g.censored_weight, part_1)
        - g.count * log_of_scale * shape
        - g.count * xp.loggamma(shape)
        - g.sum_log
        - g.total / rt.value_of(scale)
    )


def log_marginal_scale(xp: rt.Arithmetic, g: Complete, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over scale, with the prior 1/scale. Removes scale by gamma kernel.

    m^b = g^(b * n * (shape - 1)) * (b*n*xbar)^(-b*n*shape) * Gamma(shape)^(-b*n) * Gamma(b*n*shape),
    where g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """
    part_1 = g.count * shape
    return (
        g.sum_log * shape
        + xp.loggamma(part_1)
        - g.count * xp.loggamma(shape)
        - part_1 * xp.log(g.total)
        - g.sum_log
    )


def log_marginal_scale_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over scale, with the prior 1/scale. Removes scale by quadrature.

    m^b = g^(b * n * (shape - 1))*Gamma(shape)^(-b*n) * integral[scale from 0 to oo](scale^(-b*n*shape -
    1) * exp(-b*n*xbar/scale) * prod[j=1..c](Gamma(shape)^(-b) * uppergamma(shape, y_j/scale)^b)), where
    g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            rt.total(g.censored_weight, part_1)
            - g.count * log_scale * shape
            - g.total * xp.exp(-log_scale)
        )

    over_log_scale = xp.integrate(
        integrand_in_log_scale,
        None,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "total"), shape],
        breaks=[g.censored_log_x],
    )
    return over_log_scale + g.sum_log * shape - g.count * xp.loggamma(shape) - g.sum_log


def log_marginal_shape(xp: rt.Arithmetic, g: Complete, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior sqrt(trigamma(shape) - 1/shape). Removes shape
    by quadrature.

    m^b = g^(-b*n) * exp(-b*n*xbar/scale) * integral[shape from 0 to
    oo](g^(b*n*shape)*scale^(-b*n*shape)*Gamma(shape)^(-b*n) * sqrt(trigamma(shape) - 1/shape)), where g
    = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * xp.log(scale))
            + xp.log(xp.trigamma_excess(shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log"), scale])
    return over_shape - g.sum_log - g.total / rt.value_of(scale)


def log_marginal_shape_censored(xp: rt.Arithmetic, g: Censored, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior sqrt(trigamma(shape) - 1/shape). Removes shape
    by quadrature.

    m^b = g^(-b*n) * exp(-b*n*xbar/scale) * integral[shape from 0 to
    oo](g^(b*n*shape)*scale^(-b*n*shape)*Gamma(shape)^(-b*n) * sqrt(trigamma(shape) - 1/shape) *
    prod[j=1..c](Gamma(shape)^(-b) * uppergamma(shape, y_j/scale)^b)), where g = prod[j=1..n](x_j)^(1/n)
    and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        log_of_scale = xp.log(scale)
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_of_scale)
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_of_scale)
            + rt.total(g.censored_weight, part_1)
            + xp.log(xp.trigamma_excess(shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "sum_log"), scale],
    )
    return over_shape - g.sum_log - g.total / rt.value_of(scale)


def log_prior_shape(xp: rt.Arithmetic, at: rt.Point, scale: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape: sqrt(trigamma(shape) - 1/shape)."""
    shape = at.value
    log_shape = at.log_above
    return log_shape + xp.log(xp.trigamma_excess(shape)) / 2


def log_marginal_shape_scale(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(trigamma(shape) - 1/shape)/scale.
    Removes scale by gamma kernel; shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to
    oo](g^(b*n*shape)*(b*n*xbar)^(-b*n*shape)*Gamma(shape)^(-b*n)*Gamma(b*n*shape) *
    sqrt(trigamma(shape) - 1/shape)), where g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            g.count * xp.log_mode_height(shape)
            + log_shape
            + xp.log(xp.trigamma_excess(shape)) / 2
            - g.gap * shape
            - xp.log_mode_height(g.count * shape)
        )

    over_shape = xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "gap")], near=[1 / g.count])
    return over_shape - g.sum_log


def log_marginal_shape_scale_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(trigamma(shape) - 1/shape)/scale.
    Removes scale by quadrature; shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to oo](g^(b*n*shape)*Gamma(shape)^(-b*n) *
    sqrt(trigamma(shape) - 1/shape) * integral[scale from 0 to oo](scale^(-b*n*shape - 1) *
    exp(-b*n*xbar/scale) * prod[j=1..c](Gamma(shape)^(-b) * uppergamma(shape, y_j/scale)^b))), where g =
    prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            rt.total(g.censored_weight, part_1)
            - g.count * log_scale * shape
            - g.total * xp.exp(-log_scale)
        )

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        over_log_scale = xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "total"), shape],
            breaks=[g.censored_log_x],
        )
        return (
            log_shape
            + over_log_scale
            + g.sum_log * shape
            + xp.log(xp.trigamma_excess(shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "sum_log", "total")],
    )
    return over_shape - g.sum_log


def log_marginal_shape_common_scale(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common scale, with the prior
    sqrt(trigamma(shape) - 1/shape)/scale. Removes shape by quadrature; scale by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[scale from 0 to oo](1/scale * exp(-b/scale *
    sum[i=1..k](n_i*xbar_i)) * prod[i=1..k](integral[shape from 0 to
    oo](g_i^(b*n_i*shape)*scale^(-b*n_i*shape)*Gamma(shape)^(-b*n_i) * sqrt(trigamma(shape) -
    1/shape)))), where g_i = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_scale)
            + xp.log(xp.trigamma_excess(shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    def group_given_scale(xp: rt.Arithmetic, g: Complete, log_scale: rt.Value) -> rt.Value:
        return xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log"), log_scale])

    def integrand_in_scale(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete], summed_total: rt.Value
    ) -> rt.Value:
        scale = at.value
        log_scale = at.log_above
        summed = sum(group_given_scale(xp, g, log_scale) for g in groups)
        return summed - summed_total / scale

    summed_sum_log = sum(g.sum_log for g in groups)
    summed_total = sum(g.total for g in groups)
    over_scale = xp.integrate(
        integrand_in_scale, 0, None, [rt.only(groups, "count", "sum_log"), summed_total], near=[summed_total]
    )
    return over_scale - summed_sum_log


def log_marginal_shape_common_scale_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common scale, with the prior
    sqrt(trigamma(shape) - 1/shape)/scale. Removes shape by quadrature; scale by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[scale from 0 to oo](1/scale * exp(-b/scale *
    sum[i=1..k](n_i*xbar_i)) * prod[i=1..k](integral[shape from 0 to
    oo](g_i^(b*n_i*shape)*scale^(-b*n_i*shape)*Gamma(shape)^(-b*n_i) * sqrt(trigamma(shape) - 1/shape) *
    prod[j=1..c_i](Gamma(shape)^(-b) * uppergamma(shape, y_ij/scale)^b)))), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_scale)
            + rt.total(g.censored_weight, part_1)
            + xp.log(xp.trigamma_excess(shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    def group_given_scale(xp: rt.Arithmetic, g: Censored, log_scale: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_shape,
            0,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "sum_log"), log_scale],
        )

    def integrand_in_scale(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored], summed_total: rt.Value
    ) -> rt.Value:
        scale = at.value
        log_scale = at.log_above
        summed = sum(group_given_scale(xp, g, log_scale) for g in groups)
        return summed - summed_total / scale

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [xp.exp(g.censored_log_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    over_scale = xp.integrate(
        integrand_in_scale,
        0,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "sum_log"), summed_total],
        breaks=[marks],
    )
    return over_scale - summed_sum_log


def log_marginal_scale_common_shape(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior
    sqrt(trigamma(shape) - 1/shape)/scale. Removes scale by gamma kernel; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to oo](Gamma(shape)^(-b*n) *
    sqrt(trigamma(shape) - 1/shape) *
    prod[i=1..k](g_i^(b*n_i*shape)*(b*n_i*xbar_i)^(-b*n_i*shape)*Gamma(b*n_i*shape))), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_shape(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Complete],
        summed_count: rt.Value,
        summed_gap: rt.Value,
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed_count_2 = sum(xp.log_mode_height(g.count * shape) for g in groups)
        return (
            log_shape
            + summed_count * xp.log_mode_height(shape)
            + xp.log(xp.trigamma_excess(shape)) / 2
            - summed_count_2
            - summed_gap * shape
        )

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_gap = sum(g.gap for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(groups, "count"), summed_count, summed_gap], near=[marks]
    )
    return over_shape - summed_sum_log


def log_marginal_scale_common_shape_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior
    sqrt(trigamma(shape) - 1/shape)/scale. Removes scale by quadrature; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to oo](Gamma(shape)^(-b*n) *
    sqrt(trigamma(shape) - 1/shape) * prod[i=1..k](g_i^(b*n_i*shape) * integral[scale from 0 to
    oo](scale^(-b*n_i*shape - 1) * exp(-b*n_i*xbar_i/scale) * prod[j=1..c_i](Gamma(shape)^(-b) *
    uppergamma(shape, y_ij/scale)^b)))), where g_i = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i =
    sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            rt.total(g.censored_weight, part_1)
            - g.count * log_scale * shape
            - g.total * xp.exp(-log_scale)
        )

    def group_given_shape(xp: rt.Arithmetic, g: Censored, shape: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "total"), shape],
            breaks=[g.censored_log_x],
        )

    def integrand_in_shape(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Censored],
        summed_count: rt.Value,
        summed_sum_log: rt.Value,
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed = sum(group_given_shape(xp, g, shape) for g in groups)
        return (
            log_shape
            + summed
            + summed_sum_log * shape
            + xp.log(xp.trigamma_excess(shape)) / 2
            - summed_count * xp.loggamma(shape)
        )

    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "total"), summed_count,
            summed_sum_log],
    )
    return over_shape - summed_sum_log


def log_prior_scale(xp: rt.Arithmetic, at: rt.Point, shape: rt.Value) -> rt.Value:
    """The prior's part of an integrand over scale: 1/scale."""
    return 0


def log_marginal_shape_testing_scale(xp: rt.Arithmetic, g: Complete, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior sqrt(trigamma(shape)). Removes shape by
    quadrature.

    m^b = g^(-b*n) * exp(-b*n*xbar/scale) * integral[shape from 0 to
    oo](g^(b*n*shape)*scale^(-b*n*shape)*Gamma(shape)^(-b*n)*sqrt(trigamma(shape))), where g =
    prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * xp.log(scale))
            + xp.log(xp.polygamma(1, shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log"), scale])
    return over_shape - g.sum_log - g.total / rt.value_of(scale)


def log_marginal_shape_testing_scale_censored(xp: rt.Arithmetic, g: Censored, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior sqrt(trigamma(shape)). Removes shape by
    quadrature.

    m^b = g^(-b*n) * exp(-b*n*xbar/scale) * integral[shape from 0 to
    oo](g^(b*n*shape)*scale^(-b*n*shape)*Gamma(shape)^(-b*n)*sqrt(trigamma(shape)) *
    prod[j=1..c](Gamma(shape)^(-b) * uppergamma(shape, y_j/scale)^b)), where g = prod[j=1..n](x_j)^(1/n)
    and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        log_of_scale = xp.log(scale)
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_of_scale)
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_of_scale)
            + rt.total(g.censored_weight, part_1)
            + xp.log(xp.polygamma(1, shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "sum_log"), scale],
    )
    return over_shape - g.sum_log - g.total / rt.value_of(scale)


def log_prior_shape_testing_scale(xp: rt.Arithmetic, at: rt.Point, scale: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape: sqrt(trigamma(shape))."""
    shape = at.value
    log_shape = at.log_above
    return log_shape + xp.log(xp.polygamma(1, shape)) / 2


def log_marginal_shape_scale_testing_scale(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(trigamma(shape))/scale. Removes
    scale by gamma kernel; shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to oo](g^(b * n * shape) * (b * n * xbar)^(-b * n * shape) *
    Gamma(shape)^(-b * n) * Gamma(b * n * shape) * sqrt(trigamma(shape))), where g =
    prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            g.count * xp.log_mode_height(shape)
            + log_shape
            + xp.log(xp.polygamma(1, shape)) / 2
            - g.gap * shape
            - xp.log_mode_height(g.count * shape)
        )

    over_shape = xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "gap")], near=[1 / g.count])
    return over_shape - g.sum_log


def log_marginal_shape_scale_testing_scale_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(trigamma(shape))/scale. Removes
    scale by quadrature; shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to
    oo](g^(b*n*shape)*Gamma(shape)^(-b*n)*sqrt(trigamma(shape)) * integral[scale from 0 to
    oo](scale^(-b*n*shape - 1) * exp(-b*n*xbar/scale) * prod[j=1..c](Gamma(shape)^(-b) *
    uppergamma(shape, y_j/scale)^b))), where g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            rt.total(g.censored_weight, part_1)
            - g.count * log_scale * shape
            - g.total * xp.exp(-log_scale)
        )

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        over_log_scale = xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "total"), shape],
            breaks=[g.censored_log_x],
        )
        return (
            log_shape
            + over_log_scale
            + g.sum_log * shape
            + xp.log(xp.polygamma(1, shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "sum_log", "total")],
    )
    return over_shape - g.sum_log


def log_marginal_shape_common_scale_testing_scale(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common scale, with the prior
    sqrt(trigamma(shape))/scale. Removes shape by quadrature; scale by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[scale from 0 to oo](1/scale * exp(-b/scale *
    sum[i=1..k](n_i*xbar_i)) * prod[i=1..k](integral[shape from 0 to
    oo](g_i^(b*n_i*shape)*scale^(-b*n_i*shape)*Gamma(shape)^(-b*n_i)*sqrt(trigamma(shape))))), where g_i
    = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_scale)
            + xp.log(xp.polygamma(1, shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    def group_given_scale(xp: rt.Arithmetic, g: Complete, log_scale: rt.Value) -> rt.Value:
        return xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log"), log_scale])

    def integrand_in_scale(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete], summed_total: rt.Value
    ) -> rt.Value:
        scale = at.value
        log_scale = at.log_above
        summed = sum(group_given_scale(xp, g, log_scale) for g in groups)
        return summed - summed_total / scale

    summed_sum_log = sum(g.sum_log for g in groups)
    summed_total = sum(g.total for g in groups)
    over_scale = xp.integrate(
        integrand_in_scale, 0, None, [rt.only(groups, "count", "sum_log"), summed_total], near=[summed_total]
    )
    return over_scale - summed_sum_log


def log_marginal_shape_common_scale_testing_scale_censored(
    xp: rt.Arithmetic, groups: Sequence[Censored]
) -> rt.Value:
    """The marginal of all groups, over shape in each and a common scale, with the prior
    sqrt(trigamma(shape))/scale. Removes shape by quadrature; scale by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[scale from 0 to oo](1/scale * exp(-b/scale *
    sum[i=1..k](n_i*xbar_i)) * prod[i=1..k](integral[shape from 0 to
    oo](g_i^(b*n_i*shape)*scale^(-b*n_i*shape)*Gamma(shape)^(-b*n_i)*sqrt(trigamma(shape)) *
    prod[j=1..c_i](Gamma(shape)^(-b) * uppergamma(shape, y_ij/scale)^b)))), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_scale)
            + rt.total(g.censored_weight, part_1)
            + xp.log(xp.polygamma(1, shape)) / 2
            - g.count * xp.loggamma(shape)
        )

    def group_given_scale(xp: rt.Arithmetic, g: Censored, log_scale: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_shape,
            0,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "sum_log"), log_scale],
        )

    def integrand_in_scale(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored], summed_total: rt.Value
    ) -> rt.Value:
        scale = at.value
        log_scale = at.log_above
        summed = sum(group_given_scale(xp, g, log_scale) for g in groups)
        return summed - summed_total / scale

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [xp.exp(g.censored_log_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    over_scale = xp.integrate(
        integrand_in_scale,
        0,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "sum_log"), summed_total],
        breaks=[marks],
    )
    return over_scale - summed_sum_log


def log_marginal_scale_common_shape_testing_scale(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior
    sqrt(trigamma(shape))/scale. Removes scale by gamma kernel; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to
    oo](Gamma(shape)^(-b*n)*sqrt(trigamma(shape)) *
    prod[i=1..k](g_i^(b*n_i*shape)*(b*n_i*xbar_i)^(-b*n_i*shape)*Gamma(b*n_i*shape))), where g_i =
    prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_shape(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Complete],
        summed_count: rt.Value,
        summed_gap: rt.Value,
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed_count_2 = sum(xp.log_mode_height(g.count * shape) for g in groups)
        return (
            log_shape
            + summed_count * xp.log_mode_height(shape)
            + xp.log(xp.polygamma(1, shape)) / 2
            - summed_count_2
            - summed_gap * shape
        )

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_gap = sum(g.gap for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(groups, "count"), summed_count, summed_gap], near=[marks]
    )
    return over_shape - summed_sum_log


def log_marginal_scale_common_shape_testing_scale_censored(
    xp: rt.Arithmetic, groups: Sequence[Censored]
) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior
    sqrt(trigamma(shape))/scale. Removes scale by quadrature; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to
    oo](Gamma(shape)^(-b*n)*sqrt(trigamma(shape)) * prod[i=1..k](g_i^(b*n_i*shape) * integral[scale from
    0 to oo](scale^(-b*n_i*shape - 1) * exp(-b*n_i*xbar_i/scale) * prod[j=1..c_i](Gamma(shape)^(-b) *
    uppergamma(shape, y_ij/scale)^b)))), where g_i = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i =
    sum[j=1..n_i](x_ij)/n_i
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            rt.total(g.censored_weight, part_1)
            - g.count * log_scale * shape
            - g.total * xp.exp(-log_scale)
        )

    def group_given_shape(xp: rt.Arithmetic, g: Censored, shape: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "total"), shape],
            breaks=[g.censored_log_x],
        )

    def integrand_in_shape(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Censored],
        summed_count: rt.Value,
        summed_sum_log: rt.Value,
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed = sum(group_given_shape(xp, g, shape) for g in groups)
        return (
            log_shape
            + summed
            + summed_sum_log * shape
            + xp.log(xp.polygamma(1, shape)) / 2
            - summed_count * xp.loggamma(shape)
        )

    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "total"), summed_count,
            summed_sum_log],
    )
    return over_shape - summed_sum_log


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_scale),
        "censored": rt.Formula(log_marginal_scale_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
)
MARGINAL_SHAPE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape, integrals=1),
        "censored": rt.Formula(log_marginal_shape_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
    log_prior=rt.Formula(log_prior_shape),
)
MARGINAL_SHAPE_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_scale, integrals=1),
        "censored": rt.Formula(log_marginal_shape_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_SHAPE_COMMON_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_common_scale, integrals=2),
        "censored": rt.Formula(log_marginal_shape_common_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_SCALE_COMMON_SHAPE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_scale_common_shape, integrals=1),
        "censored": rt.Formula(log_marginal_scale_common_shape_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_SHAPE_TESTING_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_testing_scale, integrals=1),
        "censored": rt.Formula(log_marginal_shape_testing_scale_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
    log_prior=rt.Formula(log_prior_shape_testing_scale),
)
MARGINAL_SHAPE_SCALE_TESTING_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_scale_testing_scale, integrals=1),
        "censored": rt.Formula(log_marginal_shape_scale_testing_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_SHAPE_COMMON_SCALE_TESTING_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_common_scale_testing_scale, integrals=2),
        "censored": rt.Formula(log_marginal_shape_common_scale_testing_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_SCALE_COMMON_SHAPE_TESTING_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_scale_common_shape_testing_scale, integrals=1),
        "censored": rt.Formula(log_marginal_scale_common_shape_testing_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="gamma",
    title="Gamma",
    parameters=(
        rt.Parameter("shape", 0.0, rt.INFINITY, "shape > 0", usual=1.37),
        rt.Parameter("scale", 0.0, rt.INFINITY, "scale > 0", usual=1.73),
    ),
    support=rt.Support(support, "x > 0", includes_lower=False, includes_upper=False, discrete=False),
    regular=True,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "shape",
            (),
            factors={"shape": "sqrt(polygamma(1, shape) - 1/shape)", "scale": "1/scale"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("scale",), ()): MARGINAL_SCALE,
                (("shape",), ()): MARGINAL_SHAPE,
                (("shape", "scale"), ()): MARGINAL_SHAPE_SCALE,
                (("shape",), ("scale",)): MARGINAL_SHAPE_COMMON_SCALE,
                (("scale",), ("shape",)): MARGINAL_SCALE_COMMON_SHAPE,
            },
            measures={"shape": rt.Formula(log_prior_shape), "scale": rt.Formula(log_prior_scale)},
        ),
        rt.Prior(
            "scale",
            (),
            factors={"scale": "1/scale", "shape": "sqrt(polygamma(1, shape))"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("scale",), ()): MARGINAL_SCALE,
                (("shape",), ()): MARGINAL_SHAPE_TESTING_SCALE,
                (("shape", "scale"), ()): MARGINAL_SHAPE_SCALE_TESTING_SCALE,
                (("shape",), ("scale",)): MARGINAL_SHAPE_COMMON_SCALE_TESTING_SCALE,
                (("scale",), ("shape",)): MARGINAL_SCALE_COMMON_SHAPE_TESTING_SCALE,
            },
            measures={
                "scale": rt.Formula(log_prior_scale),
                "shape": rt.Formula(log_prior_shape_testing_scale),
            },
        ),
        rt.Prior(
            "scale",
            ("shape",),
            factors={"scale": "1/scale"},
            marginals={((), ()): LIKELIHOOD, (("scale",), ()): MARGINAL_SCALE},
            measures={"scale": rt.Formula(log_prior_scale)},
        ),
        rt.Prior(
            "shape",
            ("scale",),
            factors={"shape": "sqrt(polygamma(1, shape))"},
            marginals={((), ()): LIKELIHOOD, (("shape",), ()): MARGINAL_SHAPE_TESTING_SCALE},
            measures={"shape": rt.Formula(log_prior_shape_testing_scale)},
        ),
    ),
    axes={"scale": rt.Axis(logarithmic=True), "shape": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
