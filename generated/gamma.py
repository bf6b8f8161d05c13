# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

x^(shape - 1)*exp(-x/scale)/(scale^shape*gamma(shape))

Call `bayes_factor`. Each function gives the logarithm of the formula in its docstring, in the
arithmetic `xp`. Sums and products run over a group's observations, and each statistic is weighted by
the fraction b, so `count` is b n. An integrand is over the logarithm of its parameter, or of the
distance to each finite end of its range.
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
    """Inside the support, f(x) = x^(shape - 1)*exp(-x/scale)/(scale^shape*gamma(shape))"""
    return shape * xp.log_ratio(x, scale) - xp.log(x) - xp.loggamma(shape) - x / rt.value_of(scale)


def log_survival(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, S(x) = uppergamma(shape, x/scale)/gamma(shape)"""
    return xp.log_upper_gamma(shape, xp.log_ratio(x, scale))


def log_cdf(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, F(x) = lowergamma(shape, x/scale)/gamma(shape)"""
    return xp.log_lower_gamma(shape, xp.log_ratio(x, scale))


def log_likelihood(xp: rt.Arithmetic, g: Complete, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """L^b = exp(sum_log*shape - sum_log - total/scale)/(scale^(n*b*shape)*gamma(shape)^(n*b))"""
    return (
        g.sum_log * shape
        - g.count * shape * xp.log(scale)
        - g.count * xp.loggamma(shape)
        - g.sum_log
        - g.total / rt.value_of(scale)
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """L^b = exp(sum_log*shape - sum_log - total/scale + sum(b*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))))/(scale^(n*b*shape)*gamma(shape)^(n*b))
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

    m^b = exp(sum_log*(shape - 1))*gamma(n*b*shape)/(total^(n*b*shape)*gamma(shape)^(n*b))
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

    m^b = exp(sum_log*(shape - 1))*integral(scale^(-n*b*shape - 1)*exp(-total/scale +
    sum(b*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape)))), (scale, 0,
    oo))/gamma(shape)^(n*b)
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
    """The marginal of one group, over shape, with the prior sqrt(polygamma(1, shape) - 1/shape). Removes
    shape by quadrature.

    m^b = exp(-sum_log - total/scale)*integral(sqrt(polygamma(1, shape) -
    1/shape)*exp(sum_log*shape)/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0, oo))
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * xp.log(scale))
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log"), scale])
    return over_shape - g.sum_log - g.total / rt.value_of(scale)


def log_marginal_shape_censored(xp: rt.Arithmetic, g: Censored, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior sqrt(polygamma(1, shape) - 1/shape). Removes
    shape by quadrature.

    m^b = exp(-sum_log - total/scale)*integral(sqrt(polygamma(1, shape) - 1/shape)*exp(sum_log*shape +
    sum(b*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))))/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0, oo))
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
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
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
    """The prior's part of an integrand over shape: sqrt(polygamma(1, shape) - 1/shape)."""
    shape = at.value
    log_shape = at.log_above
    return log_shape + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2


def log_marginal_shape_scale(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(polygamma(1, shape) -
    1/shape)/scale. Removes scale by gamma kernel; shape by quadrature.

    m^b = exp(-sum_log)*integral(sqrt(polygamma(1, shape) -
    1/shape)*exp(sum_log*shape)*gamma(n*b*shape)/(total^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0, oo))
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * xp.log(g.total))
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
            + xp.loggamma(g.count * shape)
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log", "total")], near=[1 / g.count]
    )
    return over_shape - g.sum_log


def log_marginal_shape_scale_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(polygamma(1, shape) -
    1/shape)/scale. Removes scale by quadrature; shape by quadrature.

    m^b = exp(-sum_log)*integral(sqrt(polygamma(1, shape) -
    1/shape)*exp(sum_log*shape)*integral(scale^(-n*b*shape - 1)*exp(-total/scale +
    sum(b*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape)))), (scale, 0,
    oo))/gamma(shape)^(n*b), (shape, 0, oo))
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
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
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
    """The marginal of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale. Removes shape by quadrature; scale by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(product_over_groups(integral(sqrt(polygamma(1, shape)
    - 1/shape)*exp(sum_log*shape)/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0,
    oo)))*exp(-sum_over_groups(total)/scale)/scale, (scale, 0, oo))
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_scale)
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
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
    """The marginal of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale. Removes shape by quadrature; scale by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(product_over_groups(integral(sqrt(polygamma(1, shape)
    - 1/shape)*exp(sum_log*shape + sum(b*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))))/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0,
    oo)))*exp(-sum_over_groups(total)/scale)/scale, (scale, 0, oo))
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        part_1 = xp.log_upper_gamma(shape, g.censored_log_x - log_scale)
        return (
            log_shape
            + shape * (g.sum_log - g.count * log_scale)
            + rt.total(g.censored_weight, part_1)
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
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
    """The marginal of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale. Removes scale by gamma kernel; shape by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(sqrt(polygamma(1, shape) - 1/shape)*product_over_group
    s(exp(sum_log)/total^(n*b))^shape*product_over_groups(gamma(n*b*shape))/gamma(shape)^sum_over_groups
    (n*b), (shape, 0, oo))
    """

    def integrand_in_shape(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete], summed: rt.Value, summed_count: rt.Value
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed_count_2 = sum(xp.loggamma(g.count * shape) for g in groups)
        return (
            log_shape
            + summed * shape
            + summed_count_2
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
            - summed_count * xp.loggamma(shape)
        )

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed = sum(g.sum_log - g.count * xp.log(g.total) for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(groups, "count"), summed, summed_count], near=[marks]
    )
    return over_shape - summed_sum_log


def log_marginal_scale_common_shape_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape) - 1/shape)/scale. Removes scale by quadrature; shape by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(sqrt(polygamma(1, shape) -
    1/shape)*product_over_groups(integral(scale^(-n*b*shape - 1)*exp(-total/scale +
    sum(b*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape)))), (scale, 0,
    oo)))*exp(shape*sum_over_groups(sum_log))/gamma(shape)^sum_over_groups(n*b), (shape, 0, oo))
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
            + xp.log(xp.polygamma(1, shape) - 1 / shape) / 2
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
    """The marginal of one group, over shape, with the prior sqrt(polygamma(1, shape)). Removes shape by
    quadrature.

    m^b = exp(-sum_log - total/scale)*integral(exp(sum_log*shape)*sqrt(polygamma(1,
    shape))/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0, oo))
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
    """The marginal of one group, over shape, with the prior sqrt(polygamma(1, shape)). Removes shape by
    quadrature.

    m^b = exp(-sum_log - total/scale)*integral(exp(sum_log*shape + sum(b*log(uppergamma(shape,
    exp(censored_log_x)/scale)/gamma(shape))))*sqrt(polygamma(1,
    shape))/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0, oo))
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
    """The prior's part of an integrand over shape: sqrt(polygamma(1, shape))."""
    shape = at.value
    log_shape = at.log_above
    return log_shape + xp.log(xp.polygamma(1, shape)) / 2


def log_marginal_shape_scale_testing_scale(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(polygamma(1, shape))/scale.
    Removes scale by gamma kernel; shape by quadrature.

    m^b = exp(-sum_log)*integral(exp(sum_log*shape)*gamma(n*b*shape)*sqrt(polygamma(1,
    shape))/(total^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0, oo))
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            log_shape
            + shape * (g.sum_log - g.count * xp.log(g.total))
            + xp.log(xp.polygamma(1, shape)) / 2
            + xp.loggamma(g.count * shape)
            - g.count * xp.loggamma(shape)
        )

    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(g, "count", "sum_log", "total")], near=[1 / g.count]
    )
    return over_shape - g.sum_log


def log_marginal_shape_scale_testing_scale_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior sqrt(polygamma(1, shape))/scale.
    Removes scale by quadrature; shape by quadrature.

    m^b = exp(-sum_log)*integral(exp(sum_log*shape)*sqrt(polygamma(1, shape))*integral(scale^(-n*b*shape
    - 1)*exp(-total/scale + sum(b*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape)))),
    (scale, 0, oo))/gamma(shape)^(n*b), (shape, 0, oo))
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
    """The marginal of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape))/scale. Removes shape by quadrature; scale by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(product_over_groups(integral(exp(sum_log*shape)*sqrt(p
    olygamma(1, shape))/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0,
    oo)))*exp(-sum_over_groups(total)/scale)/scale, (scale, 0, oo))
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
    """The marginal of all groups, over shape in each and a common scale, with the prior sqrt(polygamma(1,
    shape))/scale. Removes shape by quadrature; scale by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(product_over_groups(integral(exp(sum_log*shape +
    sum(b*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape))))*sqrt(polygamma(1,
    shape))/(scale^(n*b*shape)*gamma(shape)^(n*b)), (shape, 0,
    oo)))*exp(-sum_over_groups(total)/scale)/scale, (scale, 0, oo))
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
    """The marginal of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape))/scale. Removes scale by gamma kernel; shape by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(product_over_groups(exp(sum_log)/total^(n*b))^shape*pr
    oduct_over_groups(gamma(n*b*shape))*sqrt(polygamma(1, shape))/gamma(shape)^sum_over_groups(n*b),
    (shape, 0, oo))
    """

    def integrand_in_shape(
        xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete], summed: rt.Value, summed_count: rt.Value
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed_count_2 = sum(xp.loggamma(g.count * shape) for g in groups)
        return (
            log_shape
            + summed * shape
            + summed_count_2
            + xp.log(xp.polygamma(1, shape)) / 2
            - summed_count * xp.loggamma(shape)
        )

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed = sum(g.sum_log - g.count * xp.log(g.total) for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(groups, "count"), summed, summed_count], near=[marks]
    )
    return over_shape - summed_sum_log


def log_marginal_scale_common_shape_testing_scale_censored(
    xp: rt.Arithmetic, groups: Sequence[Censored]
) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior sqrt(polygamma(1,
    shape))/scale. Removes scale by quadrature; shape by quadrature.

    m^b = exp(-sum_over_groups(sum_log))*integral(product_over_groups(integral(scale^(-n*b*shape -
    1)*exp(-total/scale + sum(b*log(uppergamma(shape, exp(censored_log_x)/scale)/gamma(shape)))),
    (scale, 0, oo)))*exp(shape*sum_over_groups(sum_log))*sqrt(polygamma(1,
    shape))/gamma(shape)^sum_over_groups(n*b), (shape, 0, oo))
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
