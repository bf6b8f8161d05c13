# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

a*theta_2*(1 - exp(-theta_2*x))**(a - 1)*exp(-theta_2*x)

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


def log_density(x: rt.Value, a: rt.Value, theta_2: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    part_1 = theta_2 * x
    part_2 = rt.log1mexp(part_1)
    return part_2 * a + np.log(a) + np.log(theta_2) - part_1 - part_2


def log_survival(x: rt.Value, a: rt.Value, theta_2: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log1mexp(-a * rt.log1mexp(theta_2 * x))


def support(a: rt.Value, theta_2: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, a: rt.Value, theta_2: rt.Value) -> rt.Value:
    """log L^b = count*log(a) - sum_log - total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) -
    sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2)))
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    part_1 = x * theta_2
    return (
        count * np.log(a)
        + a * rt.total(weight, rt.log1mexp(part_1))
        - sum_log
        - total * theta_2
        - rt.total(weight, rt.log_exprel(-part_1))
    )


def log_likelihood_censored(g: Censored, a: rt.Value, theta_2: rt.Value) -> rt.Value:
    """log L^b = count*log(a) - sum_log - total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) +
    sum(censored_weight*log(1 - exp(a*log(1 - exp(-censored_x*theta_2))))) - sum(weight*log(-(-1 +
    exp(-x*theta_2))/(x*theta_2)))
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    part_1 = x * theta_2
    return (
        count * np.log(a)
        + a * rt.total(weight, rt.log1mexp(part_1))
        + rt.total(censored_weight, rt.log1mexp(-a * rt.log1mexp(censored_x * theta_2)))
        - sum_log
        - total * theta_2
        - rt.total(weight, rt.log_exprel(-part_1))
    )


def _over_theta_2(at: rt.Point, total: rt.Value, weight: rt.Value, x: rt.Value, a: rt.Value) -> rt.Value:
    """What `log_over_theta_2` integrates over theta_2."""
    theta_2 = at.value
    part_1 = x * theta_2
    return (
        a * rt.total(weight, rt.log1mexp(part_1))
        - total * theta_2
        - rt.total(weight, rt.log_exprel(-part_1))
    )


def log_over_theta_2(g: Complete, a: rt.Value) -> rt.Value:
    """log m^b of one group, over theta_2, with the prior 1/theta_2.

    log m^b = count*log(a) - sum_log + log(integral over theta_2 from 0 to oo of exp(-total*theta_2 +
    a*sum(weight*log(1 - exp(-x*theta_2))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) -
    log(theta_2)))

    Removes theta_2 by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_theta_2, 0, None, [total, weight, x, a], near=[1 / total])
    return count * np.log(a) + integral - sum_log


def _over_theta_2_2(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    a: rt.Value,
) -> rt.Value:
    """What `log_over_theta_2_censored` integrates over theta_2."""
    theta_2 = at.value
    part_1 = x * theta_2
    return (
        a * rt.total(weight, rt.log1mexp(part_1))
        + rt.total(censored_weight, rt.log1mexp(-a * rt.log1mexp(censored_x * theta_2)))
        - total * theta_2
        - rt.total(weight, rt.log_exprel(-part_1))
    )


def log_over_theta_2_censored(g: Censored, a: rt.Value) -> rt.Value:
    """log m^b of one group, over theta_2, with the prior 1/theta_2.

    log m^b = count*log(a) - sum_log + log(integral over theta_2 from 0 to oo of exp(-total*theta_2 +
    a*sum(weight*log(1 - exp(-x*theta_2))) + sum(censored_weight*log(1 - exp(a*log(1 -
    exp(-censored_x*theta_2))))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) - log(theta_2)))

    Removes theta_2 by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(
        _over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[1 / censored_x],
    )
    return count * np.log(a) + integral - sum_log


def log_over_theta_2_minimal(g: Complete, a: rt.Value) -> rt.Value:
    """For 1 points, by pivots: log m = -log(minimum)."""
    minimum = g.minimum
    return -np.log(minimum)


def log_prior_theta_2(at: rt.Point, a: rt.Value) -> rt.Value:
    """The prior's part of an integrand over theta_2."""
    return 0


def _over_z(at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over z."""
    z = at.value
    return log_a + (a - 1) * rt.log1mexp(z) - z


def _over_z_2(at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over z."""
    z = at.value
    part_1 = np.exp(-z)
    part_2 = 1 / np.expm1(-z)
    return (part_1 * part_2 * z + 1 - part_1 * part_2 * z * a - z) ** 2


def _over_z_3(at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over z."""
    z = at.value
    return z * np.exp(-z) / np.expm1(-z)


def _over_a(at: rt.Point) -> rt.Value:
    """What `log_over_a` integrates over a."""
    a = at.value
    log_a = at.log_above
    expectation = rt.expect(_over_z, _over_z_2, 0, None, [log_a, a])
    expectation_2 = rt.expect(_over_z, _over_z_3, 0, None, [log_a, a])
    return np.log(1 / a ** 2 - expectation_2 ** 2 / expectation) / 2


def _over_a_2(at: rt.Point, count: rt.Value, weight: rt.Value, x: rt.Value, theta_2: rt.Value) -> rt.Value:
    """What `log_over_a` integrates over a."""
    a = at.value
    log_a = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, 0, None, [])
    return log_a * (count + 1) + tabulated + a * rt.total(weight, rt.log1mexp(x * theta_2))


def log_over_a(g: Complete, theta_2: rt.Value) -> rt.Value:
    """log m^b of one group, over a, with the prior sqrt(-(integral over z from 0 to oo of (-z*exp(-z)/(1 -
    exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral over z from 0 to oo
    of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) +
    log(a) - log(1 - exp(-z)))) + a**(-2)).

    log m^b = -sum_log - total*theta_2 + log(integral over a from 0 to oo of exp(count*log(a) +
    a*sum(weight*log(1 - exp(-x*theta_2))) + (log(-(integral over z from 0 to oo of (-z*exp(-z)/(1 -
    exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral over z from 0 to oo
    of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) +
    log(a) - log(1 - exp(-z)))) + a**(-2))/2))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2)))

    Removes a by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_a_2, 0, None, [count, weight, x, theta_2])
    return integral - sum_log - total * theta_2 - rt.total(weight, rt.log_exprel(-x * theta_2))


def _over_a_3(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    theta_2: rt.Value,
) -> rt.Value:
    """What `log_over_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, 0, None, [])
    return (
        log_a * (count + 1)
        + tabulated
        + a * rt.total(weight, rt.log1mexp(x * theta_2))
        + rt.total(censored_weight, rt.log1mexp(-a * rt.log1mexp(censored_x * theta_2)))
    )


def log_over_a_censored(g: Censored, theta_2: rt.Value) -> rt.Value:
    """log m^b of one group, over a, with the prior sqrt(-(integral over z from 0 to oo of (-z*exp(-z)/(1 -
    exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral over z from 0 to oo
    of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) +
    log(a) - log(1 - exp(-z)))) + a**(-2)).

    log m^b = -sum_log - total*theta_2 + log(integral over a from 0 to oo of exp(count*log(a) +
    a*sum(weight*log(1 - exp(-x*theta_2))) + (log(-(integral over z from 0 to oo of (-z*exp(-z)/(1 -
    exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral over z from 0 to oo
    of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) +
    log(a) - log(1 - exp(-z)))) + a**(-2))/2) + sum(censored_weight*log(1 - exp(a*log(1 -
    exp(-censored_x*theta_2))))))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2)))

    Removes a by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_a_3, 0, None, [censored_weight, censored_x, count, weight, x, theta_2])
    return integral - sum_log - total * theta_2 - rt.total(weight, rt.log_exprel(-x * theta_2))


def log_prior_a(at: rt.Point, theta_2: rt.Value) -> rt.Value:
    """The prior's part of an integrand over a."""
    log_a = at.log_above
    tabulated = rt.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, 0, None, [])
    return log_a + tabulated


def _over_z_4(at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    """What `log_over_a_theta_2` integrates over z."""
    z = at.value
    part_2 = np.exp(-z)
    part_3 = 1 / np.expm1(-z)
    return (part_2 * part_3 * z + 1 - part_2 * part_3 * z * a - z) ** 2


def _over_a_4(at: rt.Point) -> rt.Value:
    """What `log_over_a_theta_2` integrates over a."""
    a = at.value
    log_a = at.log_above
    expectation = rt.expect(_over_z, _over_z_4, 0, None, [log_a, a])
    expectation_2 = rt.expect(_over_z, _over_z_3, 0, None, [log_a, a])
    return np.log(1 / a ** 2 - expectation_2 ** 2 / expectation) / 2


def _over_a_5(at: rt.Point, count: rt.Value, total: rt.Value, weight: rt.Value, x: rt.Value) -> rt.Value:
    """What `log_over_a_theta_2` integrates over a."""
    a = at.value
    log_a = at.log_above
    integral = rt.integrate(_over_theta_2, 0, None, [total, weight, x, a], near=[1 / total])
    tabulated = rt.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return integral + log_a * (count + 1) + tabulated


def log_over_a_theta_2(g: Complete) -> rt.Value:
    """log m^b of one group, over a, theta_2, with the prior sqrt(-(integral over z from 0 to oo of
    (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral
    over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z +
    a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/theta_2.

    log m^b = -sum_log + log(integral over a from 0 to oo of exp(count*log(a) + log(integral over
    theta_2 from 0 to oo of exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) -
    sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) - log(theta_2))) + (log(-(integral over z from
    0 to oo of (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 -
    exp(-z))))**2/(integral over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 -
    exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/2)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral_2 = rt.integrate(_over_a_5, 0, None, [count, total, weight, x])
    return integral_2 - sum_log


def _over_a_6(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """What `log_over_a_theta_2_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    integral = rt.integrate(
        _over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[1 / censored_x],
    )
    tabulated = rt.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return integral + log_a * (count + 1) + tabulated


def log_over_a_theta_2_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over a, theta_2, with the prior sqrt(-(integral over z from 0 to oo of
    (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral
    over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z +
    a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/theta_2.

    log m^b = -sum_log + log(integral over a from 0 to oo of exp(count*log(a) + log(integral over
    theta_2 from 0 to oo of exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) +
    sum(censored_weight*log(1 - exp(a*log(1 - exp(-censored_x*theta_2))))) - sum(weight*log(-(-1 +
    exp(-x*theta_2))/(x*theta_2))) - log(theta_2))) + (log(-(integral over z from 0 to oo of
    (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral
    over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z +
    a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/2)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral_2 = rt.integrate(_over_a_6, 0, None, [censored_weight, censored_x, count, total, weight, x])
    return integral_2 - sum_log


def _of_one_group(theta_2: rt.Value, count: rt.Value, weight: rt.Value, x: rt.Value) -> rt.Value:
    """One group's term in `log_over_a_common_theta_2`."""
    integral = rt.integrate(_over_a_2, 0, None, [count, weight, x, theta_2])
    return integral - rt.total(weight, rt.log_exprel(-x * theta_2))


def _over_theta_2_3(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_a_common_theta_2` integrates over theta_2."""
    theta_2 = at.value
    summed = sum(_of_one_group(theta_2, *group) for group in each_group)
    return summed - summed_total * theta_2


def log_over_a_common_theta_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over a in each and a common theta_2, with the prior sqrt(-(integral over z
    from 0 to oo of (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 -
    exp(-z))))**2/(integral over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 -
    exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/theta_2.

    log m^b = -sum_over_groups(sum_log) + log(integral over theta_2 from 0 to oo of
    exp(-theta_2*sum_over_groups(total) + sum_over_groups(log(integral over a from 0 to oo of
    exp(count*log(a) + a*sum(weight*log(1 - exp(-x*theta_2))) + (log(-(integral over z from 0 to oo of
    (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral
    over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z +
    a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/2))) - sum(weight*log(-(-1 +
    exp(-x*theta_2))/(x*theta_2)))) - log(theta_2)))

    Removes a by quadrature; theta_2 by quadrature.
    """
    each_group = [[g.count, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.x for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_theta_2_3, 0, None, [each_group, summed_total], near=[marks])
    return integral_2 - summed_sum_log


def _of_one_group_2(
    theta_2: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_a_common_theta_2_censored`."""
    integral = rt.integrate(_over_a_3, 0, None, [censored_weight, censored_x, count, weight, x, theta_2])
    return integral - rt.total(weight, rt.log_exprel(-x * theta_2))


def _over_theta_2_4(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_a_common_theta_2_censored` integrates over theta_2."""
    theta_2 = at.value
    summed = sum(_of_one_group_2(theta_2, *group) for group in each_group)
    return summed - summed_total * theta_2


def log_over_a_common_theta_2_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over a in each and a common theta_2, with the prior sqrt(-(integral over z
    from 0 to oo of (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 -
    exp(-z))))**2/(integral over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 -
    exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/theta_2.

    log m^b = -sum_over_groups(sum_log) + log(integral over theta_2 from 0 to oo of
    exp(-theta_2*sum_over_groups(total) + sum_over_groups(log(integral over a from 0 to oo of
    exp(count*log(a) + a*sum(weight*log(1 - exp(-x*theta_2))) + (log(-(integral over z from 0 to oo of
    (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral
    over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z +
    a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/2) + sum(censored_weight*log(1 -
    exp(a*log(1 - exp(-censored_x*theta_2))))))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))))
    - log(theta_2)))

    Removes a by quadrature; theta_2 by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.count, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.censored_x for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_theta_2_4, 0, None, [each_group, summed_total], near=[marks])
    return integral_2 - summed_sum_log


def _of_one_group_3(a: rt.Value, total: rt.Value, weight: rt.Value, x: rt.Value) -> rt.Value:
    """One group's term in `log_over_theta_2_common_a`."""
    return rt.integrate(_over_theta_2, 0, None, [total, weight, x, a], near=[1 / total])


def _over_a_7(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_theta_2_common_a` integrates over a."""
    a = at.value
    log_a = at.log_above
    summed = sum(_of_one_group_3(a, *group) for group in each_group)
    tabulated = rt.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return log_a * (summed_count + 1) + summed + tabulated


def log_over_theta_2_common_a(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over theta_2 in each and a common a, with the prior sqrt(-(integral over z
    from 0 to oo of (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 -
    exp(-z))))**2/(integral over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 -
    exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/theta_2.

    log m^b = -sum_over_groups(sum_log) + log(integral over a from 0 to oo of
    exp(sum_over_groups(count)*log(a) + sum_over_groups(log(integral over theta_2 from 0 to oo of
    exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) - sum(weight*log(-(-1 +
    exp(-x*theta_2))/(x*theta_2))) - log(theta_2)))) + (log(-(integral over z from 0 to oo of
    (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral
    over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z +
    a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/2)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    each_group = [[g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_a_7, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _of_one_group_4(
    a: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_theta_2_common_a_censored`."""
    return rt.integrate(
        _over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[1 / censored_x],
    )


def _over_a_8(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_theta_2_common_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    summed = sum(_of_one_group_4(a, *group) for group in each_group)
    tabulated = rt.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return log_a * (summed_count + 1) + summed + tabulated


def log_over_theta_2_common_a_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over theta_2 in each and a common a, with the prior sqrt(-(integral over z
    from 0 to oo of (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 -
    exp(-z))))**2/(integral over z from 0 to oo of ((z*a*exp(-z)/(1 - exp(-z)) - z - z*exp(-z)/(1 -
    exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 - exp(-z)))) + a**(-2))/theta_2.

    log m^b = -sum_over_groups(sum_log) + log(integral over a from 0 to oo of
    exp(sum_over_groups(count)*log(a) + sum_over_groups(log(integral over theta_2 from 0 to oo of
    exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) + sum(censored_weight*log(1 -
    exp(a*log(1 - exp(-censored_x*theta_2))))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) -
    log(theta_2)))) + (log(-(integral over z from 0 to oo of (-z*exp(-z)/(1 - exp(-z)))*exp(-z + a*log(1
    - exp(-z)) + log(a) - log(1 - exp(-z))))**2/(integral over z from 0 to oo of ((z*a*exp(-z)/(1 -
    exp(-z)) - z - z*exp(-z)/(1 - exp(-z)) + 1)**2)*exp(-z + a*log(1 - exp(-z)) + log(a) - log(1 -
    exp(-z)))) + a**(-2))/2)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_a_8, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def log_over_a_2(g: Complete, theta_2: rt.Value) -> rt.Value:
    """log m^b of one group, over a, with the prior 1/a.

    log m^b = -count*log(-sum(weight*log(1 - exp(-x*theta_2)))) - sum_log - total*theta_2 -
    sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) + loggamma(count)

    Removes a by gamma kernel.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    return (
        rt.loggamma(count)
        - count * rt.log_total(weight, rt.log_log1mexp(np.log(x) + np.log(theta_2)))
        - sum_log
        - total * theta_2
        - rt.total(weight, rt.log_exprel(-x * theta_2))
    )


def _over_a_9(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    theta_2: rt.Value,
) -> rt.Value:
    """What `log_over_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    return (
        count * log_a
        + a * rt.total(weight, rt.log1mexp(x * theta_2))
        + rt.total(censored_weight, rt.log1mexp(-a * rt.log1mexp(censored_x * theta_2)))
    )


def log_over_a_censored_2(g: Censored, theta_2: rt.Value) -> rt.Value:
    """log m^b of one group, over a, with the prior 1/a.

    log m^b = -sum_log - total*theta_2 + log(integral over a from 0 to oo of exp(count*log(a) +
    a*sum(weight*log(1 - exp(-x*theta_2))) + sum(censored_weight*log(1 - exp(a*log(1 -
    exp(-censored_x*theta_2))))) - log(a))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2)))

    Removes a by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_a_9, 0, None, [censored_weight, censored_x, count, weight, x, theta_2])
    return integral - sum_log - total * theta_2 - rt.total(weight, rt.log_exprel(-x * theta_2))


def _over_theta_2_5(
    at: rt.Point,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """What `log_over_a_theta_2` integrates over theta_2."""
    theta_2 = at.value
    log_theta_2 = at.log_above
    return (
        -count * rt.log_total(weight, rt.log_log1mexp(log_theta_2 + np.log(x)))
        - total * theta_2
        - rt.total(weight, rt.log_exprel(-x * theta_2))
    )


def log_over_a_theta_2_2(g: Complete) -> rt.Value:
    """log m^b of one group, over a, theta_2, with the prior 1/(a*theta_2).

    log m^b = -sum_log + log(integral over theta_2 from 0 to oo of exp(-count*log(-sum(weight*log(1 -
    exp(-x*theta_2)))) - total*theta_2 - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) -
    log(theta_2))) + loggamma(count)

    Removes a by gamma kernel; theta_2 by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = rt.integrate(_over_theta_2_5, 0, None, [count, total, weight, x], breaks=[1 / x])
    return integral + rt.loggamma(count) - sum_log


def _over_a_10(
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """What `log_over_a_theta_2_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    integral = rt.integrate(
        _over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[1 / censored_x],
    )
    return count * log_a + integral


def log_over_a_theta_2_censored_2(g: Censored) -> rt.Value:
    """log m^b of one group, over a, theta_2, with the prior 1/(a*theta_2).

    log m^b = -sum_log + log(integral over a from 0 to oo of exp(count*log(a) + log(integral over
    theta_2 from 0 to oo of exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) +
    sum(censored_weight*log(1 - exp(a*log(1 - exp(-censored_x*theta_2))))) - sum(weight*log(-(-1 +
    exp(-x*theta_2))/(x*theta_2))) - log(theta_2))) - log(a)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral_2 = rt.integrate(_over_a_10, 0, None, [censored_weight, censored_x, count, total, weight, x])
    return integral_2 - sum_log


def _of_one_group_5(
    log_theta_2: rt.Value,
    theta_2: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_a_common_theta_2`."""
    return (
        -count * rt.log_total(weight, rt.log_log1mexp(log_theta_2 + np.log(x)))
        - rt.total(weight, rt.log_exprel(-x * theta_2))
    )


def _over_theta_2_6(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_a_common_theta_2` integrates over theta_2."""
    theta_2 = at.value
    log_theta_2 = at.log_above
    summed_2 = sum(_of_one_group_5(log_theta_2, theta_2, *group) for group in each_group)
    return summed_2 - summed_total * theta_2


def log_over_a_common_theta_2_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over a in each and a common theta_2, with the prior 1/(a*theta_2).

    log m^b = sum_over_groups(-sum_log + loggamma(count)) + log(integral over theta_2 from 0 to oo of
    exp(-theta_2*sum_over_groups(total) + sum_over_groups(-count*log(-sum(weight*log(1 -
    exp(-x*theta_2)))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2)))) - log(theta_2)))

    Removes a by gamma kernel; theta_2 by quadrature.
    """
    each_group = [[g.count, g.weight, g.x] for g in groups]
    summed = sum(rt.loggamma(g.count) - g.sum_log for g in groups)
    marks = [1 / g.x for g in groups]
    summed_total = sum(g.total for g in groups)
    integral = rt.integrate(_over_theta_2_6, 0, None, [each_group, summed_total], breaks=[marks])
    return integral + summed


def _of_one_group_6(
    theta_2: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_a_common_theta_2_censored`."""
    integral = rt.integrate(_over_a_9, 0, None, [censored_weight, censored_x, count, weight, x, theta_2])
    return integral - rt.total(weight, rt.log_exprel(-x * theta_2))


def _over_theta_2_7(at: rt.Point, each_group: rt.Value, summed_total: rt.Value) -> rt.Value:
    """What `log_over_a_common_theta_2_censored` integrates over theta_2."""
    theta_2 = at.value
    summed = sum(_of_one_group_6(theta_2, *group) for group in each_group)
    return summed - summed_total * theta_2


def log_over_a_common_theta_2_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over a in each and a common theta_2, with the prior 1/(a*theta_2).

    log m^b = -sum_over_groups(sum_log) + log(integral over theta_2 from 0 to oo of
    exp(-theta_2*sum_over_groups(total) + sum_over_groups(log(integral over a from 0 to oo of
    exp(count*log(a) + a*sum(weight*log(1 - exp(-x*theta_2))) + sum(censored_weight*log(1 - exp(a*log(1
    - exp(-censored_x*theta_2))))) - log(a))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2)))) -
    log(theta_2)))

    Removes a by quadrature; theta_2 by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.count, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.censored_x for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = rt.integrate(_over_theta_2_7, 0, None, [each_group, summed_total], near=[marks])
    return integral_2 - summed_sum_log


def _over_a_11(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_theta_2_common_a` integrates over a."""
    a = at.value
    log_a = at.log_above
    summed = sum(_of_one_group_3(a, *group) for group in each_group)
    return log_a * summed_count + summed


def log_over_theta_2_common_a_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over theta_2 in each and a common a, with the prior 1/(a*theta_2).

    log m^b = -sum_over_groups(sum_log) + log(integral over a from 0 to oo of
    exp(sum_over_groups(count)*log(a) + sum_over_groups(log(integral over theta_2 from 0 to oo of
    exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) - sum(weight*log(-(-1 +
    exp(-x*theta_2))/(x*theta_2))) - log(theta_2)))) - log(a)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    each_group = [[g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_a_11, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _over_a_12(at: rt.Point, each_group: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_theta_2_common_a_censored` integrates over a."""
    a = at.value
    log_a = at.log_above
    summed = sum(_of_one_group_4(a, *group) for group in each_group)
    return log_a * summed_count + summed


def log_over_theta_2_common_a_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over theta_2 in each and a common a, with the prior 1/(a*theta_2).

    log m^b = -sum_over_groups(sum_log) + log(integral over a from 0 to oo of
    exp(sum_over_groups(count)*log(a) + sum_over_groups(log(integral over theta_2 from 0 to oo of
    exp(-total*theta_2 + a*sum(weight*log(1 - exp(-x*theta_2))) + sum(censored_weight*log(1 -
    exp(a*log(1 - exp(-censored_x*theta_2))))) - sum(weight*log(-(-1 + exp(-x*theta_2))/(x*theta_2))) -
    log(theta_2)))) - log(a)))

    Removes theta_2 by quadrature; a by quadrature.
    """
    each_group = [[g.censored_weight, g.censored_x, g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_a_12, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def minimum(self) -> rt.Value:
        return rt.minimum(self.x)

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


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, a: rt.Value, theta_2: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    part_1 = x * theta_2
    return (
        count * mp.log(a)
        + a * rt.total(weight, mp.log1mexp(part_1))
        - sum_log
        - total * theta_2
        - rt.total(weight, mp.log_exprel(-part_1))
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    a: rt.Value,
    theta_2: rt.Value,
) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    part_1 = x * theta_2
    return (
        count * mp.log(a)
        + a * rt.total(weight, mp.log1mexp(part_1))
        + rt.total(censored_weight, mp.log1mexp(-a * mp.log1mexp(censored_x * theta_2)))
        - sum_log
        - total * theta_2
        - rt.total(weight, mp.log_exprel(-part_1))
    )


def _precise_over_theta_2(
    mp: "rt.Precise",
    at: rt.Point,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    a: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    part_1 = x * theta_2
    return (
        a * rt.total(weight, mp.log1mexp(part_1))
        - total * theta_2
        - rt.total(weight, mp.log_exprel(-part_1))
    )


def precise_log_over_theta_2(mp: "rt.Precise", g: PreciseComplete, a: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(_precise_over_theta_2, 0, None, [total, weight, x, a], near=[mp.divide(1, total)])
    return count * mp.log(a) + integral - sum_log


def _precise_over_theta_2_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    a: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    part_1 = x * theta_2
    return (
        a * rt.total(weight, mp.log1mexp(part_1))
        + rt.total(censored_weight, mp.log1mexp(-a * mp.log1mexp(censored_x * theta_2)))
        - total * theta_2
        - rt.total(weight, mp.log_exprel(-part_1))
    )


def precise_log_over_theta_2_censored(mp: "rt.Precise", g: PreciseCensored, a: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(
        _precise_over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[mp.divide(1, censored_x)],
    )
    return count * mp.log(a) + integral - sum_log


def precise_log_over_theta_2_minimal(mp: "rt.Precise", g: PreciseComplete, a: rt.Value) -> rt.Value:
    minimum = g.minimum
    return -mp.log(minimum)


def precise_log_prior_theta_2(mp: "rt.Precise", at: rt.Point, a: rt.Value) -> rt.Value:
    return 0


def _precise_over_z(mp: "rt.Precise", at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    z = at.value
    return log_a + (a - 1) * mp.log1mexp(z) - z


def _precise_over_z_2(mp: "rt.Precise", at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    z = at.value
    part_1 = mp.exp(-z)
    part_2 = mp.divide(1, mp.expm1(-z))
    return (part_1 * part_2 * z + 1 - part_1 * part_2 * z * a - z) ** 2


def _precise_over_z_3(mp: "rt.Precise", at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    z = at.value
    return mp.divide(z * mp.exp(-z), mp.expm1(-z))


def _precise_over_a(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    a = at.value
    log_a = at.log_above
    expectation = mp.expect(_precise_over_z, _precise_over_z_2, 0, None, [log_a, a])
    expectation_2 = mp.expect(_precise_over_z, _precise_over_z_3, 0, None, [log_a, a])
    return mp.log(mp.divide(1, a ** 2) - mp.divide(expectation_2 ** 2, expectation)) / 2


def _precise_over_a_2(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    theta_2: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, 0, None, [])
    return log_a * (count + 1) + tabulated + a * rt.total(weight, mp.log1mexp(x * theta_2))


def precise_log_over_a(mp: "rt.Precise", g: PreciseComplete, theta_2: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(_precise_over_a_2, 0, None, [count, weight, x, theta_2])
    return integral - sum_log - total * theta_2 - rt.total(weight, mp.log_exprel(-x * theta_2))


def _precise_over_a_3(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    theta_2: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, 0, None, [])
    return (
        log_a * (count + 1)
        + tabulated
        + a * rt.total(weight, mp.log1mexp(x * theta_2))
        + rt.total(censored_weight, mp.log1mexp(-a * mp.log1mexp(censored_x * theta_2)))
    )


def precise_log_over_a_censored(mp: "rt.Precise", g: PreciseCensored, theta_2: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(
        _precise_over_a_3,
        0,
        None,
        [censored_weight, censored_x, count, weight, x, theta_2],
    )
    return integral - sum_log - total * theta_2 - rt.total(weight, mp.log_exprel(-x * theta_2))


def precise_log_prior_a(mp: "rt.Precise", at: rt.Point, theta_2: rt.Value) -> rt.Value:
    log_a = at.log_above
    tabulated = mp.tabulated(rt.Formula(_over_a, _precise_over_a, integrals=1), at, 0, None, [])
    return log_a + tabulated


def _precise_over_z_4(mp: "rt.Precise", at: rt.Point, log_a: rt.Value, a: rt.Value) -> rt.Value:
    z = at.value
    part_2 = mp.exp(-z)
    part_3 = mp.divide(1, mp.expm1(-z))
    return (part_2 * part_3 * z + 1 - part_2 * part_3 * z * a - z) ** 2


def _precise_over_a_4(mp: "rt.Precise", at: rt.Point) -> rt.Value:
    a = at.value
    log_a = at.log_above
    expectation = mp.expect(_precise_over_z, _precise_over_z_4, 0, None, [log_a, a])
    expectation_2 = mp.expect(_precise_over_z, _precise_over_z_3, 0, None, [log_a, a])
    return mp.log(mp.divide(1, a ** 2) - mp.divide(expectation_2 ** 2, expectation)) / 2


def _precise_over_a_5(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    integral = mp.integrate(_precise_over_theta_2, 0, None, [total, weight, x, a], near=[mp.divide(1, total)])
    tabulated = mp.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return integral + log_a * (count + 1) + tabulated


def precise_log_over_a_theta_2(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral_2 = mp.integrate(_precise_over_a_5, 0, None, [count, total, weight, x])
    return integral_2 - sum_log


def _precise_over_a_6(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    integral = mp.integrate(
        _precise_over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[mp.divide(1, censored_x)],
    )
    tabulated = mp.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return integral + log_a * (count + 1) + tabulated


def precise_log_over_a_theta_2_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral_2 = mp.integrate(
        _precise_over_a_6,
        0,
        None,
        [censored_weight, censored_x, count, total, weight, x],
    )
    return integral_2 - sum_log


def _precise_of_one_group(
    mp: "rt.Precise",
    theta_2: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    integral = mp.integrate(_precise_over_a_2, 0, None, [count, weight, x, theta_2])
    return integral - rt.total(weight, mp.log_exprel(-x * theta_2))


def _precise_over_theta_2_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    summed = sum(_precise_of_one_group(mp, theta_2, *group) for group in each_group)
    return summed - summed_total * theta_2


def precise_log_over_a_common_theta_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_theta_2_3, 0, None, [each_group, summed_total], near=[marks])
    return integral_2 - summed_sum_log


def _precise_of_one_group_2(
    mp: "rt.Precise",
    theta_2: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    integral = mp.integrate(
        _precise_over_a_3,
        0,
        None,
        [censored_weight, censored_x, count, weight, x, theta_2],
    )
    return integral - rt.total(weight, mp.log_exprel(-x * theta_2))


def _precise_over_theta_2_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    summed = sum(_precise_of_one_group_2(mp, theta_2, *group) for group in each_group)
    return summed - summed_total * theta_2


def precise_log_over_a_common_theta_2_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.count, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.censored_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_theta_2_4, 0, None, [each_group, summed_total], near=[marks])
    return integral_2 - summed_sum_log


def _precise_of_one_group_3(
    mp: "rt.Precise",
    a: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_theta_2, 0, None, [total, weight, x, a], near=[mp.divide(1, total)])


def _precise_over_a_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    summed = sum(_precise_of_one_group_3(mp, a, *group) for group in each_group)
    tabulated = mp.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return log_a * (summed_count + 1) + summed + tabulated


def precise_log_over_theta_2_common_a(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_a_7, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _precise_of_one_group_4(
    mp: "rt.Precise",
    a: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[mp.divide(1, censored_x)],
    )


def _precise_over_a_8(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    summed = sum(_precise_of_one_group_4(mp, a, *group) for group in each_group)
    tabulated = mp.tabulated(rt.Formula(_over_a_4, _precise_over_a_4, integrals=1), at, 0, None, [])
    return log_a * (summed_count + 1) + summed + tabulated


def precise_log_over_theta_2_common_a_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_a_8, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def precise_log_over_a_2(mp: "rt.Precise", g: PreciseComplete, theta_2: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    return (
        mp.loggamma(count)
        - count * mp.log_total(weight, mp.log_log1mexp(mp.log(x) + mp.log(theta_2)))
        - sum_log
        - total * theta_2
        - rt.total(weight, mp.log_exprel(-x * theta_2))
    )


def _precise_over_a_9(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
    theta_2: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    return (
        count * log_a
        + a * rt.total(weight, mp.log1mexp(x * theta_2))
        + rt.total(censored_weight, mp.log1mexp(-a * mp.log1mexp(censored_x * theta_2)))
    )


def precise_log_over_a_censored_2(mp: "rt.Precise", g: PreciseCensored, theta_2: rt.Value) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(
        _precise_over_a_9,
        0,
        None,
        [censored_weight, censored_x, count, weight, x, theta_2],
    )
    return integral - sum_log - total * theta_2 - rt.total(weight, mp.log_exprel(-x * theta_2))


def _precise_over_theta_2_5(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    log_theta_2 = at.log_above
    return (
        -count * mp.log_total(weight, mp.log_log1mexp(log_theta_2 + mp.log(x)))
        - total * theta_2
        - rt.total(weight, mp.log_exprel(-x * theta_2))
    )


def precise_log_over_a_theta_2_2(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral = mp.integrate(
        _precise_over_theta_2_5,
        0,
        None,
        [count, total, weight, x],
        breaks=[mp.divide(1, x)],
    )
    return integral + mp.loggamma(count) - sum_log


def _precise_over_a_10(
    mp: "rt.Precise",
    at: rt.Point,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    total: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    integral = mp.integrate(
        _precise_over_theta_2_2,
        0,
        None,
        [censored_weight, censored_x, total, weight, x, a],
        near=[mp.divide(1, censored_x)],
    )
    return count * log_a + integral


def precise_log_over_a_theta_2_censored_2(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_weight = g.censored_weight
    censored_x = g.censored_x
    count = g.count
    sum_log = g.sum_log
    total = g.total
    weight = g.weight
    x = g.x
    integral_2 = mp.integrate(
        _precise_over_a_10,
        0,
        None,
        [censored_weight, censored_x, count, total, weight, x],
    )
    return integral_2 - sum_log


def _precise_of_one_group_5(
    mp: "rt.Precise",
    log_theta_2: rt.Value,
    theta_2: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    return (
        -count * mp.log_total(weight, mp.log_log1mexp(log_theta_2 + mp.log(x)))
        - rt.total(weight, mp.log_exprel(-x * theta_2))
    )


def _precise_over_theta_2_6(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    log_theta_2 = at.log_above
    summed_2 = sum(_precise_of_one_group_5(mp, log_theta_2, theta_2, *group) for group in each_group)
    return summed_2 - summed_total * theta_2


def precise_log_over_a_common_theta_2_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.weight, g.x] for g in groups]
    summed = sum(mp.loggamma(g.count) - g.sum_log for g in groups)
    marks = [mp.divide(1, g.x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral = mp.integrate(_precise_over_theta_2_6, 0, None, [each_group, summed_total], breaks=[marks])
    return integral + summed


def _precise_of_one_group_6(
    mp: "rt.Precise",
    theta_2: rt.Value,
    censored_weight: rt.Value,
    censored_x: rt.Value,
    count: rt.Value,
    weight: rt.Value,
    x: rt.Value,
) -> rt.Value:
    integral = mp.integrate(
        _precise_over_a_9,
        0,
        None,
        [censored_weight, censored_x, count, weight, x, theta_2],
    )
    return integral - rt.total(weight, mp.log_exprel(-x * theta_2))


def _precise_over_theta_2_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_total: rt.Value,
) -> rt.Value:
    theta_2 = at.value
    summed = sum(_precise_of_one_group_6(mp, theta_2, *group) for group in each_group)
    return summed - summed_total * theta_2


def precise_log_over_a_common_theta_2_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.count, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.censored_x) for g in groups]
    summed_total = sum(g.total for g in groups)
    integral_2 = mp.integrate(_precise_over_theta_2_7, 0, None, [each_group, summed_total], near=[marks])
    return integral_2 - summed_sum_log


def _precise_over_a_11(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    summed = sum(_precise_of_one_group_3(mp, a, *group) for group in each_group)
    return log_a * summed_count + summed


def precise_log_over_theta_2_common_a_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_a_11, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


def _precise_over_a_12(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    a = at.value
    log_a = at.log_above
    summed = sum(_precise_of_one_group_4(mp, a, *group) for group in each_group)
    return log_a * summed_count + summed


def precise_log_over_theta_2_common_a_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_weight, g.censored_x, g.total, g.weight, g.x] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_a_12, 0, None, [each_group, summed_count])
    return integral_2 - summed_sum_log


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_THETA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_theta_2, precise_log_over_theta_2, integrals=1),
        "censored": rt.Formula(
            log_over_theta_2_censored,
            precise_log_over_theta_2_censored,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=0),
    minimal=rt.Formula(log_over_theta_2_minimal, precise_log_over_theta_2_minimal),
    log_prior=rt.Formula(log_prior_theta_2, precise_log_prior_theta_2),
    scale_invariant=True,
)

OVER_A = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a, precise_log_over_a, integrals=1),
        "censored": rt.Formula(log_over_a_censored, precise_log_over_a_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_a, precise_log_prior_a),
)

OVER_A_THETA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a_theta_2, precise_log_over_a_theta_2, integrals=2),
        "censored": rt.Formula(
            log_over_a_theta_2_censored,
            precise_log_over_a_theta_2_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_A_COMMON_THETA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_a_common_theta_2,
            precise_log_over_a_common_theta_2,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_a_common_theta_2_censored,
            precise_log_over_a_common_theta_2_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0, doubtful=True),
)

OVER_THETA_2_COMMON_A = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_theta_2_common_a,
            precise_log_over_theta_2_common_a,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_theta_2_common_a_censored,
            precise_log_over_theta_2_common_a_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_A_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a_2, precise_log_over_a_2),
        "censored": rt.Formula(log_over_a_censored_2, precise_log_over_a_censored_2, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_A_THETA_2_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_a_theta_2_2, precise_log_over_a_theta_2_2, integrals=1),
        "censored": rt.Formula(
            log_over_a_theta_2_censored_2,
            precise_log_over_a_theta_2_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_A_COMMON_THETA_2_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_a_common_theta_2_2,
            precise_log_over_a_common_theta_2_2,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_a_common_theta_2_censored_2,
            precise_log_over_a_common_theta_2_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_THETA_2_COMMON_A_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_theta_2_common_a_2,
            precise_log_over_theta_2_common_a_2,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_theta_2_common_a_censored_2,
            precise_log_over_theta_2_common_a_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="exponentiated_exponential",
    title="exponentiated_exponential",
    parameters=(
        rt.Parameter("a", 0.0, rt.INFINITY, "a > 0", usual=1.37),
        rt.Parameter("lambda", 0.0, rt.INFINITY, "lambda > 0", usual=1.73),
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
            interest="a",
            known=(),
            factors={
                "a": (
                    "sqrt(-Integral(-z*a*(1 - exp(-z))**(a - 1)*exp(-2*z)/(1 - exp(-z)), (z, "
                    "0, oo))**2/Integral(a*(1 - exp(-z))**(a - 1)*(z*a*exp(-z)/(1 - exp(-z)) "
                    "- z - z*exp(-z)/(1 - exp(-z)) + 1)**2*exp(-z), (z, 0, oo)) + a**(-2))"
                ),
                "lambda": "1/lambda",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lambda",), ()): OVER_THETA_2,
                (("a",), ()): OVER_A,
                (("a", "lambda"), ()): OVER_A_THETA_2,
                (("a",), ("lambda",)): OVER_A_COMMON_THETA_2,
                (("lambda",), ("a",)): OVER_THETA_2_COMMON_A,
            },
        ),
        rt.Prior(
            interest="lambda",
            known=(),
            factors={
                "lambda": "1/lambda",
                "a": "1/a",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lambda",), ()): OVER_THETA_2,
                (("a",), ()): OVER_A_2,
                (("a", "lambda"), ()): OVER_A_THETA_2_2,
                (("a",), ("lambda",)): OVER_A_COMMON_THETA_2_2,
                (("lambda",), ("a",)): OVER_THETA_2_COMMON_A_2,
            },
        ),
        rt.Prior(
            interest="lambda",
            known=("a",),
            factors={
                "lambda": "1/lambda",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lambda",), ()): OVER_THETA_2,
            },
        ),
        rt.Prior(
            interest="a",
            known=("lambda",),
            factors={
                "a": "1/a",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("a",), ()): OVER_A_2,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
