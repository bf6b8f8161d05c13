# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

sqrt(2)*sqrt(lam)*exp(-lam*(-mu + x)**2/(2*mu**2*x))/(2*sqrt(pi)*x**(3/2))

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
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def spread(self) -> rt.Value:
        part_1 = -(self.x - self.maximum) / (self.maximum * self.x)
        return rt.spread(self.weight * self.x, part_1)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def mean_reciprocals(self) -> rt.Value:
        return rt.mean(self.weight * self.x, 1 / self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def spread(self) -> rt.Value:
        part_1 = -(self.x - self.maximum) / (self.maximum * self.x)
        return rt.spread(self.weight * self.x, part_1)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def mean_reciprocals(self) -> rt.Value:
        return rt.mean(self.weight * self.x, 1 / self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, np.log(self.x))

    @cached_property
    def censored_terms_of_x(self) -> rt.Value:
        return 1 / np.sqrt(self.censored_x)

    @cached_property
    def censored_roots_of_x(self) -> rt.Value:
        return np.sqrt(self.censored_x)


def log_density(x: rt.Value, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """log f(x), inside the support."""
    return (
        np.log(lam) / 2
        - lam * (x - mu) ** 2 / (2 * mu ** 2 * x)
        - 3 * np.log(x) / 2
        - np.log(np.pi) / 2
        - np.log(2) / 2
    )


def log_survival(x: rt.Value, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """log P(X > x), inside the support."""
    part_1 = np.sqrt(lam)
    part_2 = np.sqrt(x)
    part_3 = part_1 / part_2
    part_4 = part_1 * part_2 / mu
    part_5 = rt.log_normal_cdf(part_3 - part_4)
    part_6 = part_5 - 2 * lam / mu - rt.log_normal_cdf(-part_3 - part_4)
    return part_5 + rt.log1mexp(part_6)


def support(mu: rt.Value, lam: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_likelihood(g: Complete, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """log L^b = count*log(lam)/2 - count*log(pi)/2 - count*log(2)/2 - spread*lam/2 - 3*sum_log/2 -
    total*lam*(-mean_reciprocals + 1/mu)**2/2
    """
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    return (
        count * np.log(lam) / 2
        + count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        - spread * lam / 2
        - 3 * sum_log / 2
        - total * lam * (1 / mu - mean_reciprocals) ** 2 / 2
    )


def log_likelihood_censored(g: Censored, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """log L^b = count*log(lam)/2 - count*log(pi)/2 - count*log(2)/2 - spread*lam/2 - 3*sum_log/2 -
    total*lam*(-mean_reciprocals + 1/mu)**2/2 +
    sum(censored_weight*log(-exp(2*lam/mu)*erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu +
    censored_terms_of_x*sqrt(lam))/2)/erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2) + 1)) +
    sum(censored_weight*log(erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2)/2))
    """
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    part_1 = np.sqrt(lam)
    part_2 = censored_terms_of_x * part_1
    part_3 = censored_roots_of_x * part_1 / mu
    part_4 = rt.log_normal_cdf(part_2 - part_3)
    part_5 = part_4 - 2 * lam / mu - rt.log_normal_cdf(-part_2 - part_3)
    return (
        count * np.log(lam) / 2
        + count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + rt.total(censored_weight, part_4)
        + rt.total(censored_weight, rt.log1mexp(part_5))
        - spread * lam / 2
        - 3 * sum_log / 2
        - total * lam * (1 / mu - mean_reciprocals) ** 2 / 2
    )


def log_over_lam(g: Complete, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over lam, with the prior 1/lam.

    log m^b = -count*log(spread + total*(-mean_reciprocals + 1/mu)**2)/2 - count*log(pi)/2 - 3*sum_log/2
    + loggamma(count/2)

    Removes lam by gamma kernel. Finite where spread/2 + total*(-mean_reciprocals + 1/mu)**2/2 > 0.
    """
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    part_1 = total * (1 / mu - mean_reciprocals) ** 2
    value = (
        rt.loggamma(count / 2)
        - count * np.log(part_1 + spread) / 2
        - count * np.log(np.pi) / 2
        - 3 * sum_log / 2
    )
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _over_lam(
    at: rt.Point,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
    mu: rt.Value,
) -> rt.Value:
    """What `log_over_lam_censored` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    part_1 = np.sqrt(lam)
    part_2 = censored_terms_of_x * part_1
    part_3 = censored_roots_of_x * part_1 / mu
    part_4 = rt.log_normal_cdf(part_2 - part_3)
    part_5 = part_4 - 2 * lam / mu - rt.log_normal_cdf(-part_2 - part_3)
    return (
        count * log_lam / 2
        + lam * (-spread / 2 - total * (1 / mu - mean_reciprocals) ** 2 / 2)
        + rt.total(censored_weight, part_4)
        + rt.total(censored_weight, rt.log1mexp(part_5))
    )


def log_over_lam_censored(g: Censored, mu: rt.Value) -> rt.Value:
    """log m^b of one group, over lam, with the prior 1/lam.

    log m^b = -count*log(pi)/2 - count*log(2)/2 - 3*sum_log/2 + log(integral over lam from 0 to oo of
    exp(count*log(lam)/2 - spread*lam/2 - total*lam*(-mean_reciprocals + 1/mu)**2/2 +
    sum(censored_weight*log(-exp(2*lam/mu)*erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu +
    censored_terms_of_x*sqrt(lam))/2)/erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2) + 1)) +
    sum(censored_weight*log(erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2)/2)) - log(lam)))

    Removes lam by quadrature.
    """
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    mark = 1 / censored_terms_of_x ** 2
    integral = rt.integrate(
        _over_lam,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, count, mean_reciprocals, spread, total,
            mu],
        near=[mark],
    )
    return count * (-np.log(np.pi) / 2 - np.log(2) / 2) + integral - 3 * sum_log / 2


def log_over_mu(g: Complete, lam: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior mu**(-3/2).

    log m^b = count*log(lam)/2 - count*log(pi)/2 - count*log(2)/2 - mean_reciprocals**2*total*lam/4 -
    spread*lam/2 - 3*sum_log/2 + log(mean_reciprocals)/2 + log(besseli(-1/4,
    mean_reciprocals**2*total*lam/4) + besseli(1/4, mean_reciprocals**2*total*lam/4)) - log(2) + log(pi)

    Removes mu by Gaussian on half line.
    """
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    return (
        count * np.log(lam) / 2
        + count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + rt.log_bessel_pair(mean_reciprocals ** 2 * total * lam / 4)
        + np.log(mean_reciprocals) / 2
        + np.log(np.pi)
        - spread * lam / 2
        - 3 * sum_log / 2
        - np.log(2)
    )


def _over_mu(
    at: rt.Point,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    mean_reciprocals: rt.Value,
    total: rt.Value,
    lam: rt.Value,
) -> rt.Value:
    """What `log_over_mu_censored` integrates over mu."""
    mu = at.value
    log_mu = at.log_above
    part_1 = np.sqrt(lam)
    part_2 = censored_terms_of_x * part_1
    part_3 = censored_roots_of_x * part_1 / mu
    part_4 = rt.log_normal_cdf(part_2 - part_3)
    part_5 = part_4 - 2 * lam / mu - rt.log_normal_cdf(-part_2 - part_3)
    return (
        rt.total(censored_weight, part_4)
        + rt.total(censored_weight, rt.log1mexp(part_5))
        - log_mu / 2
        - total * lam * (1 / mu - mean_reciprocals) ** 2 / 2
    )


def log_over_mu_censored(g: Censored, lam: rt.Value) -> rt.Value:
    """log m^b of one group, over mu, with the prior mu**(-3/2).

    log m^b = count*log(lam)/2 - count*log(pi)/2 - count*log(2)/2 - spread*lam/2 - 3*sum_log/2 +
    log(integral over mu from 0 to oo of exp(-total*lam*(-mean_reciprocals + 1/mu)**2/2 +
    sum(censored_weight*log(-exp(2*lam/mu)*erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu +
    censored_terms_of_x*sqrt(lam))/2)/erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2) + 1)) +
    sum(censored_weight*log(erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2)/2)) - 3*log(mu)/2))

    Removes mu by quadrature.
    """
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    mark = 1 / mean_reciprocals
    mark_2 = censored_roots_of_x / censored_terms_of_x
    integral = rt.integrate(
        _over_mu,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, mean_reciprocals, total, lam],
        breaks=[mark, mark_2],
    )
    return (
        count * np.log(lam) / 2
        + count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + integral
        - spread * lam / 2
        - 3 * sum_log / 2
    )


def _over_lam_2(
    at: rt.Point,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """What `log_over_mu_lam` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    return (
        count * log_lam / 2
        + rt.log_bessel_pair(mean_reciprocals ** 2 * total * lam / 4)
        - spread * lam / 2
    )


def log_over_mu_lam(g: Complete) -> rt.Value:
    """log m^b of one group, over mu, lam, with the prior 1/(lam*mu**(3/2)).

    log m^b = -count*log(pi)/2 - count*log(2)/2 - 3*sum_log/2 + log(integral over lam from 0 to oo of
    exp(count*log(lam)/2 - mean_reciprocals**2*total*lam/4 - spread*lam/2 - log(lam) + log(besseli(-1/4,
    mean_reciprocals**2*total*lam/4) + besseli(1/4, mean_reciprocals**2*total*lam/4)))) +
    log(mean_reciprocals)/2 - log(2) + log(pi)

    Removes mu by Gaussian on half line; lam by quadrature.
    """
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    integral = rt.integrate(_over_lam_2, 0, None, [count, mean_reciprocals, spread, total], near=[1 / spread])
    return (
        count * (-np.log(np.pi) / 2 - np.log(2) / 2)
        + integral
        + np.log(mean_reciprocals) / 2
        + np.log(np.pi)
        - 3 * sum_log / 2
        - np.log(2)
    )


def _over_lam_3(
    at: rt.Point,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """What `log_over_mu_lam_censored` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    mark_2 = 1 / mean_reciprocals
    mark_3 = censored_roots_of_x / censored_terms_of_x
    integral = rt.integrate(
        _over_mu,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, mean_reciprocals, total, lam],
        breaks=[mark_2, mark_3],
    )
    return count * log_lam / 2 + integral - spread * lam / 2


def log_over_mu_lam_censored(g: Censored) -> rt.Value:
    """log m^b of one group, over mu, lam, with the prior 1/(lam*mu**(3/2)).

    log m^b = -count*log(pi)/2 - count*log(2)/2 - 3*sum_log/2 + log(integral over lam from 0 to oo of
    exp(count*log(lam)/2 - spread*lam/2 + log(integral over mu from 0 to oo of
    exp(-total*lam*(-mean_reciprocals + 1/mu)**2/2 +
    sum(censored_weight*log(-exp(2*lam/mu)*erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu +
    censored_terms_of_x*sqrt(lam))/2)/erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2) + 1)) +
    sum(censored_weight*log(erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2)/2)) - 3*log(mu)/2)) - log(lam)))

    Removes mu by quadrature; lam by quadrature.
    """
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    mark = 1 / censored_terms_of_x ** 2
    integral_2 = rt.integrate(
        _over_lam_3,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, count, mean_reciprocals, spread, total],
        near=[mark],
    )
    return count * (-np.log(np.pi) / 2 - np.log(2) / 2) + integral_2 - 3 * sum_log / 2


def _of_one_group(count: rt.Value, mean_reciprocals: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_mu_common_lam`."""
    return (
        np.log(mean_reciprocals) / 2
        + np.log(np.pi)
        - count * np.log(np.pi) / 2
        - count * np.log(2) / 2
        - 3 * sum_log / 2
        - np.log(2)
    )


def _of_one_group_2(lam: rt.Value, mean_reciprocals: rt.Value, total: rt.Value) -> rt.Value:
    """One group's term in `log_over_mu_common_lam`."""
    return rt.log_bessel_pair(mean_reciprocals ** 2 * total * lam / 4)


def _over_lam_4(
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_spread: rt.Value,
) -> rt.Value:
    """What `log_over_mu_common_lam` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    summed_2 = sum(_of_one_group_2(lam, *group) for group in each_group_2)
    return log_lam * summed_count / 2 + summed_2 - summed_spread * lam / 2


def log_over_mu_common_lam(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common lam, with the prior 1/(lam*mu**(3/2)).

    log m^b = sum_over_groups(-count*log(pi)/2 - count*log(2)/2 - 3*sum_log/2 + log(mean_reciprocals)/2
    - log(2) + log(pi)) + log(integral over lam from 0 to oo of exp(-lam*sum_over_groups(spread)/2 +
    sum_over_groups(count)*log(lam)/2 + sum_over_groups(-mean_reciprocals**2*total*lam/4 +
    log(besseli(-1/4, mean_reciprocals**2*total*lam/4) + besseli(1/4, mean_reciprocals**2*total*lam/4)))
    - log(lam)))

    Removes mu by Gaussian on half line; lam by quadrature.
    """
    each_group = [[g.count, g.mean_reciprocals, g.sum_log] for g in groups]
    each_group_2 = [[g.mean_reciprocals, g.total] for g in groups]
    summed = sum(_of_one_group(*group) for group in each_group)
    marks = [1 / (g.mean_reciprocals ** 2 * g.total) for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    integral = rt.integrate(_over_lam_4, 0, None, [each_group_2, summed_count, summed_spread], near=[marks])
    return integral + summed


def _of_one_group_3(
    lam: rt.Value,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    mean_reciprocals: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_mu_common_lam_censored`."""
    mark = 1 / mean_reciprocals
    mark_2 = censored_roots_of_x / censored_terms_of_x
    return rt.integrate(
        _over_mu,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, mean_reciprocals, total, lam],
        breaks=[mark, mark_2],
    )


def _over_lam_5(
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_spread: rt.Value,
) -> rt.Value:
    """What `log_over_mu_common_lam_censored` integrates over lam."""
    lam = at.value
    log_lam = at.log_above
    summed_2 = sum(_of_one_group_3(lam, *group) for group in each_group)
    return log_lam * summed_count / 2 + summed_2 - summed_spread * lam / 2


def log_over_mu_common_lam_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over mu in each and a common lam, with the prior 1/(lam*mu**(3/2)).

    log m^b = -sum_over_groups(count*log(2) + count*log(pi) + 3*sum_log)/2 + log(integral over lam from
    0 to oo of exp(-lam*sum_over_groups(spread)/2 + sum_over_groups(count)*log(lam)/2 +
    sum_over_groups(log(integral over mu from 0 to oo of exp(-total*lam*(-mean_reciprocals + 1/mu)**2/2
    + sum(censored_weight*log(-exp(2*lam/mu)*erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu +
    censored_terms_of_x*sqrt(lam))/2)/erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2) + 1)) +
    sum(censored_weight*log(erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2)/2)) - 3*log(mu)/2))) - log(lam)))

    Removes mu by quadrature; lam by quadrature.
    """
    each_group = [
        [g.censored_roots_of_x, g.censored_terms_of_x, g.censored_weight, g.mean_reciprocals, g.total]
            for g in groups
    ]
    summed = sum(g.count * np.log(2) + g.count * np.log(np.pi) + 3 * g.sum_log for g in groups)
    marks = [1 / g.censored_terms_of_x ** 2 for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    integral_2 = rt.integrate(_over_lam_5, 0, None, [each_group, summed_count, summed_spread], near=[marks])
    return integral_2 - summed / 2


def _of_one_group_4(count: rt.Value, sum_log: rt.Value) -> rt.Value:
    """One group's term in `log_over_lam_common_mu`."""
    return rt.loggamma(count / 2) - count * np.log(np.pi) / 2 - 3 * sum_log / 2


def _of_one_group_5(
    mu: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_lam_common_mu`."""
    part_1 = total * (1 / mu - mean_reciprocals) ** 2
    value = -count * np.log(part_1 + spread) / 2
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _over_mu_2(at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    """What `log_over_lam_common_mu` integrates over mu."""
    mu = at.value
    log_mu = at.log_above
    summed_2 = sum(_of_one_group_5(mu, *group) for group in each_group_2)
    return summed_2 - log_mu / 2


def log_over_lam_common_mu(groups: Sequence[Complete]) -> rt.Value:
    """log m^b of all groups, over lam in each and a common mu, with the prior 1/(lam*mu**(3/2)).

    log m^b = sum_over_groups(-count*log(pi)/2 - 3*sum_log/2 + loggamma(count/2)) + log(integral over mu
    from 0 to oo of exp(sum_over_groups((-count*log(spread + total*(-mean_reciprocals + 1/mu)**2)/2)) -
    3*log(mu)/2))

    Removes lam by gamma kernel; mu by quadrature.
    """
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.count, g.mean_reciprocals, g.spread, g.total] for g in groups]
    summed = sum(_of_one_group_4(*group) for group in each_group)
    marks = [1 / g.mean_reciprocals for g in groups]
    integral = rt.integrate(_over_mu_2, 0, None, [each_group_2], breaks=[marks])
    return integral + summed


def _of_one_group_6(
    mu: rt.Value,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    """One group's term in `log_over_lam_common_mu_censored`."""
    mark = 1 / censored_terms_of_x ** 2
    return rt.integrate(
        _over_lam,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, count, mean_reciprocals, spread, total,
            mu],
        near=[mark],
    )


def _over_mu_3(at: rt.Point, each_group: rt.Value) -> rt.Value:
    """What `log_over_lam_common_mu_censored` integrates over mu."""
    mu = at.value
    log_mu = at.log_above
    summed_2 = sum(_of_one_group_6(mu, *group) for group in each_group)
    return summed_2 - log_mu / 2


def log_over_lam_common_mu_censored(groups: Sequence[Censored]) -> rt.Value:
    """log m^b of all groups, over lam in each and a common mu, with the prior 1/(lam*mu**(3/2)).

    log m^b = -sum_over_groups(count*log(2) + count*log(pi) + 3*sum_log)/2 + log(integral over mu from 0
    to oo of exp(sum_over_groups(log(integral over lam from 0 to oo of exp(count*log(lam)/2 -
    spread*lam/2 - total*lam*(-mean_reciprocals + 1/mu)**2/2 +
    sum(censored_weight*log(-exp(2*lam/mu)*erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu +
    censored_terms_of_x*sqrt(lam))/2)/erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2) + 1)) +
    sum(censored_weight*log(erfc(sqrt(2)*(censored_roots_of_x*sqrt(lam)/mu -
    censored_terms_of_x*sqrt(lam))/2)/2)) - log(lam)))) - 3*log(mu)/2))

    Removes lam by quadrature; mu by quadrature.
    """
    each_group = [
        [g.censored_roots_of_x, g.censored_terms_of_x, g.censored_weight, g.count, g.mean_reciprocals,
            g.spread, g.total] for g in groups
    ]
    summed = sum(g.count * np.log(2) + g.count * np.log(np.pi) + 3 * g.sum_log for g in groups)
    marks = [1 / g.mean_reciprocals for g in groups]
    marks_2 = [g.censored_roots_of_x / g.censored_terms_of_x for g in groups]
    integral_2 = rt.integrate(_over_mu_3, 0, None, [each_group], breaks=[marks, marks_2])
    return integral_2 - summed / 2


class PreciseComplete(rt.PreciseSample):
    """`Complete`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def spread(self) -> rt.Value:
        mp = self.mp
        part_1 = -mp.divide((self.x - self.maximum), self.maximum * self.x)
        return rt.spread(self.weight * self.x, part_1)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def mean_reciprocals(self) -> rt.Value:
        mp = self.mp
        return rt.mean(self.weight * self.x, mp.divide(1, self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))


class PreciseCensored(rt.PreciseSample):
    """`Censored`, in mpmath."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def spread(self) -> rt.Value:
        mp = self.mp
        part_1 = -mp.divide((self.x - self.maximum), self.maximum * self.x)
        return rt.spread(self.weight * self.x, part_1)

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def mean_reciprocals(self) -> rt.Value:
        mp = self.mp
        return rt.mean(self.weight * self.x, mp.divide(1, self.x))

    @cached_property
    def sum_log(self) -> rt.Value:
        mp = self.mp
        return rt.total(self.weight, mp.log(self.x))

    @cached_property
    def censored_terms_of_x(self) -> rt.Value:
        mp = self.mp
        return mp.divide(1, mp.sqrt(self.censored_x))

    @cached_property
    def censored_roots_of_x(self) -> rt.Value:
        mp = self.mp
        return mp.sqrt(self.censored_x)


def precise_log_likelihood(mp: "rt.Precise", g: PreciseComplete, mu: rt.Value, lam: rt.Value) -> rt.Value:
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    return (
        count * mp.log(lam) / 2
        + count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        - spread * lam / 2
        - 3 * sum_log / 2
        - total * lam * (mp.divide(1, mu) - mean_reciprocals) ** 2 / 2
    )


def precise_log_likelihood_censored(
    mp: "rt.Precise",
    g: PreciseCensored,
    mu: rt.Value,
    lam: rt.Value,
) -> rt.Value:
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    part_1 = mp.sqrt(lam)
    part_2 = censored_terms_of_x * part_1
    part_3 = mp.divide(censored_roots_of_x * part_1, mu)
    part_4 = mp.log_normal_cdf(part_2 - part_3)
    part_5 = part_4 - mp.divide(2 * lam, mu) - mp.log_normal_cdf(-part_2 - part_3)
    return (
        count * mp.log(lam) / 2
        + count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + rt.total(censored_weight, part_4)
        + rt.total(censored_weight, mp.log1mexp(part_5))
        - spread * lam / 2
        - 3 * sum_log / 2
        - total * lam * (mp.divide(1, mu) - mean_reciprocals) ** 2 / 2
    )


def precise_log_over_lam(mp: "rt.Precise", g: PreciseComplete, mu: rt.Value) -> rt.Value:
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    part_1 = total * (mp.divide(1, mu) - mean_reciprocals) ** 2
    value = (
        mp.loggamma(count / 2)
        - count * mp.log(part_1 + spread) / 2
        - count * mp.log(mp.pi) / 2
        - 3 * sum_log / 2
    )
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _precise_over_lam(
    mp: "rt.Precise",
    at: rt.Point,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
    mu: rt.Value,
) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    part_1 = mp.sqrt(lam)
    part_2 = censored_terms_of_x * part_1
    part_3 = mp.divide(censored_roots_of_x * part_1, mu)
    part_4 = mp.log_normal_cdf(part_2 - part_3)
    part_5 = part_4 - mp.divide(2 * lam, mu) - mp.log_normal_cdf(-part_2 - part_3)
    return (
        count * log_lam / 2
        + lam * (-spread / 2 - total * (mp.divide(1, mu) - mean_reciprocals) ** 2 / 2)
        + rt.total(censored_weight, part_4)
        + rt.total(censored_weight, mp.log1mexp(part_5))
    )


def precise_log_over_lam_censored(mp: "rt.Precise", g: PreciseCensored, mu: rt.Value) -> rt.Value:
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    mark = mp.divide(1, censored_terms_of_x ** 2)
    integral = mp.integrate(
        _precise_over_lam,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, count, mean_reciprocals, spread, total,
            mu],
        near=[mark],
    )
    return count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2) + integral - 3 * sum_log / 2


def precise_log_over_mu(mp: "rt.Precise", g: PreciseComplete, lam: rt.Value) -> rt.Value:
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    return (
        count * mp.log(lam) / 2
        + count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + mp.log_bessel_pair(mean_reciprocals ** 2 * total * lam / 4)
        + mp.log(mean_reciprocals) / 2
        + mp.log(mp.pi)
        - spread * lam / 2
        - 3 * sum_log / 2
        - mp.log(2)
    )


def _precise_over_mu(
    mp: "rt.Precise",
    at: rt.Point,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    mean_reciprocals: rt.Value,
    total: rt.Value,
    lam: rt.Value,
) -> rt.Value:
    mu = at.value
    log_mu = at.log_above
    part_1 = mp.sqrt(lam)
    part_2 = censored_terms_of_x * part_1
    part_3 = mp.divide(censored_roots_of_x * part_1, mu)
    part_4 = mp.log_normal_cdf(part_2 - part_3)
    part_5 = part_4 - mp.divide(2 * lam, mu) - mp.log_normal_cdf(-part_2 - part_3)
    return (
        rt.total(censored_weight, part_4)
        + rt.total(censored_weight, mp.log1mexp(part_5))
        - log_mu / 2
        - total * lam * (mp.divide(1, mu) - mean_reciprocals) ** 2 / 2
    )


def precise_log_over_mu_censored(mp: "rt.Precise", g: PreciseCensored, lam: rt.Value) -> rt.Value:
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    mark = mp.divide(1, mean_reciprocals)
    mark_2 = mp.divide(censored_roots_of_x, censored_terms_of_x)
    integral = mp.integrate(
        _precise_over_mu,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, mean_reciprocals, total, lam],
        breaks=[mark, mark_2],
    )
    return (
        count * mp.log(lam) / 2
        + count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + integral
        - spread * lam / 2
        - 3 * sum_log / 2
    )


def _precise_over_lam_2(
    mp: "rt.Precise",
    at: rt.Point,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    return (
        count * log_lam / 2
        + mp.log_bessel_pair(mean_reciprocals ** 2 * total * lam / 4)
        - spread * lam / 2
    )


def precise_log_over_mu_lam(mp: "rt.Precise", g: PreciseComplete) -> rt.Value:
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    integral = mp.integrate(
        _precise_over_lam_2,
        0,
        None,
        [count, mean_reciprocals, spread, total],
        near=[mp.divide(1, spread)],
    )
    return (
        count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2)
        + integral
        + mp.log(mean_reciprocals) / 2
        + mp.log(mp.pi)
        - 3 * sum_log / 2
        - mp.log(2)
    )


def _precise_over_lam_3(
    mp: "rt.Precise",
    at: rt.Point,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    mark_2 = mp.divide(1, mean_reciprocals)
    mark_3 = mp.divide(censored_roots_of_x, censored_terms_of_x)
    integral = mp.integrate(
        _precise_over_mu,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, mean_reciprocals, total, lam],
        breaks=[mark_2, mark_3],
    )
    return count * log_lam / 2 + integral - spread * lam / 2


def precise_log_over_mu_lam_censored(mp: "rt.Precise", g: PreciseCensored) -> rt.Value:
    censored_roots_of_x = g.censored_roots_of_x
    censored_terms_of_x = g.censored_terms_of_x
    censored_weight = g.censored_weight
    count = g.count
    mean_reciprocals = g.mean_reciprocals
    spread = g.spread
    sum_log = g.sum_log
    total = g.total
    mark = mp.divide(1, censored_terms_of_x ** 2)
    integral_2 = mp.integrate(
        _precise_over_lam_3,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, count, mean_reciprocals, spread, total],
        near=[mark],
    )
    return count * (-mp.log(mp.pi) / 2 - mp.log(2) / 2) + integral_2 - 3 * sum_log / 2


def _precise_of_one_group(
    mp: "rt.Precise",
    count: rt.Value,
    mean_reciprocals: rt.Value,
    sum_log: rt.Value,
) -> rt.Value:
    return (
        mp.log(mean_reciprocals) / 2
        + mp.log(mp.pi)
        - count * mp.log(mp.pi) / 2
        - count * mp.log(2) / 2
        - 3 * sum_log / 2
        - mp.log(2)
    )


def _precise_of_one_group_2(
    mp: "rt.Precise",
    lam: rt.Value,
    mean_reciprocals: rt.Value,
    total: rt.Value,
) -> rt.Value:
    return mp.log_bessel_pair(mean_reciprocals ** 2 * total * lam / 4)


def _precise_over_lam_4(
    mp: "rt.Precise",
    at: rt.Point,
    each_group_2: rt.Value,
    summed_count: rt.Value,
    summed_spread: rt.Value,
) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    summed_2 = sum(_precise_of_one_group_2(mp, lam, *group) for group in each_group_2)
    return log_lam * summed_count / 2 + summed_2 - summed_spread * lam / 2


def precise_log_over_mu_common_lam(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.mean_reciprocals, g.sum_log] for g in groups]
    each_group_2 = [[g.mean_reciprocals, g.total] for g in groups]
    summed = sum(_precise_of_one_group(mp, *group) for group in each_group)
    marks = [mp.divide(1, g.mean_reciprocals ** 2 * g.total) for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    integral = mp.integrate(
        _precise_over_lam_4,
        0,
        None,
        [each_group_2, summed_count, summed_spread],
        near=[marks],
    )
    return integral + summed


def _precise_of_one_group_3(
    mp: "rt.Precise",
    lam: rt.Value,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    mean_reciprocals: rt.Value,
    total: rt.Value,
) -> rt.Value:
    mark = mp.divide(1, mean_reciprocals)
    mark_2 = mp.divide(censored_roots_of_x, censored_terms_of_x)
    return mp.integrate(
        _precise_over_mu,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, mean_reciprocals, total, lam],
        breaks=[mark, mark_2],
    )


def _precise_over_lam_5(
    mp: "rt.Precise",
    at: rt.Point,
    each_group: rt.Value,
    summed_count: rt.Value,
    summed_spread: rt.Value,
) -> rt.Value:
    lam = at.value
    log_lam = at.log_above
    summed_2 = sum(_precise_of_one_group_3(mp, lam, *group) for group in each_group)
    return log_lam * summed_count / 2 + summed_2 - summed_spread * lam / 2


def precise_log_over_mu_common_lam_censored(mp: "rt.Precise", groups: Sequence[PreciseCensored]) -> rt.Value:
    each_group = [
        [g.censored_roots_of_x, g.censored_terms_of_x, g.censored_weight, g.mean_reciprocals, g.total]
            for g in groups
    ]
    summed = sum(g.count * mp.log(2) + g.count * mp.log(mp.pi) + 3 * g.sum_log for g in groups)
    marks = [mp.divide(1, g.censored_terms_of_x ** 2) for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    integral_2 = mp.integrate(
        _precise_over_lam_5,
        0,
        None,
        [each_group, summed_count, summed_spread],
        near=[marks],
    )
    return integral_2 - summed / 2


def _precise_of_one_group_4(mp: "rt.Precise", count: rt.Value, sum_log: rt.Value) -> rt.Value:
    return mp.loggamma(count / 2) - count * mp.log(mp.pi) / 2 - 3 * sum_log / 2


def _precise_of_one_group_5(
    mp: "rt.Precise",
    mu: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    part_1 = total * (mp.divide(1, mu) - mean_reciprocals) ** 2
    value = -count * mp.log(part_1 + spread) / 2
    condition = part_1 / 2 + spread / 2
    return rt.diverges_unless(value, condition)


def _precise_over_mu_2(mp: "rt.Precise", at: rt.Point, each_group_2: rt.Value) -> rt.Value:
    mu = at.value
    log_mu = at.log_above
    summed_2 = sum(_precise_of_one_group_5(mp, mu, *group) for group in each_group_2)
    return summed_2 - log_mu / 2


def precise_log_over_lam_common_mu(mp: "rt.Precise", groups: Sequence[PreciseComplete]) -> rt.Value:
    each_group = [[g.count, g.sum_log] for g in groups]
    each_group_2 = [[g.count, g.mean_reciprocals, g.spread, g.total] for g in groups]
    summed = sum(_precise_of_one_group_4(mp, *group) for group in each_group)
    marks = [mp.divide(1, g.mean_reciprocals) for g in groups]
    integral = mp.integrate(_precise_over_mu_2, 0, None, [each_group_2], breaks=[marks])
    return integral + summed


def _precise_of_one_group_6(
    mp: "rt.Precise",
    mu: rt.Value,
    censored_roots_of_x: rt.Value,
    censored_terms_of_x: rt.Value,
    censored_weight: rt.Value,
    count: rt.Value,
    mean_reciprocals: rt.Value,
    spread: rt.Value,
    total: rt.Value,
) -> rt.Value:
    mark = mp.divide(1, censored_terms_of_x ** 2)
    return mp.integrate(
        _precise_over_lam,
        0,
        None,
        [censored_roots_of_x, censored_terms_of_x, censored_weight, count, mean_reciprocals, spread, total,
            mu],
        near=[mark],
    )


def _precise_over_mu_3(mp: "rt.Precise", at: rt.Point, each_group: rt.Value) -> rt.Value:
    mu = at.value
    log_mu = at.log_above
    summed_2 = sum(_precise_of_one_group_6(mp, mu, *group) for group in each_group)
    return summed_2 - log_mu / 2


def precise_log_over_lam_common_mu_censored(mp: "rt.Precise", groups: Sequence[PreciseCensored]) -> rt.Value:
    each_group = [
        [g.censored_roots_of_x, g.censored_terms_of_x, g.censored_weight, g.count, g.mean_reciprocals,
            g.spread, g.total] for g in groups
    ]
    summed = sum(g.count * mp.log(2) + g.count * mp.log(mp.pi) + 3 * g.sum_log for g in groups)
    marks = [mp.divide(1, g.mean_reciprocals) for g in groups]
    marks_2 = [mp.divide(g.censored_roots_of_x, g.censored_terms_of_x) for g in groups]
    integral_2 = mp.integrate(_precise_over_mu_3, 0, None, [each_group], breaks=[marks, marks_2])
    return integral_2 - summed / 2


LIKELIHOOD = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_likelihood, precise_log_likelihood),
        "censored": rt.Formula(log_likelihood_censored, precise_log_likelihood_censored),
    },
    needs=rt.Needs(each=0, extra=0),
)

OVER_LAM = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_lam, precise_log_over_lam),
        "censored": rt.Formula(log_over_lam_censored, precise_log_over_lam_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_MU = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu, precise_log_over_mu),
        "censored": rt.Formula(log_over_mu_censored, precise_log_over_mu_censored, integrals=1),
    },
    needs=rt.Needs(each=1, extra=0),
)

OVER_MU_LAM = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu_lam, precise_log_over_mu_lam, integrals=1),
        "censored": rt.Formula(
            log_over_mu_lam_censored,
            precise_log_over_mu_lam_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

OVER_MU_COMMON_LAM = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_mu_common_lam, precise_log_over_mu_common_lam, integrals=1),
        "censored": rt.Formula(
            log_over_mu_common_lam_censored,
            precise_log_over_mu_common_lam_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=1, extra=1),
)

OVER_LAM_COMMON_MU = rt.Marginal(
    by_data={
        "complete": rt.Formula(log_over_lam_common_mu, precise_log_over_lam_common_mu, integrals=1),
        "censored": rt.Formula(
            log_over_lam_common_mu_censored,
            precise_log_over_lam_common_mu_censored,
            integrals=2,
        ),
    },
    needs=rt.Needs(each=2, extra=0),
)

EVALUATOR = rt.Evaluator(
    format=1,
    name="inverse_gaussian",
    title="Inverse Gaussian",
    parameters=(
        rt.Parameter("mu", 0.0, rt.INFINITY, "mu > 0", usual=1.37),
        rt.Parameter("lam", 0.0, rt.INFINITY, "lam > 0", usual=1.73),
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
            interest="mu",
            known=(),
            factors={
                "mu": "mu**(-3/2)",
                "lam": "1/lam",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lam",), ()): OVER_LAM,
                (("mu",), ()): OVER_MU,
                (("mu", "lam"), ()): OVER_MU_LAM,
                (("mu",), ("lam",)): OVER_MU_COMMON_LAM,
                (("lam",), ("mu",)): OVER_LAM_COMMON_MU,
            },
        ),
        rt.Prior(
            interest="lam",
            known=(),
            factors={
                "lam": "1/lam",
                "mu": "mu**(-3/2)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lam",), ()): OVER_LAM,
                (("mu",), ()): OVER_MU,
                (("mu", "lam"), ()): OVER_MU_LAM,
                (("mu",), ("lam",)): OVER_MU_COMMON_LAM,
                (("lam",), ("mu",)): OVER_LAM_COMMON_MU,
            },
        ),
        rt.Prior(
            interest="lam",
            known=("mu",),
            factors={
                "lam": "1/lam",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("lam",), ()): OVER_LAM,
            },
        ),
        rt.Prior(
            interest="mu",
            known=("lam",),
            factors={
                "mu": "mu**(-3/2)",
            },
            marginals={
                ((), ()): LIKELIHOOD,
                (("mu",), ()): OVER_MU,
            },
        ),
    ),
)

bayes_factor = rt.entry_point(EVALUATOR)
