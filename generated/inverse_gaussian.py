# Written by `derive generate`. Do not edit: change the model file, and generate it again.
"""Objective Bayes factors for the density

sqrt(lam)/(sqrt(2*pi)*x^(3/2)) * exp(-lam*(x - mu)^2/(2*mu^2*x))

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
    def maximum(self) -> rt.Value:
        return rt.maximum(self.x)

    @cached_property
    def spread(self) -> rt.Value:
        return rt.spread(self.weight * self.x, -(self.x - self.maximum) / (self.maximum * self.x))

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def mean_reciprocals(self) -> rt.Value:
        return rt.mean(self.weight * self.x, 1 / self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))


class Censored(rt.Sample):
    """One group's statistics, with right-censored units."""

    @cached_property
    def maximum(self) -> rt.Value:
        return rt.maximum(self.all_x)

    @cached_property
    def spread(self) -> rt.Value:
        return rt.spread(self.weight * self.x, -(self.x - self.maximum) / (self.maximum * self.x))

    @cached_property
    def total(self) -> rt.Value:
        return rt.total(self.weight, self.x)

    @cached_property
    def mean_reciprocals(self) -> rt.Value:
        return rt.mean(self.weight * self.x, 1 / self.x)

    @cached_property
    def sum_log(self) -> rt.Value:
        return rt.total(self.weight, self.xp.log(self.x))

    @cached_property
    def censored_terms_of_x(self) -> rt.Value:
        return 1 / self.xp.sqrt(self.censored_x)

    @cached_property
    def censored_roots_of_x(self) -> rt.Value:
        return self.xp.sqrt(self.censored_x)


def support(xp: rt.Arithmetic, mu: rt.Value, lam: rt.Value) -> tuple[rt.Value, ...]:
    """Its ends; None is infinite."""
    return (0, None)


def log_density(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """Inside the support, f(x) = sqrt(lam)/(sqrt(2*pi)*x^(3/2)) * exp(-lam*(x - mu)^2/(2*mu^2*x))"""
    return (
        xp.log(lam) / 2
        - lam * (x - mu) ** 2 / (2 * mu ** 2 * x)
        - 3 * xp.log(x) / 2
        - xp.log(xp.pi) / 2
        - xp.log(2) / 2
    )


def log_survival(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """Inside the support, S(x) = Phi(sqrt(lam) * (1/sqrt(x) - sqrt(x)/mu)) - Phi(-sqrt(lam) * (1/sqrt(x) +
    sqrt(x)/mu)) * exp(2*lam/mu)
    """
    part_1 = xp.sqrt(lam)
    part_2 = xp.sqrt(x)
    part_3 = part_1 / part_2
    part_4 = part_1 * part_2 / mu
    part_5 = xp.log_normal_cdf(part_3 - part_4)
    return part_5 + xp.log1mexp(part_5 - 2 * lam / mu - xp.log_normal_cdf(-part_3 - part_4))


def log_cdf(xp: rt.Arithmetic, x: rt.Value, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """Inside the support, F(x) = Phi(-sqrt(lam) * (1/sqrt(x) + sqrt(x)/mu)) * exp(2*lam/mu) +
    Phi(sqrt(lam) * (sqrt(x)/mu - 1/sqrt(x)))
    """
    part_1 = xp.sqrt(lam)
    part_2 = xp.sqrt(x)
    part_3 = part_1 / part_2
    part_4 = part_1 * part_2 / mu
    part_5 = xp.log_normal_cdf(part_4 - part_3)
    return part_5 + xp.log1pexp(2 * lam / mu + xp.log_normal_cdf(-part_3 - part_4) - part_5)


def breaks_in_mu(xp: rt.Arithmetic, x: rt.Value) -> tuple[rt.Value, ...]:
    """Where the likelihood may peak in mu."""
    return (x,)


def log_likelihood(xp: rt.Arithmetic, g: Complete, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """L^b = (2*pi)^(-b*n/2)*g^(-3*b*n/2)*lam^(b*n/2) * exp(-b*lam/2 * (Q + n*xbar * (1/mu - 1/xbar)^2)),
    where Q = sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g = prod[j=1..n](x_j)^(1/n) and xbar =
    sum[j=1..n](x_j)/n
    """
    return (
        g.count * xp.log(lam) / 2
        + g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        - g.spread * lam / 2
        - 3 * g.sum_log / 2
        - g.total * lam * (1 / mu - g.mean_reciprocals) ** 2 / 2
    )


def log_likelihood_censored(xp: rt.Arithmetic, g: Censored, mu: rt.Value, lam: rt.Value) -> rt.Value:
    """L^b = (2*pi)^(-b*n/2)*g^(-3*b*n/2)*lam^(b*n/2) * exp(-b*lam/2 * (Q + n*xbar * (1/mu - 1/xbar)^2)) *
    prod[j=1..c]((Phi(sqrt(lam) * (1/sqrt(y_j) - sqrt(y_j)/mu)) - Phi(-sqrt(lam) * (1/sqrt(y_j) +
    sqrt(y_j)/mu)) * exp(2*lam/mu))^b), where Q = sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g =
    prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """
    part_1 = xp.sqrt(lam)
    part_2 = g.censored_terms_of_x * part_1
    part_3 = g.censored_roots_of_x * part_1 / mu
    part_4 = xp.log_normal_cdf(part_2 - part_3)
    part_5 = xp.log1mexp(part_4 - 2 * lam / mu - xp.log_normal_cdf(-part_2 - part_3))
    return (
        g.count * xp.log(lam) / 2
        + g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + rt.total(g.censored_weight, part_4)
        + rt.total(g.censored_weight, part_5)
        - g.spread * lam / 2
        - 3 * g.sum_log / 2
        - g.total * lam * (1 / mu - g.mean_reciprocals) ** 2 / 2
    )


def log_marginal_lam(xp: rt.Arithmetic, g: Complete, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over lam, with the prior 1/lam. Removes lam by gamma kernel. Finite where
    spread/2 + total*(-mean_reciprocals + 1/mu)**2/2 > 0.

    m^b = g^(-3*b*n/2)*(pi*b)^(-b*n/2)*Gamma(b*n/2) * (Q + n*xbar * (1/mu - 1/xbar)^2)^(-b*n/2), where Q
    = sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g = prod[j=1..n](x_j)^(1/n) and xbar =
    sum[j=1..n](x_j)/n
    """
    part_1 = g.total * (1 / mu - g.mean_reciprocals) ** 2
    value = (
        xp.loggamma(g.count / 2)
        - g.count * xp.log(part_1 + g.spread) / 2
        - g.count * xp.log(xp.pi) / 2
        - 3 * g.sum_log / 2
    )
    condition = part_1 / 2 + g.spread / 2
    return rt.diverges_unless(value, condition)


def log_marginal_lam_censored(xp: rt.Arithmetic, g: Censored, mu: rt.Value) -> rt.Value:
    """The marginal of one group, over lam, with the prior 1/lam. Removes lam by quadrature.

    m^b = (2*pi)^(-b*n/2)*g^(-3*b*n/2) * integral[lam from 0 to oo](lam^(b*n/2 - 1) * exp(-b*lam/2 * (Q
    + n*xbar * (1/mu - 1/xbar)^2)) * prod[j=1..c]((Phi(sqrt(lam) * (1/sqrt(y_j) - sqrt(y_j)/mu)) -
    Phi(-sqrt(lam) * (1/sqrt(y_j) + sqrt(y_j)/mu)) * exp(2*lam/mu))^b)), where Q = sum[j=1..n](x_j *
    (1/x_j - 1/xbar)^2) and g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_lam(xp: rt.Arithmetic, at: rt.Point, g: Censored, mu: rt.Value) -> rt.Value:
        lam = at.value
        log_lam = at.log_above
        part_1 = xp.sqrt(lam)
        part_2 = g.censored_terms_of_x * part_1
        part_3 = g.censored_roots_of_x * part_1 / mu
        part_4 = xp.log_normal_cdf(part_2 - part_3)
        part_5 = xp.log1mexp(part_4 - 2 * lam / mu - xp.log_normal_cdf(-part_2 - part_3))
        return (
            g.count * log_lam / 2
            + lam * (-g.spread / 2 - g.total * (1 / mu - g.mean_reciprocals) ** 2 / 2)
            + rt.total(g.censored_weight, part_4)
            + rt.total(g.censored_weight, part_5)
        )

    mark = 1 / g.censored_terms_of_x ** 2
    over_lam = xp.integrate(
        integrand_in_lam,
        0,
        None,
        [rt.only(g, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "count",
            "mean_reciprocals", "spread", "total"), mu],
        near=[mark],
    )
    return g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2) + over_lam - 3 * g.sum_log / 2


def log_marginal_mu(xp: rt.Arithmetic, g: Complete, lam: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1/mu^(3/2). Removes mu by Gaussian on half line.

    m^b = 2^(-b*n/2 - 1) * pi^(1 - b*n/2) * g^(-3*b*n/2) * lam^(b*n/2)/sqrt(xbar) * (besseli(-1/4,
    b*n*lam/(4*xbar)) + besseli(1/4, b*n*lam/(4*xbar))) * exp(-b*lam/4 * (2*Q + n/xbar)), where Q =
    sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g = prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """
    return (
        g.count * xp.log(lam) / 2
        + g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + xp.log_bessel_pair(g.mean_reciprocals ** 2 * g.total * lam / 4)
        + xp.log(g.mean_reciprocals) / 2
        + xp.log(xp.pi)
        - g.spread * lam / 2
        - 3 * g.sum_log / 2
        - xp.log(2)
    )


def log_marginal_mu_censored(xp: rt.Arithmetic, g: Censored, lam: rt.Value) -> rt.Value:
    """The marginal of one group, over mu, with the prior 1/mu^(3/2). Removes mu by quadrature.

    m^b = (2*pi)^(-b*n/2)*g^(-3*b*n/2)*lam^(b*n/2) * exp(-b*Q*lam/2) * integral[mu from 0 to
    oo](1/mu^(3/2) * exp(-b*n*xbar*lam/2 * (1/mu - 1/xbar)^2) * prod[j=1..c]((Phi(sqrt(lam) *
    (1/sqrt(y_j) - sqrt(y_j)/mu)) - Phi(-sqrt(lam) * (1/sqrt(y_j) + sqrt(y_j)/mu)) * exp(2*lam/mu))^b)),
    where Q = sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g = prod[j=1..n](x_j)^(1/n) and xbar =
    sum[j=1..n](x_j)/n
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Censored, lam: rt.Value) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        part_1 = xp.sqrt(lam)
        part_2 = g.censored_terms_of_x * part_1
        part_3 = g.censored_roots_of_x * part_1 / mu
        part_4 = xp.log_normal_cdf(part_2 - part_3)
        part_5 = xp.log1mexp(part_4 - 2 * lam / mu - xp.log_normal_cdf(-part_2 - part_3))
        return (
            rt.total(g.censored_weight, part_4)
            + rt.total(g.censored_weight, part_5)
            - log_mu / 2
            - g.total * lam * (1 / mu - g.mean_reciprocals) ** 2 / 2
        )

    mark = g.censored_roots_of_x / g.censored_terms_of_x
    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        None,
        [rt.only(g, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "mean_reciprocals",
            "total"), lam],
        breaks=[1 / g.mean_reciprocals, mark],
    )
    return (
        g.count * xp.log(lam) / 2
        + g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + over_mu
        - g.spread * lam / 2
        - 3 * g.sum_log / 2
    )


def log_marginal_mu_lam(xp: rt.Arithmetic, g: Complete) -> rt.Value:
    """The marginal of one group, over mu, lam, with the prior 1/(lam*mu^(3/2)). Removes mu by Gaussian on
    half line; lam by quadrature.

    m^b = 2^(-b*n/2 - 1) * pi^(1 - b*n/2) * g^(-3*b*n/2)/sqrt(xbar) * integral[lam from 0 to
    oo](lam^(b*n/2 - 1) * (besseli(-1/4, b*n*lam/(4*xbar)) + besseli(1/4, b*n*lam/(4*xbar))) *
    exp(-b*lam/4 * (2*Q + n/xbar))), where Q = sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g =
    prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_lam(xp: rt.Arithmetic, at: rt.Point, g: Complete) -> rt.Value:
        lam = at.value
        log_lam = at.log_above
        return (
            g.count * log_lam / 2
            + xp.log_bessel_pair(g.mean_reciprocals ** 2 * g.total * lam / 4)
            - g.spread * lam / 2
        )

    over_lam = xp.integrate(
        integrand_in_lam,
        0,
        None,
        [rt.only(g, "count", "mean_reciprocals", "spread", "total")],
        near=[1 / g.spread],
    )
    return (
        g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2)
        + over_lam
        + xp.log(g.mean_reciprocals) / 2
        + xp.log(xp.pi)
        - 3 * g.sum_log / 2
        - xp.log(2)
    )


def log_marginal_mu_lam_censored(xp: rt.Arithmetic, g: Censored) -> rt.Value:
    """The marginal of one group, over mu, lam, with the prior 1/(lam*mu^(3/2)). Removes mu by quadrature;
    lam by quadrature.

    m^b = (2*pi)^(-b*n/2)*g^(-3*b*n/2) * integral[lam from 0 to oo](lam^(b*n/2 - 1) * exp(-b*Q*lam/2) *
    integral[mu from 0 to oo](1/mu^(3/2) * exp(-b*n*xbar*lam/2 * (1/mu - 1/xbar)^2) *
    prod[j=1..c]((Phi(sqrt(lam) * (1/sqrt(y_j) - sqrt(y_j)/mu)) - Phi(-sqrt(lam) * (1/sqrt(y_j) +
    sqrt(y_j)/mu)) * exp(2*lam/mu))^b))), where Q = sum[j=1..n](x_j * (1/x_j - 1/xbar)^2) and g =
    prod[j=1..n](x_j)^(1/n) and xbar = sum[j=1..n](x_j)/n
    """

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Censored, lam: rt.Value) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        part_1 = xp.sqrt(lam)
        part_2 = g.censored_terms_of_x * part_1
        part_3 = g.censored_roots_of_x * part_1 / mu
        part_4 = xp.log_normal_cdf(part_2 - part_3)
        part_5 = xp.log1mexp(part_4 - 2 * lam / mu - xp.log_normal_cdf(-part_2 - part_3))
        return (
            rt.total(g.censored_weight, part_4)
            + rt.total(g.censored_weight, part_5)
            - log_mu / 2
            - g.total * lam * (1 / mu - g.mean_reciprocals) ** 2 / 2
        )

    def integrand_in_lam(xp: rt.Arithmetic, at: rt.Point, g: Censored) -> rt.Value:
        lam = at.value
        log_lam = at.log_above
        mark_2 = g.censored_roots_of_x / g.censored_terms_of_x
        over_mu = xp.integrate(
            integrand_in_mu,
            0,
            None,
            [rt.only(g, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "mean_reciprocals",
                "total"), lam],
            breaks=[1 / g.mean_reciprocals, mark_2],
        )
        return g.count * log_lam / 2 + over_mu - g.spread * lam / 2

    mark = 1 / g.censored_terms_of_x ** 2
    over_lam = xp.integrate(
        integrand_in_lam,
        0,
        None,
        [rt.only(g, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "count",
            "mean_reciprocals", "spread", "total")],
        near=[mark],
    )
    return g.count * (-xp.log(xp.pi) / 2 - xp.log(2) / 2) + over_lam - 3 * g.sum_log / 2


def log_marginal_mu_common_lam(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common lam, with the prior 1/(lam*mu^(3/2)).
    Removes mu by Gaussian on half line; lam by quadrature.

    m^b = 2^(-k - b*n/2)*pi^(k - b*n/2) * prod[i=1..k](g_i^(-3*b*n_i/2)/sqrt(xbar_i)) * integral[lam
    from 0 to oo](lam^(b*n/2 - 1) * exp(-b*lam/4 * (2 * sum[i=1..k](Q_i) + sum[i=1..k](n_i/xbar_i))) *
    prod[i=1..k](besseli(-1/4, b*n_i*lam/(4*xbar_i)) + besseli(1/4, b*n_i*lam/(4*xbar_i)))), where Q_i =
    sum[j=1..n_i](x_ij * (1/x_ij - 1/xbar_i)^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i =
    sum[j=1..n_i](x_ij)/n_i
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return (
            xp.log(g.mean_reciprocals) / 2
            + xp.log(xp.pi)
            - g.count * xp.log(xp.pi) / 2
            - g.count * xp.log(2) / 2
            - 3 * g.sum_log / 2
            - xp.log(2)
        )

    def group_given_lam(xp: rt.Arithmetic, g: Complete, lam: rt.Value) -> rt.Value:
        return xp.log_bessel_pair(g.mean_reciprocals ** 2 * g.total * lam / 4)

    def integrand_in_lam(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Complete],
        summed_count: rt.Value,
        summed_spread: rt.Value,
    ) -> rt.Value:
        lam = at.value
        log_lam = at.log_above
        summed_2 = sum(group_given_lam(xp, g, lam) for g in groups)
        return log_lam * summed_count / 2 + summed_2 - summed_spread * lam / 2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [1 / (g.mean_reciprocals ** 2 * g.total) for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    over_lam = xp.integrate(
        integrand_in_lam,
        0,
        None,
        [rt.only(groups, "mean_reciprocals", "total"), summed_count, summed_spread],
        near=[marks],
    )
    return over_lam + summed


def log_marginal_mu_common_lam_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over mu in each and a common lam, with the prior 1/(lam*mu^(3/2)).
    Removes mu by quadrature; lam by quadrature.

    m^b = (2*pi)^(-b*n/2) * prod[i=1..k](g_i^(-3*b*n_i/2)) * integral[lam from 0 to oo](lam^(b*n/2 - 1)
    * exp(-b*lam/2 * sum[i=1..k](Q_i)) * prod[i=1..k](integral[mu from 0 to oo](1/mu^(3/2) *
    exp(-b*n_i*xbar_i*lam/2 * (1/mu - 1/xbar_i)^2) * prod[j=1..c_i]((Phi(sqrt(lam) * (1/sqrt(y_ij) -
    sqrt(y_ij)/mu)) - Phi(-sqrt(lam) * (1/sqrt(y_ij) + sqrt(y_ij)/mu)) * exp(2*lam/mu))^b)))), where Q_i
    = sum[j=1..n_i](x_ij * (1/x_ij - 1/xbar_i)^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i =
    sum[j=1..n_i](x_ij)/n_i
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return g.count * xp.log(2) + g.count * xp.log(xp.pi) + 3 * g.sum_log

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, g: Censored, lam: rt.Value) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        part_1 = xp.sqrt(lam)
        part_2 = g.censored_terms_of_x * part_1
        part_3 = g.censored_roots_of_x * part_1 / mu
        part_4 = xp.log_normal_cdf(part_2 - part_3)
        part_5 = xp.log1mexp(part_4 - 2 * lam / mu - xp.log_normal_cdf(-part_2 - part_3))
        return (
            rt.total(g.censored_weight, part_4)
            + rt.total(g.censored_weight, part_5)
            - log_mu / 2
            - g.total * lam * (1 / mu - g.mean_reciprocals) ** 2 / 2
        )

    def group_given_lam(xp: rt.Arithmetic, g: Censored, lam: rt.Value) -> rt.Value:
        mark = g.censored_roots_of_x / g.censored_terms_of_x
        return xp.integrate(
            integrand_in_mu,
            0,
            None,
            [rt.only(g, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "mean_reciprocals",
                "total"), lam],
            breaks=[1 / g.mean_reciprocals, mark],
        )

    def integrand_in_lam(
        xp: rt.Arithmetic,
        at: rt.Point,
        groups: Sequence[Censored],
        summed_count: rt.Value,
        summed_spread: rt.Value,
    ) -> rt.Value:
        lam = at.value
        log_lam = at.log_above
        summed_2 = sum(group_given_lam(xp, g, lam) for g in groups)
        return log_lam * summed_count / 2 + summed_2 - summed_spread * lam / 2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [1 / g.censored_terms_of_x ** 2 for g in groups]
    summed_count = sum(g.count for g in groups)
    summed_spread = sum(g.spread for g in groups)
    over_lam = xp.integrate(
        integrand_in_lam,
        0,
        None,
        [rt.only(groups, "censored_roots_of_x", "censored_terms_of_x", "censored_weight",
            "mean_reciprocals", "total"), summed_count, summed_spread],
        near=[marks],
    )
    return over_lam - summed / 2


def log_marginal_lam_common_mu(xp: rt.Arithmetic, groups: Sequence[Complete]) -> rt.Value:
    """The marginal of all groups, over lam in each and a common mu, with the prior 1/(lam*mu^(3/2)).
    Removes lam by gamma kernel; mu by quadrature.

    m^b = pi^(-b*n/2) * prod[i=1..k](g_i^(-3*b*n_i/2)*Gamma(b*n_i/2)) * integral[mu from 0 to
    oo](prod[i=1..k](b^(-b*n_i/2) * (Q_i + n_i*xbar_i * (1/mu - 1/xbar_i)^2)^(-b*n_i/2))/mu^(3/2)),
    where Q_i = sum[j=1..n_i](x_ij * (1/x_ij - 1/xbar_i)^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i) and
    xbar_i = sum[j=1..n_i](x_ij)/n_i
    """

    def group_constant(xp: rt.Arithmetic, g: Complete) -> rt.Value:
        return xp.loggamma(g.count / 2) - g.count * xp.log(xp.pi) / 2 - 3 * g.sum_log / 2

    def group_given_mu(xp: rt.Arithmetic, g: Complete, mu: rt.Value) -> rt.Value:
        part_1 = g.total * (1 / mu - g.mean_reciprocals) ** 2
        value = -g.count * xp.log(part_1 + g.spread) / 2
        condition = part_1 / 2 + g.spread / 2
        return rt.diverges_unless(value, condition)

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Complete]) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        summed_2 = sum(group_given_mu(xp, g, mu) for g in groups)
        return summed_2 - log_mu / 2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [1 / g.mean_reciprocals for g in groups]
    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        None,
        [rt.only(groups, "count", "mean_reciprocals", "spread", "total")],
        breaks=[marks],
    )
    return over_mu + summed


def log_marginal_lam_common_mu_censored(xp: rt.Arithmetic, groups: Sequence[Censored]) -> rt.Value:
    """The marginal of all groups, over lam in each and a common mu, with the prior 1/(lam*mu^(3/2)).
    Removes lam by quadrature; mu by quadrature.

    m^b = (2*pi)^(-b*n/2) * prod[i=1..k](g_i^(-3*b*n_i/2)) * integral[mu from 0 to
    oo](prod[i=1..k](integral[lam from 0 to oo](lam^(b*n_i/2 - 1) * exp(-b*lam/2 * (Q_i + n_i*xbar_i *
    (1/mu - 1/xbar_i)^2)) * prod[j=1..c_i]((Phi(sqrt(lam) * (1/sqrt(y_ij) - sqrt(y_ij)/mu)) -
    Phi(-sqrt(lam) * (1/sqrt(y_ij) + sqrt(y_ij)/mu)) * exp(2*lam/mu))^b)))/mu^(3/2)), where Q_i =
    sum[j=1..n_i](x_ij * (1/x_ij - 1/xbar_i)^2) and g_i = prod[j=1..n_i](x_ij)^(1/n_i) and xbar_i =
    sum[j=1..n_i](x_ij)/n_i
    """

    def group_constant(xp: rt.Arithmetic, g: Censored) -> rt.Value:
        return g.count * xp.log(2) + g.count * xp.log(xp.pi) + 3 * g.sum_log

    def integrand_in_lam(xp: rt.Arithmetic, at: rt.Point, g: Censored, mu: rt.Value) -> rt.Value:
        lam = at.value
        log_lam = at.log_above
        part_1 = xp.sqrt(lam)
        part_2 = g.censored_terms_of_x * part_1
        part_3 = g.censored_roots_of_x * part_1 / mu
        part_4 = xp.log_normal_cdf(part_2 - part_3)
        part_5 = xp.log1mexp(part_4 - 2 * lam / mu - xp.log_normal_cdf(-part_2 - part_3))
        return (
            g.count * log_lam / 2
            + lam * (-g.spread / 2 - g.total * (1 / mu - g.mean_reciprocals) ** 2 / 2)
            + rt.total(g.censored_weight, part_4)
            + rt.total(g.censored_weight, part_5)
        )

    def group_given_mu(xp: rt.Arithmetic, g: Censored, mu: rt.Value) -> rt.Value:
        mark = 1 / g.censored_terms_of_x ** 2
        return xp.integrate(
            integrand_in_lam,
            0,
            None,
            [rt.only(g, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "count",
                "mean_reciprocals", "spread", "total"), mu],
            near=[mark],
        )

    def integrand_in_mu(xp: rt.Arithmetic, at: rt.Point, groups: Sequence[Censored]) -> rt.Value:
        mu = at.value
        log_mu = at.log_above
        summed_2 = sum(group_given_mu(xp, g, mu) for g in groups)
        return summed_2 - log_mu / 2

    summed = sum(group_constant(xp, g) for g in groups)
    marks = [1 / g.mean_reciprocals for g in groups]
    marks_2 = [g.censored_roots_of_x / g.censored_terms_of_x for g in groups]
    over_mu = xp.integrate(
        integrand_in_mu,
        0,
        None,
        [rt.only(groups, "censored_roots_of_x", "censored_terms_of_x", "censored_weight", "count",
            "mean_reciprocals", "spread", "total")],
        breaks=[marks, marks_2],
    )
    return over_mu - summed / 2


def log_prior_mu(xp: rt.Arithmetic, at: rt.Point, lam: rt.Value) -> rt.Value:
    """The prior's part of an integrand over mu: 1/mu^(3/2)."""
    log_mu = at.log_above
    return -log_mu / 2


def log_prior_lam(xp: rt.Arithmetic, at: rt.Point, mu: rt.Value) -> rt.Value:
    """The prior's part of an integrand over lam: 1/lam."""
    return 0


LIKELIHOOD = rt.Marginal(
    {"complete": rt.Formula(log_likelihood), "censored": rt.Formula(log_likelihood_censored)},
    needs=rt.Needs(each=0),
)
MARGINAL_LAM = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_lam),
        "censored": rt.Formula(log_marginal_lam_censored, integrals=1),
    },
    needs=rt.Needs(each=1),
)
MARGINAL_MU = rt.Marginal(
    {"complete": rt.Formula(log_marginal_mu), "censored": rt.Formula(log_marginal_mu_censored, integrals=1)},
    needs=rt.Needs(each=1),
)
MARGINAL_MU_LAM = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu_lam, integrals=1),
        "censored": rt.Formula(log_marginal_mu_lam_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
MARGINAL_MU_COMMON_LAM = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_mu_common_lam, integrals=1),
        "censored": rt.Formula(log_marginal_mu_common_lam_censored, integrals=2),
    },
    needs=rt.Needs(each=1, extra=1),
)
MARGINAL_LAM_COMMON_MU = rt.Marginal(
    {
        "complete": rt.Formula(log_marginal_lam_common_mu, integrals=1),
        "censored": rt.Formula(log_marginal_lam_common_mu_censored, integrals=2),
    },
    needs=rt.Needs(each=2),
)
EVALUATOR = rt.Evaluator(
    format=2,
    name="inverse_gaussian",
    title="Inverse Gaussian",
    parameters=(
        rt.Parameter("mu", 0.0, rt.INFINITY, "mu > 0", usual=1.37),
        rt.Parameter("lam", 0.0, rt.INFINITY, "lam > 0", usual=1.73),
    ),
    support=rt.Support(support, "x > 0", includes_lower=False, includes_upper=False, discrete=False),
    regular=True,
    terms={"failed": rt.Formula(log_density), "right": rt.Formula(log_survival), "left": rt.Formula(log_cdf)},
    statistics={"complete": Complete, "censored": Censored},
    likelihood=LIKELIHOOD,
    priors=(
        rt.Prior(
            "mu",
            (),
            factors={"mu": "mu**(-3/2)", "lam": "1/lam"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("lam",), ()): MARGINAL_LAM,
                (("mu",), ()): MARGINAL_MU,
                (("mu", "lam"), ()): MARGINAL_MU_LAM,
                (("mu",), ("lam",)): MARGINAL_MU_COMMON_LAM,
                (("lam",), ("mu",)): MARGINAL_LAM_COMMON_MU,
            },
            measures={"mu": rt.Formula(log_prior_mu), "lam": rt.Formula(log_prior_lam)},
        ),
        rt.Prior(
            "lam",
            (),
            factors={"lam": "1/lam", "mu": "mu**(-3/2)"},
            marginals={
                ((), ()): LIKELIHOOD,
                (("lam",), ()): MARGINAL_LAM,
                (("mu",), ()): MARGINAL_MU,
                (("mu", "lam"), ()): MARGINAL_MU_LAM,
                (("mu",), ("lam",)): MARGINAL_MU_COMMON_LAM,
                (("lam",), ("mu",)): MARGINAL_LAM_COMMON_MU,
            },
            measures={"lam": rt.Formula(log_prior_lam), "mu": rt.Formula(log_prior_mu)},
        ),
        rt.Prior(
            "lam",
            ("mu",),
            factors={"lam": "1/lam"},
            marginals={((), ()): LIKELIHOOD, (("lam",), ()): MARGINAL_LAM},
            measures={"lam": rt.Formula(log_prior_lam)},
        ),
        rt.Prior(
            "mu",
            ("lam",),
            factors={"mu": "mu**(-3/2)"},
            marginals={((), ()): LIKELIHOOD, (("mu",), ()): MARGINAL_MU},
            measures={"mu": rt.Formula(log_prior_mu)},
        ),
    ),
    axes={"mu": rt.Axis(breaks=breaks_in_mu), "lam": rt.Axis()},
)

bayes_factor = rt.entry_point(EVALUATOR)
