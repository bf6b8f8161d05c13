# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

beta**alpha*x**(-alpha - 1)*exp(-beta/x)/gamma(alpha)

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
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def sum_reciprocals(self) -> rt.Value:
        return rt.total(self.weight, 1 / self.x)


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def sum_reciprocals(self) -> rt.Value:
        return rt.total(self.weight, 1 / self.x)

    @cached_property
    def censored_log_x(self) -> rt.Value:
        return np.log(self.censored_x)


def log_density(x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return alpha * rt.log_ratio(beta, x) - beta / x - np.log(x) - rt.loggamma(alpha)


def log_survival(x: rt.Value, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    return rt.log_lower_gamma(alpha, rt.log_ratio(beta, x))


def support(alpha: rt.Value, beta: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log L^b = count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha - sum_log -
    sum_reciprocals*beta
    """
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    return (
        count * alpha * np.log(beta)
        - count * rt.loggamma(alpha)
        - sum_log * alpha
        - sum_log
        - sum_reciprocals * beta
    )


def log_likelihood_censored(g: Censored, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    """log L^b = count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha - sum_log -
    sum_reciprocals*beta + sum(censored_weight*log(lowergamma(alpha,
    beta*exp(-censored_log_x))/gamma(alpha)))
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    log_of_beta = np.log(beta)
    part_1 = rt.log_lower_gamma(alpha, log_of_beta - censored_log_x)
    return (
        count * log_of_beta * alpha
        + rt.total(censored_weight, part_1)
        - count * rt.loggamma(alpha)
        - sum_log * alpha
        - sum_log
        - sum_reciprocals * beta
    )


def log_over_beta(g: Complete, alpha: rt.Value) -> rt.Value:
    """log m^b of one group, over beta, with the prior 1/beta.

    log m^b = -count*alpha*log(sum_reciprocals) - count*loggamma(alpha) - sum_log*alpha - sum_log +
    loggamma(count*alpha)

    Removes beta by gamma kernel.
    """
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    part_1 = count * alpha
    return (
        rt.loggamma(part_1)
        - count * rt.loggamma(alpha)
        - part_1 * np.log(sum_reciprocals)
        - sum_log * alpha
        - sum_log
    )


def _over_log_beta(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_reciprocals: rt.Value,
    alpha: rt.Value,
) -> rt.Value:
    """What `log_over_beta_censored` integrates over log_beta."""
    log_beta = at.value
    part_1 = rt.log_lower_gamma(alpha, log_beta - censored_log_x)
    return count * log_beta * alpha + rt.total(censored_weight, part_1) - sum_reciprocals * np.exp(log_beta)


def log_over_beta_censored(g: Censored, alpha: rt.Value) -> rt.Value:
    """log m^b of one group, over beta, with the prior 1/beta.

    log m^b = -count*loggamma(alpha) - sum_log*alpha - sum_log + log(integral over beta from 0 to oo of
    exp(count*alpha*log(beta) - sum_reciprocals*beta + sum(censored_weight*log(lowergamma(alpha,
    beta*exp(-censored_log_x))/gamma(alpha))) - log(beta)))

    Removes beta by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(
        _over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )
    return integral - count * rt.loggamma(alpha) - sum_log * alpha - sum_log


def _over_alpha(at: rt.Point, count: rt.Value, sum_log: rt.Value, beta: rt.Value) -> rt.Value:
    """What `log_over_alpha` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * np.log(beta) - sum_log)
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - count * rt.loggamma(alpha)
    )


def log_over_alpha(g: Complete, beta: rt.Value) -> rt.Value:
    """log m^b of one group, over alpha, with the prior sqrt(polygamma(1, alpha) - 1/alpha).

    log m^b = -sum_log - sum_reciprocals*beta + log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha + log(polygamma(1, alpha) -
    1/alpha)/2))

    Removes alpha by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(_over_alpha, 0, None, [count, sum_log, beta])
    return integral - sum_log - sum_reciprocals * beta


def _over_alpha_2(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    log_of_beta = np.log(beta)
    part_1 = rt.log_lower_gamma(alpha, log_of_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_of_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - count * rt.loggamma(alpha)
    )


def log_over_alpha_censored(g: Censored, beta: rt.Value) -> rt.Value:
    """log m^b of one group, over alpha, with the prior sqrt(polygamma(1, alpha) - 1/alpha).

    log m^b = -sum_log - sum_reciprocals*beta + log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha +
    sum(censored_weight*log(lowergamma(alpha, beta*exp(-censored_log_x))/gamma(alpha))) +
    log(polygamma(1, alpha) - 1/alpha)/2))

    Removes alpha by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(_over_alpha_2, 0, None, [censored_log_x, censored_weight, count, sum_log, beta])
    return integral - sum_log - sum_reciprocals * beta


def log_prior_alpha(at: rt.Point, beta: rt.Value) -> rt.Value:
    """The prior's part of an integrand over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return log_alpha + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2


def _over_alpha_3(at: rt.Point, count: rt.Value, sum_log: rt.Value, sum_reciprocals: rt.Value) -> rt.Value:
    """What `log_over_alpha_beta` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (-count * np.log(sum_reciprocals) - sum_log)
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        + rt.loggamma(count * alpha)
        - count * rt.loggamma(alpha)
    )


def log_over_alpha_beta(g: Complete) -> rt.Value:
    """log m^b of one group, over alpha, beta, with the prior sqrt(polygamma(1, alpha) - 1/alpha)/beta.

    log m^b = -sum_log + log(integral over alpha from 0 to oo of exp(-count*alpha*log(sum_reciprocals) -
    count*loggamma(alpha) - sum_log*alpha + log(polygamma(1, alpha) - 1/alpha)/2 +
    loggamma(count*alpha)))

    Removes beta by gamma kernel; alpha by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(_over_alpha_3, 0, None, [count, sum_log, sum_reciprocals], near=[1 / count])
    return integral - sum_log


def _over_alpha_4(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_beta_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    integral = rt.integrate(
        _over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_alpha
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - count * rt.loggamma(alpha)
        - sum_log * alpha
    )


def log_over_alpha_beta_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over alpha, beta, with the prior sqrt(polygamma(1, alpha) - 1/alpha)/beta.

    log m^b = -sum_log + log(integral over alpha from 0 to oo of exp(-count*loggamma(alpha) -
    sum_log*alpha + log(integral over beta from 0 to oo of exp(count*alpha*log(beta) -
    sum_reciprocals*beta + sum(censored_weight*log(lowergamma(alpha,
    beta*exp(-censored_log_x))/gamma(alpha))) - log(beta))) + log(polygamma(1, alpha) - 1/alpha)/2))

    Removes beta by quadrature; alpha by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral_2 = rt.integrate(
        _over_alpha_4,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, sum_reciprocals],
    )
    return integral_2 - sum_log


def _over_alpha_5(at: rt.Point, count: rt.Value, log_beta: rt.Value, sum_log: rt.Value) -> rt.Value:
    """What `log_over_alpha_common_beta` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - count * rt.loggamma(alpha)
    )


def _of_one_group(log_beta: rt.Value, count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta`."""
    return rt.integrate(_over_alpha_5, 0, None, [count, log_beta, sum_log])


def _over_beta(at: rt.Point, each_group: rt.Value, summed_sum_reciprocals: rt.Value) -> rt.Value:
    """What `log_over_alpha_common_beta` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    summed = sum(_of_one_group(log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def log_over_alpha_common_beta(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over alpha in each and a common beta, with the prior sqrt(polygamma(1, alpha)
    - 1/alpha)/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over beta from 0 to oo of
    exp(-beta*sum_over_groups(sum_reciprocals) + sum_over_groups(log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha + log(polygamma(1, alpha) -
    1/alpha)/2))) - log(beta)))

    Removes alpha by quadrature; beta by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    mark = 1 / summed_sum_reciprocals
    integral_2 = rt.integrate(_over_beta, 0, None, [each_group, summed_sum_reciprocals], near=[mark])
    return integral_2 - summed_sum_log


def _over_alpha_6(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_beta: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_common_beta_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    part_1 = rt.log_lower_gamma(alpha, log_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - count * rt.loggamma(alpha)
    )


def _of_one_group_2(
    log_beta: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta_censored`."""
    return rt.integrate(_over_alpha_6, 0, None, [censored_log_x, censored_weight, count, log_beta, sum_log])


def _over_beta_2(at: rt.Point, each_group: rt.Value, summed_sum_reciprocals: rt.Value) -> rt.Value:
    """What `log_over_alpha_common_beta_censored` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    summed = sum(_of_one_group_2(log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def log_over_alpha_common_beta_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over alpha in each and a common beta, with the prior sqrt(polygamma(1, alpha)
    - 1/alpha)/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over beta from 0 to oo of
    exp(-beta*sum_over_groups(sum_reciprocals) + sum_over_groups(log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha +
    sum(censored_weight*log(lowergamma(alpha, beta*exp(-censored_log_x))/gamma(alpha))) +
    log(polygamma(1, alpha) - 1/alpha)/2))) - log(beta)))

    Removes alpha by quadrature; beta by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [np.exp(g.censored_log_x) for g in groups]
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    integral_2 = rt.integrate(_over_beta_2, 0, None, [each_group, summed_sum_reciprocals], breaks=[marks])
    return integral_2 - summed_sum_log


def _of_one_group_3(alpha: rt.Value, count: rt.Value) -> rt.Value:
    """One group's term in `log_over_beta_common_alpha`."""
    return rt.loggamma(count * alpha)


def _over_alpha_7(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_beta_common_alpha` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    summed_2 = sum(_of_one_group_3(alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed_2
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - summed * alpha
        - summed_count * rt.loggamma(alpha)
    )


def log_over_beta_common_alpha(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over beta in each and a common alpha, with the prior sqrt(polygamma(1, alpha)
    - 1/alpha)/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over alpha from 0 to oo of
    exp(-alpha*sum_over_groups(count*log(sum_reciprocals) + sum_log) -
    sum_over_groups(count)*loggamma(alpha) + sum_over_groups(loggamma(count*alpha)) + log(polygamma(1,
    alpha) - 1/alpha)/2))

    Removes beta by gamma kernel; alpha by quadrature.
    """
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed = sum(g.count * np.log(g.sum_reciprocals) + g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = rt.integrate(_over_alpha_7, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _of_one_group_4(
    alpha: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_beta_common_alpha_censored`."""
    return rt.integrate(
        _over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )


def _over_alpha_8(
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_beta_common_alpha_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    summed = sum(_of_one_group_4(alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed
        + np.log(rt.polygamma(1, alpha) - 1 / alpha) / 2
        - summed_count * rt.loggamma(alpha)
        - summed_sum_log * alpha
    )


def log_over_beta_common_alpha_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over beta in each and a common alpha, with the prior sqrt(polygamma(1, alpha)
    - 1/alpha)/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over alpha from 0 to oo of
    exp(-alpha*sum_over_groups(sum_log) - sum_over_groups(count)*loggamma(alpha) +
    sum_over_groups(log(integral over beta from 0 to oo of exp(count*alpha*log(beta) -
    sum_reciprocals*beta + sum(censored_weight*log(lowergamma(alpha,
    beta*exp(-censored_log_x))/gamma(alpha))) - log(beta)))) + log(polygamma(1, alpha) - 1/alpha)/2))

    Removes beta by quadrature; alpha by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_reciprocals] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_alpha_8, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


def _over_alpha_9(at: rt.Point, count: rt.Value, sum_log: rt.Value, beta: rt.Value) -> rt.Value:
    """What `log_over_alpha` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * np.log(beta) - sum_log)
        + np.log(rt.polygamma(1, alpha)) / 2
        - count * rt.loggamma(alpha)
    )


def log_over_alpha_2(g: Complete, beta: rt.Value) -> rt.Value:
    """log m^b of one group, over alpha, with the prior sqrt(polygamma(1, alpha)).

    log m^b = -sum_log - sum_reciprocals*beta + log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha + log(polygamma(1, alpha))/2))

    Removes alpha by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(_over_alpha_9, 0, None, [count, sum_log, beta])
    return integral - sum_log - sum_reciprocals * beta


def _over_alpha_10(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    log_of_beta = np.log(beta)
    part_1 = rt.log_lower_gamma(alpha, log_of_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_of_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, alpha)) / 2
        - count * rt.loggamma(alpha)
    )


def log_over_alpha_censored_2(g: Censored, beta: rt.Value) -> rt.Value:
    """log m^b of one group, over alpha, with the prior sqrt(polygamma(1, alpha)).

    log m^b = -sum_log - sum_reciprocals*beta + log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha +
    sum(censored_weight*log(lowergamma(alpha, beta*exp(-censored_log_x))/gamma(alpha))) +
    log(polygamma(1, alpha))/2))

    Removes alpha by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(_over_alpha_10, 0, None, [censored_log_x, censored_weight, count, sum_log, beta])
    return integral - sum_log - sum_reciprocals * beta


def log_prior_alpha_2(at: rt.Point, beta: rt.Value) -> rt.Value:
    """The prior's part of an integrand over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return log_alpha + np.log(rt.polygamma(1, alpha)) / 2


def _over_alpha_11(at: rt.Point, count: rt.Value, sum_log: rt.Value, sum_reciprocals: rt.Value) -> rt.Value:
    """What `log_over_alpha_beta` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (-count * np.log(sum_reciprocals) - sum_log)
        + np.log(rt.polygamma(1, alpha)) / 2
        + rt.loggamma(count * alpha)
        - count * rt.loggamma(alpha)
    )


def log_over_alpha_beta_2(g: Complete) -> rt.Value:
    """log m^b of one group, over alpha, beta, with the prior sqrt(polygamma(1, alpha))/beta.

    log m^b = -sum_log + log(integral over alpha from 0 to oo of exp(-count*alpha*log(sum_reciprocals) -
    count*loggamma(alpha) - sum_log*alpha + log(polygamma(1, alpha))/2 + loggamma(count*alpha)))

    Removes beta by gamma kernel; alpha by quadrature.
    """
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = rt.integrate(_over_alpha_11, 0, None, [count, sum_log, sum_reciprocals], near=[1 / count])
    return integral - sum_log


def _over_alpha_12(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_beta_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    integral = rt.integrate(
        _over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_alpha
        + np.log(rt.polygamma(1, alpha)) / 2
        - count * rt.loggamma(alpha)
        - sum_log * alpha
    )


def log_over_alpha_beta_censored_2(g: Censored) -> rt.Value:
    """log m^b of one group, over alpha, beta, with the prior sqrt(polygamma(1, alpha))/beta.

    log m^b = -sum_log + log(integral over alpha from 0 to oo of exp(-count*loggamma(alpha) -
    sum_log*alpha + log(integral over beta from 0 to oo of exp(count*alpha*log(beta) -
    sum_reciprocals*beta + sum(censored_weight*log(lowergamma(alpha,
    beta*exp(-censored_log_x))/gamma(alpha))) - log(beta))) + log(polygamma(1, alpha))/2))

    Removes beta by quadrature; alpha by quadrature.
    """
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral_2 = rt.integrate(
        _over_alpha_12,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, sum_reciprocals],
    )
    return integral_2 - sum_log


def _over_alpha_13(at: rt.Point, count: rt.Value, log_beta: rt.Value, sum_log: rt.Value) -> rt.Value:
    """What `log_over_alpha_common_beta` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + np.log(rt.polygamma(1, alpha)) / 2
        - count * rt.loggamma(alpha)
    )


def _of_one_group_5(log_beta: rt.Value, count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta`."""
    return rt.integrate(_over_alpha_13, 0, None, [count, log_beta, sum_log])


def _over_beta_3(at: rt.Point, each_group: rt.Value, summed_sum_reciprocals: rt.Value) -> rt.Value:
    """What `log_over_alpha_common_beta` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    summed = sum(_of_one_group_5(log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def log_over_alpha_common_beta_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over alpha in each and a common beta, with the prior sqrt(polygamma(1,
    alpha))/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over beta from 0 to oo of
    exp(-beta*sum_over_groups(sum_reciprocals) + sum_over_groups(log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha + log(polygamma(1, alpha))/2))) -
    log(beta)))

    Removes alpha by quadrature; beta by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    mark = 1 / summed_sum_reciprocals
    integral_2 = rt.integrate(_over_beta_3, 0, None, [each_group, summed_sum_reciprocals], near=[mark])
    return integral_2 - summed_sum_log


def _over_alpha_14(
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_beta: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_alpha_common_beta_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    part_1 = rt.log_lower_gamma(alpha, log_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + np.log(rt.polygamma(1, alpha)) / 2
        - count * rt.loggamma(alpha)
    )


def _of_one_group_6(
    log_beta: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_alpha_common_beta_censored`."""
    return rt.integrate(_over_alpha_14, 0, None, [censored_log_x, censored_weight, count, log_beta, sum_log])


def _over_beta_4(at: rt.Point, each_group: rt.Value, summed_sum_reciprocals: rt.Value) -> rt.Value:
    """What `log_over_alpha_common_beta_censored` integrates over beta."""
    beta = at.value
    log_beta = at.log_above
    summed = sum(_of_one_group_6(log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def log_over_alpha_common_beta_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over alpha in each and a common beta, with the prior sqrt(polygamma(1,
    alpha))/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over beta from 0 to oo of
    exp(-beta*sum_over_groups(sum_reciprocals) + sum_over_groups(log(integral over alpha from 0 to oo of
    exp(count*alpha*log(beta) - count*loggamma(alpha) - sum_log*alpha +
    sum(censored_weight*log(lowergamma(alpha, beta*exp(-censored_log_x))/gamma(alpha))) +
    log(polygamma(1, alpha))/2))) - log(beta)))

    Removes alpha by quadrature; beta by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [np.exp(g.censored_log_x) for g in groups]
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    integral_2 = rt.integrate(_over_beta_4, 0, None, [each_group, summed_sum_reciprocals], breaks=[marks])
    return integral_2 - summed_sum_log


def _over_alpha_15(at: rt.Point, each_group: rt.Value, summed: rt.Value, summed_count: rt.Value) -> rt.Value:
    """What `log_over_beta_common_alpha` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    summed_2 = sum(_of_one_group_3(alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed_2
        + np.log(rt.polygamma(1, alpha)) / 2
        - summed * alpha
        - summed_count * rt.loggamma(alpha)
    )


def log_over_beta_common_alpha_2(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over beta in each and a common alpha, with the prior sqrt(polygamma(1,
    alpha))/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over alpha from 0 to oo of
    exp(-alpha*sum_over_groups(count*log(sum_reciprocals) + sum_log) -
    sum_over_groups(count)*loggamma(alpha) + sum_over_groups(loggamma(count*alpha)) + log(polygamma(1,
    alpha))/2))

    Removes beta by gamma kernel; alpha by quadrature.
    """
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [1 / g.count for g in groups]
    summed = sum(g.count * np.log(g.sum_reciprocals) + g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = rt.integrate(_over_alpha_15, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _over_alpha_16(
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    """What `log_over_beta_common_alpha_censored` integrates over alpha."""
    alpha = at.value
    log_alpha = at.log_above
    summed = sum(_of_one_group_4(alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed
        + np.log(rt.polygamma(1, alpha)) / 2
        - summed_count * rt.loggamma(alpha)
        - summed_sum_log * alpha
    )


def log_over_beta_common_alpha_censored_2(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over beta in each and a common alpha, with the prior sqrt(polygamma(1,
    alpha))/beta.

    log m^b = -sum_over_groups(sum_log) + log(integral over alpha from 0 to oo of
    exp(-alpha*sum_over_groups(sum_log) - sum_over_groups(count)*loggamma(alpha) +
    sum_over_groups(log(integral over beta from 0 to oo of exp(count*alpha*log(beta) -
    sum_reciprocals*beta + sum(censored_weight*log(lowergamma(alpha,
    beta*exp(-censored_log_x))/gamma(alpha))) - log(beta)))) + log(polygamma(1, alpha))/2))

    Removes beta by quadrature; alpha by quadrature.
    """
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_reciprocals] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = rt.integrate(_over_alpha_16, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def sum_reciprocals(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.divide(1, self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def sum_reciprocals(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.divide(1, self.x))

    @cached_property
    def censored_log_x(self) -> rt.Value:
        mp = self.mp
        return mp.log(self.censored_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, alpha: rt.Value, beta: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    return (
        count * alpha * mp.log(beta)
        - count * mp.loggamma(alpha)
        - sum_log * alpha
        - sum_log
        - sum_reciprocals * beta
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    alpha: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    log_of_beta = mp.log(beta)
    part_1 = mp.log_lower_gamma(alpha, log_of_beta - censored_log_x)
    return (
        count * log_of_beta * alpha
        + rt.total(censored_weight, part_1)
        - count * mp.loggamma(alpha)
        - sum_log * alpha
        - sum_log
        - sum_reciprocals * beta
    )


def precise_log_over_beta(mp: "rt.Precise", g: PreciseComplete, alpha: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    part_1 = count * alpha
    return (
        mp.loggamma(part_1)
        - count * mp.loggamma(alpha)
        - part_1 * mp.log(sum_reciprocals)
        - sum_log * alpha
        - sum_log
    )


def _precise_over_log_beta(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_reciprocals: rt.Value,
    alpha: rt.Value,
) -> rt.Value:
    log_beta = at.value
    part_1 = mp.log_lower_gamma(alpha, log_beta - censored_log_x)
    return count * log_beta * alpha + rt.total(censored_weight, part_1) - sum_reciprocals * mp.exp(log_beta)


def precise_log_over_beta_censored(mp: "rt.Precise", g: PreciseCensored, alpha: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(
        _precise_over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )
    return integral - count * mp.loggamma(alpha) - sum_log * alpha - sum_log


def _precise_over_alpha(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * mp.log(beta) - sum_log)
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def precise_log_over_alpha(mp: "rt.Precise", g: PreciseComplete, beta: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(_precise_over_alpha, 0, None, [count, sum_log, beta])
    return integral - sum_log - sum_reciprocals * beta


def _precise_over_alpha_2(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    log_of_beta = mp.log(beta)
    part_1 = mp.log_lower_gamma(alpha, log_of_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_of_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def precise_log_over_alpha_censored(mp: "rt.Precise", g: PreciseCensored, beta: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(
        _precise_over_alpha_2,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, beta],
    )
    return integral - sum_log - sum_reciprocals * beta


def precise_log_prior_alpha(mp: "rt.Precise", at: rt.Point, beta: rt.Value) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return log_alpha + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2


def _precise_over_alpha_3(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (-count * mp.log(sum_reciprocals) - sum_log)
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        + mp.loggamma(count * alpha)
        - count * mp.loggamma(alpha)
    )


def precise_log_over_alpha_beta(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(
        _precise_over_alpha_3,
        0,
        None,
        [count, sum_log, sum_reciprocals],
        near=[mp.divide(1, count)],
    )
    return integral - sum_log


def _precise_over_alpha_4(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    integral = mp.integrate(
        _precise_over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_alpha
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - count * mp.loggamma(alpha)
        - sum_log * alpha
    )


def precise_log_over_alpha_beta_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral_2 = mp.integrate(
        _precise_over_alpha_4,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, sum_reciprocals],
    )
    return integral_2 - sum_log


def _precise_over_alpha_5(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_beta: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def _precise_of_one_group(
    mp: "rt.Precise",
    log_beta: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_alpha_5, 0, None, [count, log_beta, sum_log])


def _precise_over_beta(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_sum_reciprocals: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    summed = sum(_precise_of_one_group(mp, log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def precise_log_over_alpha_common_beta(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    mark = mp.divide(1, summed_sum_reciprocals)
    integral_2 = mp.integrate(_precise_over_beta, 0, None, [each_group, summed_sum_reciprocals], near=[mark])
    return integral_2 - summed_sum_log


def _precise_over_alpha_6(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_beta: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    part_1 = mp.log_lower_gamma(alpha, log_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def _precise_of_one_group_2(
    mp: "rt.Precise",
    log_beta: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_alpha_6,
        0,
        None,
        [censored_log_x, censored_weight, count, log_beta, sum_log],
    )


def _precise_over_beta_2(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_sum_reciprocals: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    summed = sum(_precise_of_one_group_2(mp, log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def precise_log_over_alpha_common_beta_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.exp(g.censored_log_x) for g in groups]
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    integral_2 = mp.integrate(
        _precise_over_beta_2,
        0,
        None,
        [each_group, summed_sum_reciprocals],
        breaks=[marks],
    )
    return integral_2 - summed_sum_log


def _precise_of_one_group_3(mp: "rt.Precise", alpha: rt.Value, count: rt.Value) -> rt.Value:
    return mp.loggamma(count * alpha)


def _precise_over_alpha_7(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed_2
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - summed * alpha
        - summed_count * mp.loggamma(alpha)
    )


def precise_log_over_beta_common_alpha(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.count) for g in groups]
    summed = sum(g.count * mp.log(g.sum_reciprocals) + g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_alpha_7, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _precise_of_one_group_4(
    mp: "rt.Precise",
    alpha: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )


def _precise_over_alpha_8(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    summed = sum(_precise_of_one_group_4(mp, alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed
        + mp.log(mp.polygamma(1, alpha) - mp.divide(1, alpha)) / 2
        - summed_count * mp.loggamma(alpha)
        - summed_sum_log * alpha
    )


def precise_log_over_beta_common_alpha_censored(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_reciprocals] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_alpha_8, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


def _precise_over_alpha_9(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * mp.log(beta) - sum_log)
        + mp.log(mp.polygamma(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def precise_log_over_alpha_2(mp: "rt.Precise", g: PreciseComplete, beta: rt.Value) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(_precise_over_alpha_9, 0, None, [count, sum_log, beta])
    return integral - sum_log - sum_reciprocals * beta


def _precise_over_alpha_10(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    beta: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    log_of_beta = mp.log(beta)
    part_1 = mp.log_lower_gamma(alpha, log_of_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_of_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def precise_log_over_alpha_censored_2(mp: "rt.Precise", g: PreciseCensored, beta: rt.Value) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(
        _precise_over_alpha_10,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, beta],
    )
    return integral - sum_log - sum_reciprocals * beta


def precise_log_prior_alpha_2(mp: "rt.Precise", at: rt.Point, beta: rt.Value) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return log_alpha + mp.log(mp.polygamma(1, alpha)) / 2


def _precise_over_alpha_11(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    sum_log: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (-count * mp.log(sum_reciprocals) - sum_log)
        + mp.log(mp.polygamma(1, alpha)) / 2
        + mp.loggamma(count * alpha)
        - count * mp.loggamma(alpha)
    )


def precise_log_over_alpha_beta_2(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral = mp.integrate(
        _precise_over_alpha_11,
        0,
        None,
        [count, sum_log, sum_reciprocals],
        near=[mp.divide(1, count)],
    )
    return integral - sum_log


def _precise_over_alpha_12(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
    sum_reciprocals: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    integral = mp.integrate(
        _precise_over_log_beta,
        None,
        None,
        [censored_log_x, censored_weight, count, sum_reciprocals, alpha],
        breaks=[censored_log_x],
    )
    return (
        integral
        + log_alpha
        + mp.log(mp.polygamma(1, alpha)) / 2
        - count * mp.loggamma(alpha)
        - sum_log * alpha
    )


def precise_log_over_alpha_beta_censored_2(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_log_x = g.censored_log_x
    censored_weight = g.censored_weight
    count = g.count
    sum_log = g.sum_log
    sum_reciprocals = g.sum_reciprocals
    integral_2 = mp.integrate(
        _precise_over_alpha_12,
        0,
        None,
        [censored_log_x, censored_weight, count, sum_log, sum_reciprocals],
    )
    return integral_2 - sum_log


def _precise_over_alpha_13(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    log_beta: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + mp.log(mp.polygamma(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def _precise_of_one_group_5(
    mp: "rt.Precise",
    log_beta: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(_precise_over_alpha_13, 0, None, [count, log_beta, sum_log])


def _precise_over_beta_3(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_sum_reciprocals: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    summed = sum(_precise_of_one_group_5(mp, log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def precise_log_over_alpha_common_beta_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    mark = mp.divide(1, summed_sum_reciprocals)
    integral_2 = mp.integrate(
        _precise_over_beta_3,
        0,
        None,
        [each_group, summed_sum_reciprocals],
        near=[mark],
    )
    return integral_2 - summed_sum_log


def _precise_over_alpha_14(
    mp: "rt.Precise",
    at: rt.Point,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    log_beta: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    part_1 = mp.log_lower_gamma(alpha, log_beta - censored_log_x)
    return (
        log_alpha
        + alpha * (count * log_beta - sum_log)
        + rt.total(censored_weight, part_1)
        + mp.log(mp.polygamma(1, alpha)) / 2
        - count * mp.loggamma(alpha)
    )


def _precise_of_one_group_6(
    mp: "rt.Precise",
    log_beta: rt.Value,
    censored_log_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return mp.integrate(
        _precise_over_alpha_14,
        0,
        None,
        [censored_log_x, censored_weight, count, log_beta, sum_log],
    )


def _precise_over_beta_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_sum_reciprocals: rt.Value,
) -> rt.Value:
    beta = at.value
    log_beta = at.log_above
    summed = sum(_precise_of_one_group_6(mp, log_beta, *group) for group in each_group)
    return summed - summed_sum_reciprocals * beta


def precise_log_over_alpha_common_beta_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_log] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.exp(g.censored_log_x) for g in groups]
    summed_sum_reciprocals = sum(g.sum_reciprocals for g in groups)
    integral_2 = mp.integrate(
        _precise_over_beta_4,
        0,
        None,
        [each_group, summed_sum_reciprocals],
        breaks=[marks],
    )
    return integral_2 - summed_sum_log


def _precise_over_alpha_15(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed: rt.Value,
    summed_count: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed_2
        + mp.log(mp.polygamma(1, alpha)) / 2
        - summed * alpha
        - summed_count * mp.loggamma(alpha)
    )


def precise_log_over_beta_common_alpha_2(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    marks = [mp.divide(1, g.count) for g in groups]
    summed = sum(g.count * mp.log(g.sum_reciprocals) + g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral = mp.integrate(_precise_over_alpha_15, 0, None, [each_group, summed, summed_count], near=[marks])
    return integral - summed_sum_log


def _precise_over_alpha_16(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_sum_log: rt.Value,
) -> rt.Value:
    alpha = at.value
    log_alpha = at.log_above
    summed = sum(_precise_of_one_group_4(mp, alpha, *group) for group in each_group)
    return (
        log_alpha
        + summed
        + mp.log(mp.polygamma(1, alpha)) / 2
        - summed_count * mp.loggamma(alpha)
        - summed_sum_log * alpha
    )


def precise_log_over_beta_common_alpha_censored_2(
    mp: "rt.Precise",
    groups: Sequence[PreciseCensored],
) -> rt.Value:
    each_group = [[g.censored_log_x, g.censored_weight, g.count, g.sum_reciprocals] for g in groups]
    summed_sum_log = sum(g.sum_log for g in groups)
    summed_count = sum(g.count for g in groups)
    integral_2 = mp.integrate(_precise_over_alpha_16, 0, None, [each_group, summed_count, summed_sum_log])
    return integral_2 - summed_sum_log


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_BETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_beta, precise_log_over_beta),
        "censored": rt.Formula(log_over_beta_censored, precise_log_over_beta_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_ALPHA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_alpha, precise_log_over_alpha, integrals=1),
        "censored": rt.Formula(log_over_alpha_censored, precise_log_over_alpha_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_alpha, precise_log_prior_alpha),
)

OVER_ALPHA_BETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_alpha_beta, precise_log_over_alpha_beta, integrals=1),
        "censored": rt.Formula(
            log_over_alpha_beta_censored,
            precise_log_over_alpha_beta_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_ALPHA_COMMON_BETA = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_alpha_common_beta,
            precise_log_over_alpha_common_beta,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_alpha_common_beta_censored,
            precise_log_over_alpha_common_beta_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_BETA_COMMON_ALPHA = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_beta_common_alpha,
            precise_log_over_beta_common_alpha,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_beta_common_alpha_censored,
            precise_log_over_beta_common_alpha_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_ALPHA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_alpha_2, precise_log_over_alpha_2, integrals=1),
        "censored": rt.Formula(
            log_over_alpha_censored_2,
            precise_log_over_alpha_censored_2,
            integrals=1,
        ),
    },
    needs=rt.Needs(each=1, extra=0),
    log_prior=rt.Formula(log_prior_alpha_2, precise_log_prior_alpha_2),
)

OVER_ALPHA_BETA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_alpha_beta_2, precise_log_over_alpha_beta_2, integrals=1),
        "censored": rt.Formula(
            log_over_alpha_beta_censored_2,
            precise_log_over_alpha_beta_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_ALPHA_COMMON_BETA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_alpha_common_beta_2,
            precise_log_over_alpha_common_beta_2,
            integrals=2,
        ),
        "censored": rt.Formula(
            log_over_alpha_common_beta_censored_2,
            precise_log_over_alpha_common_beta_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_BETA_COMMON_ALPHA_2 = rt.Marginal(
    by_data={
        "complete": rt.Formula(
            log_over_beta_common_alpha_2,
            precise_log_over_beta_common_alpha_2,
            integrals=1,
        ),
        "censored": rt.Formula(
            log_over_beta_common_alpha_censored_2,
            precise_log_over_beta_common_alpha_censored_2,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="inverse_gamma",
    title="inverse_gamma",
    parameters=(
        rt.Parameter("alpha", 0.0, rt.INFINITY, "alpha > 0", usual=1.37),
        rt.Parameter("beta", 0.0, rt.INFINITY, "beta > 0", usual=1.73),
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
            interest="alpha",
            known=(),
            factors={
                "alpha": "sqrt(polygamma(1, alpha) - 1/alpha)",
                "beta": "1/beta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): OVER_BETA,
                (("alpha",), ()): OVER_ALPHA,
                (("alpha", "beta"), ()): OVER_ALPHA_BETA,
                (("alpha",), ("beta",)): OVER_ALPHA_COMMON_BETA,
                (("beta",), ("alpha",)): OVER_BETA_COMMON_ALPHA,
            },
        ),
        rt.Prior(
            interest="beta",
            known=(),
            factors={
                "beta": "1/beta",
                "alpha": "sqrt(polygamma(1, alpha))",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): OVER_BETA,
                (("alpha",), ()): OVER_ALPHA_2,
                (("alpha", "beta"), ()): OVER_ALPHA_BETA_2,
                (("alpha",), ("beta",)): OVER_ALPHA_COMMON_BETA_2,
                (("beta",), ("alpha",)): OVER_BETA_COMMON_ALPHA_2,
            },
        ),
        rt.Prior(
            interest="beta",
            known=("alpha",),
            factors={
                "beta": "1/beta",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("beta",), ()): OVER_BETA,
            },
        ),
        rt.Prior(
            interest="alpha",
            known=("beta",),
            factors={
                "alpha": "sqrt(polygamma(1, alpha))",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("alpha",), ()): OVER_ALPHA_2,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
