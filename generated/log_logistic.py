# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

shape/(scale*(1 + (x/scale)^shape)^2) * (x/scale)^(shape - 1)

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
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        return self.xp.log(self.x)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def log_x(self) -> rt.Value:
        return self.xp.log(self.x)

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return self.xp.log(self.censored_x)


def support(xp: rt.Arithmetic, shape: rt.Value, scale: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, f(x) = scale^(-shape) * shape * x^(shape - 1)/(1 + scale^(-shape)*x^shape)^2"""
    part_1 = shape * xp.log_ratio(x, scale)
    return part_1 + xp.log(shape) - 2 * xp.log1pexp(part_1) - xp.log(x)


def log_survival(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, S(x) = 1/(1 + scale^(-shape)*x^shape)"""
    return -xp.log1pexp(shape * xp.log_ratio(x, scale))


def log_cdf(xp: rt.Arithmetic, x: rt.Value, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """Inside the support, F(x) = scale^(-shape)*x^shape/(1 + scale^(-shape)*x^shape)"""
    part_1 = shape * xp.log_ratio(x, scale)
    return part_1 - xp.log1pexp(part_1)


def breaks_in_scale(xp: rt.Arithmetic, x: rt.Value) -> tuple[rt.Value, ...]:
    """Where the likelihood may peak in scale."""
    return (x,)


def log_likelihood(xp: rt.Arithmetic, g: Complete, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """L^b = g^(b * n * (shape - 1)) * scale^(-b*n*shape) * shape^(b*n) * prod[j=1..n]((1 +
    x_j^shape*scale^(-shape))^(-2*b)), where g = prod[j=1..n](x_j)^(1/n)
    """
    log_of_scale = xp.log(scale)
    return (
        g.count * xp.log(shape)
        + g.sum_log * shape
        - g.count * log_of_scale * shape
        - g.sum_log
        - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_of_scale))
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value, scale: rt.Value) -> rt.Value:
    """L^b = g^(b * n * (shape - 1)) * scale^(-b*n*shape) * shape^(b*n) * prod[j=1..n]((1 +
    x_j^shape*scale^(-shape))^(-2*b)) * prod[j=1..c]((1 + y_j^shape*scale^(-shape))^(-b)), where g =
    prod[j=1..n](x_j)^(1/n)
    """
    log_of_scale = xp.log(scale)
    part_1 = shape * (g.censored_log_x - log_of_scale)
    return (
        g.count * xp.log(shape)
        + g.sum_log * shape
        - g.count * log_of_scale * shape
        - g.sum_log
        - xp.total_log1pexp(g.censored_weight, part_1)
        - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_of_scale))
    )


def log_marginal_scale(xp: rt.Arithmetic, g: Complete, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over scale, with the prior 1/scale. Removes scale by quadrature.

    m^b = g^(b * n * (shape - 1))*shape^(b*n) * integral[scale from 0 to oo](scale^(-b*n*shape - 1) *
    prod[j=1..n]((1 + x_j^shape*scale^(-shape))^(-2*b))), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Complete, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        return -g.count * log_scale * shape - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))

    over_log_scale = xp.integrate(
        integrand_in_log_scale, None, None, [rt.only(g, "count", "log_x", "weight"), shape], breaks=[g.log_x]
    )
    return g.count * xp.log(shape) + over_log_scale + g.sum_log * shape - g.sum_log


def log_marginal_scale_censored(xp: rt.Arithmetic, g: Censored, shape: rt.Value) -> rt.Value:
    """The marginal of one group, over scale, with the prior 1/scale. Removes scale by quadrature.

    m^b = g^(b * n * (shape - 1))*shape^(b*n) * integral[scale from 0 to oo](scale^(-b*n*shape - 1) *
    prod[j=1..n]((1 + x_j^shape*scale^(-shape))^(-2*b)) * prod[j=1..c]((1 +
    y_j^shape*scale^(-shape))^(-b))), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        return (
            -g.count * log_scale * shape
            - xp.total_log1pexp(g.censored_weight, shape * (g.censored_log_x - log_scale))
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))
        )

    over_log_scale = xp.integrate(
        integrand_in_log_scale,
        None,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "log_x", "weight"), shape],
        breaks=[g.censored_log_x, g.log_x],
    )
    return g.count * xp.log(shape) + over_log_scale + g.sum_log * shape - g.sum_log


def log_marginal_scale_minimal(xp: rt.Arithmetic, g: Complete, shape: rt.Value) -> rt.Value:
    """For 1 point, by pivots: m = 1/x_(1), where x_(1) = min[j=1..n](x_j)"""
    return -xp.log(g.minimum)


def log_marginal_shape(xp: rt.Arithmetic, g: Complete, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior 1/shape. Removes shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to oo](g^(b*n*shape) * scale^(-b*n*shape) * shape^(b*n - 1) *
    prod[j=1..n]((1 + x_j^shape*scale^(-shape))^(-2*b))), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        log_of_scale = xp.log(scale)
        return (
            g.count * log_shape
            + shape * (g.sum_log - g.count * log_of_scale)
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_of_scale))
        )

    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(g, "count", "log_x", "sum_log", "weight"), scale]
    )
    return over_shape - g.sum_log


def log_marginal_shape_censored(xp: rt.Arithmetic, g: Censored, scale: rt.Value) -> rt.Value:
    """The marginal of one group, over shape, with the prior 1/shape. Removes shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to oo](g^(b*n*shape) * scale^(-b*n*shape) * shape^(b*n - 1) *
    prod[j=1..n]((1 + x_j^shape*scale^(-shape))^(-2*b)) * prod[j=1..c]((1 +
    y_j^shape*scale^(-shape))^(-b))), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        log_of_scale = xp.log(scale)
        part_1 = shape * (g.censored_log_x - log_of_scale)
        return (
            g.count * log_shape
            + shape * (g.sum_log - g.count * log_of_scale)
            - xp.total_log1pexp(g.censored_weight, part_1)
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_of_scale))
        )

    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "log_x", "sum_log", "weight"), scale],
    )
    return over_shape - g.sum_log


def log_prior_shape(xp: rt.Arithmetic, at: rt.Point, scale: rt.Value) -> rt.Value:
    """The prior's part of an integrand over shape: 1/shape."""
    return 0


def log_marginal_shape_scale(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior 1/(scale*shape). Removes scale by
    quadrature; shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to oo](g^(b*n*shape)*shape^(b*n - 1) * integral[scale from 0
    to oo](scale^(-b*n*shape - 1) * prod[j=1..n]((1 + x_j^shape*scale^(-shape))^(-2*b)))), where g =
    prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Complete, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        return -g.count * log_scale * shape - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        over_log_scale = xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "count", "log_x", "weight"), shape],
            breaks=[g.log_x],
        )
        return g.count * log_shape + over_log_scale + g.sum_log * shape

    over_shape = xp.integrate(
        integrand_in_shape, 0, None, [rt.only(g, "count", "log_x", "sum_log", "weight")]
    )
    return over_shape - g.sum_log


def log_marginal_shape_scale_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over shape, scale, with the prior 1/(scale*shape). Removes scale by
    quadrature; shape by quadrature.

    m^b = g^(-b*n) * integral[shape from 0 to oo](g^(b*n*shape)*shape^(b*n - 1) * integral[scale from 0
    to oo](scale^(-b*n*shape - 1) * prod[j=1..n]((1 + x_j^shape*scale^(-shape))^(-2*b)) *
    prod[j=1..c]((1 + y_j^shape*scale^(-shape))^(-b)))), where g = prod[j=1..n](x_j)^(1/n)
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        return (
            -g.count * log_scale * shape
            - xp.total_log1pexp(g.censored_weight, shape * (g.censored_log_x - log_scale))
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))
        )

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        over_log_scale = xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "log_x", "weight"), shape],
            breaks=[g.censored_log_x, g.log_x],
        )
        return g.count * log_shape + over_log_scale + g.sum_log * shape

    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(g, "censored_log_x", "censored_weight", "count", "log_x", "sum_log", "weight")],
    )
    return over_shape - g.sum_log


def log_marginal_shape_scale_minimal(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """For 2 points, by pivots: m = 1/(2*x_(n)*x_(1)*|log(x_(n)) - log(x_(1))|), where x_(1) =
    min[j=1..n](x_j) and x_(n) = max[j=1..n](x_j)
    """
    return (
        -xp.log(g.maximum)
        - xp.log(g.minimum)
        - xp.log(np.abs(xp.log_ratio(g.maximum, g.minimum)))
        - xp.log(2)
    )


def log_marginal_shape_common_scale(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common scale, with the prior 1/(scale*shape).
    Removes shape by quadrature; scale by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[scale from 0 to oo](prod[i=1..k](integral[shape from 0
    to oo](g_i^(b*n_i*shape) * scale^(-b*n_i*shape) * shape^(b*n_i - 1) * prod[j=1..n_i]((1 +
    x_ij^shape*scale^(-shape))^(-2*b))))/scale), where g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Complete, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            g.count * log_shape
            + shape * (g.sum_log - g.count * log_scale)
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))
        )

    def group_given_log_scale(xp: rt.Arithmetic, g: Complete, log_scale: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_shape, 0, None, [rt.only(g, "count", "log_x", "sum_log", "weight"), log_scale]
        )

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete]) -> rt.Value:
        log_scale = at.value
        return sum(group_given_log_scale(xp, g, log_scale) for g in groups)

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [g.log_x for g in groups]
    over_log_scale = xp.integrate(
        integrand_in_log_scale,
        None,
        None,
        [rt.only(groups, "count", "log_x", "sum_log", "weight")],
        breaks=[marks],
    )
    return over_log_scale - summed_sum_log


def log_marginal_shape_common_scale_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over shape in each and a common scale, with the prior 1/(scale*shape).
    Removes shape by quadrature; scale by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[scale from 0 to oo](prod[i=1..k](integral[shape from 0
    to oo](g_i^(b*n_i*shape) * scale^(-b*n_i*shape) * shape^(b*n_i - 1) * prod[j=1..n_i]((1 +
    x_ij^shape*scale^(-shape))^(-2*b)) * prod[j=1..c_i]((1 + y_ij^shape*scale^(-shape))^(-b))))/scale),
    where g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def integrand_in_shape(xp: rt.Arithmetic, at: rt.Point, g: Censored, log_scale: rt.Value) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        return (
            g.count * log_shape
            + shape * (g.sum_log - g.count * log_scale)
            - xp.total_log1pexp(g.censored_weight, shape * (g.censored_log_x - log_scale))
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))
        )

    def group_given_log_scale(xp: rt.Arithmetic, g: Censored, log_scale: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_shape,
            0,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "log_x", "sum_log", "weight"),
                log_scale],
        )

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored]) -> rt.Value:
        log_scale = at.value
        return sum(group_given_log_scale(xp, g, log_scale) for g in groups)

    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [g.censored_log_x for g in groups]
    marks_2 = [g.log_x for g in groups]
    over_log_scale = xp.integrate(
        integrand_in_log_scale,
        None,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "log_x", "sum_log", "weight")],
        breaks=[marks, marks_2],
    )
    return over_log_scale - summed_sum_log


def log_marginal_scale_common_shape(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior 1/(scale*shape).
    Removes scale by quadrature; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to oo](shape^(b*n - 1) *
    prod[i=1..k](g_i^(b*n_i*shape) * integral[scale from 0 to oo](scale^(-b*n_i*shape - 1) *
    prod[j=1..n_i]((1 + x_ij^shape*scale^(-shape))^(-2*b))))), where g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Complete, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        return -g.count * log_scale * shape - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))

    def group_given_shape(xp: rt.Arithmetic, g: Complete, shape: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "count", "log_x", "weight"), shape],
            breaks=[g.log_x],
        )

    def integrand_in_shape(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Complete],
        summed_count: rt.Value,
        summed_sum_log: rt.Value,
    ) -> rt.Value:
        shape = at.value
        log_shape = at.log_above
        summed = sum(group_given_shape(xp, g, shape) for g in groups)
        return log_shape * summed_count + summed + summed_sum_log * shape

    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(groups, "count", "log_x", "weight"), summed_count, summed_sum_log],
    )
    return over_shape - summed_sum_log


def log_marginal_scale_common_shape_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over scale in each and a common shape, with the prior 1/(scale*shape).
    Removes scale by quadrature; shape by quadrature.

    m^b = prod[i=1..k](g_i^(-b*n_i)) * integral[shape from 0 to oo](shape^(b*n - 1) *
    prod[i=1..k](g_i^(b*n_i*shape) * integral[scale from 0 to oo](scale^(-b*n_i*shape - 1) *
    prod[j=1..n_i]((1 + x_ij^shape*scale^(-shape))^(-2*b)) * prod[j=1..c_i]((1 +
    y_ij^shape*scale^(-shape))^(-b))))), where g_i = prod[j=1..n_i](x_ij)^(1/n_i)
    """

    def integrand_in_log_scale(xp: rt.Arithmetic, at: rt.Point, g: Censored, shape: rt.Value) -> rt.Value:
        log_scale = at.value
        return (
            -g.count * log_scale * shape
            - xp.total_log1pexp(g.censored_weight, shape * (g.censored_log_x - log_scale))
            - 2 * xp.total_log1pexp(g.weight, shape * (g.log_x - log_scale))
        )

    def group_given_shape(xp: rt.Arithmetic, g: Censored, shape: rt.Value) -> rt.Value:
        return xp.integrate(
            integrand_in_log_scale,
            None,
            None,
            [rt.only(g, "censored_log_x", "censored_weight", "count", "log_x", "weight"), shape],
            breaks=[g.censored_log_x, g.log_x],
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
        return log_shape * summed_count + summed + summed_sum_log * shape

    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    over_shape = xp.integrate(
        integrand_in_shape,
        0,
        None,
        [rt.only(groups, "censored_log_x", "censored_weight", "count", "log_x", "weight"), summed_count,
            summed_sum_log],
    )
    return over_shape - summed_sum_log


def log_prior_scale(xp: rt.Arithmetic, at: rt.Point, shape: rt.Value) -> rt.Value:
    """The prior's part of an integrand over scale: 1/scale."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_scale, integrals=1),
        "censored": rt.Formula(log_marginal_scale_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
    minimal=rt.Formula(log_marginal_scale_minimal),
    scale_invariant=True,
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
        "complete": rt.Formula(log_marginal_shape_scale, integrals=2),
        "censored": rt.Formula(log_marginal_shape_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
    minimal=rt.Formula(log_marginal_shape_scale_minimal),
)
MARGINAL_SHAPE_COMMON_SCALE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_shape_common_scale, integrals=2),
        "censored": rt.Formula(log_marginal_shape_common_scale_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_SCALE_COMMON_SHAPE = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_scale_common_shape, integrals=2),
        "censored": rt.Formula(log_marginal_scale_common_shape_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="log_logistic",
    title="Log-logistic",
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
            factors={"shape": "1/shape", "scale": "1/scale"},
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
            factors={"scale": "1/scale", "shape": "1/shape"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("scale",), ()): MARGINAL_SCALE,
                (("shape",), ()): MARGINAL_SHAPE,
                (("shape", "scale"), ()): MARGINAL_SHAPE_SCALE,
                (("shape",), ("scale",)): MARGINAL_SHAPE_COMMON_SCALE,
                (("scale",), ("shape",)): MARGINAL_SCALE_COMMON_SHAPE,
            },
            measures={"scale": rt.Formula(log_prior_scale), "shape": rt.Formula(log_prior_shape)},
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
            factors={"shape": "1/shape"},
            marginals={((), ()): LIKELIHOOD, (("shape",), ()): MARGINAL_SHAPE},
            measures={"shape": rt.Formula(log_prior_shape)},
        ),
    ),
    axes={"scale": rt.Axis(breaks=breaks_in_scale, logarithmic=True), "shape": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
