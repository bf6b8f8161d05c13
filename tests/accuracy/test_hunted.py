"""Models and priors with corners, spikes or several peaks, against SciPy's quadrature between given cuts."""

from itertools import pairwise

import numpy as np
import pytest
from numpy import cos, exp, log
from scipy.integrate import quad
from scipy.special import betaln

import derive
from derive.runtime.data.group import Group

TIMES = [np.array([0.3, 1.2, 2.5, 0.8]), np.array([3.1, 0.9, 5.2, 7.7, 2.2, 4.1, 1.7])]
REALS = [np.array([-1.3, 0.4, 2.2, -0.2]), np.array([3.1, 5.5, -0.7, 2.8, 4.4])]
ANGLES = [np.array([3.1, -3.12, 2.9, -3.0]), np.array([3.13, 2.95, 3.1, 3.0])]
MANY = [np.random.default_rng(seed).exponential(scale, 60) for seed, scale in ((1, 1.0), (2, 1.3))]

RATE = ("t*exp(-t*x)", "x > 0", "t > 0"), lambda x, t: log(t) - t * x, TIMES
MEAN = ("exp(-(x - t)^2/2)/sqrt(2*pi)", "real", "real"), lambda x, t: -((x - t) ** 2) / 2, REALS
SPIKE = "exp(-t) + 100*exp(-1000000*(t - 1)^2)"


def spike(t):
    return exp(-t) + 100 * exp(-1e6 * (t - 1) ** 2)


def circular(turns):
    model = (f"exp(40*cos({turns}*(x - t)))/(2*pi*besseli(0, 40))", "-pi < x < pi", "-pi < t < pi")
    return model, lambda x, t: 40 * (cos(turns * (x - t)) - 1), ANGLES


# The model, its log-density, the data, any given prior, the prior, the cuts, and the training size.
CASES = {
    "a step in the prior": (
        *RATE,
        "piecewise((1, t < 1/2), 1/t)",
        lambda t: 1 if t < 0.5 else 1 / t,
        [0, 0.5, 5, np.inf],
        2,
    ),
    "a spike in the prior": (*RATE, SPIKE, spike, [0, 0.99, 1, 1.01, np.inf], 0),
    "a pole in the prior": (*MEAN, "1/sqrt(abs(t))", lambda t: abs(t) ** -0.5, [-40, -1, 0, 1, 40], 2),
    "a narrow prior far from the data": (
        *MEAN,
        "1/(1 + 100000000*t^2)",
        lambda t: 1 / (1 + 1e8 * t * t),
        [-np.inf, -1, -0.01, 0, 0.01, 1, 10, np.inf],
        0,
    ),
    # The information is the squared slope of the mean, which doubles past 3.
    "a corner in the information": (
        ("exp(-(x - max(t, 2*t - 3))^2/2)/sqrt(2*pi)", "real", "real"),
        lambda x, t: -((x - max(t, 2 * t - 3)) ** 2) / 2,
        REALS,
        None,
        lambda t: 1 if t < 3 else 2,
        [-40, 0, 3, 40],
        2,
    ),
    "either part of a mixture fits": (
        ("(exp(-x/t) + 1000*exp(-1000*x/t))/(2*t)", "x > 0", "t > 0"),
        lambda x, t: np.logaddexp(-x / t, log(1000) - 1000 * x / t) - log(t),
        MANY,
        None,
        lambda t: 1 / t,
        [0, *np.geomspace(0.01, 1e18, 61)],
        2,
    ),
    "a peak across the ends of a circle": (
        *circular(1),
        None,
        lambda t: 1,
        np.linspace(-np.pi, np.pi, 13),
        0,
    ),
    "opposite peaks on a circle": (*circular(2), None, lambda t: 1, np.linspace(-np.pi, np.pi, 13), 0),
}


def log_integral(function, cuts):
    return log(sum(quad(function, *ends, epsabs=0, epsrel=1e-11, limit=200)[0] for ends in pairwise(cuts)))


def log_factor(likelihoods, prior, cuts, b):
    """Of two separate values against a common one. With b = 0, it is divided by the prior's mass."""

    def marginal(logs, power):
        return log_integral(lambda t: prior(t) * exp(power * sum(each(t) for each in logs)), cuts)

    def ratio(power):
        return sum(marginal([each], power) for each in likelihoods) - marginal(likelihoods, power)

    return ratio(1) - ratio(b)


def answer(model, data, given):
    density, support, bounds = model
    built = derive.model(density, support, {"t": bounds}, prior=given and {"t": given})
    return derive.bayes_factor(built, data, equal="t", methods=["fractional"])


@pytest.mark.parametrize("name", CASES)
def test_no_corner_and_no_peak_is_missed(name):
    model, log_density, data, given, prior, cuts, size = CASES[name]
    result = answer(model, data, given)
    likelihoods = [lambda t, x=x: log_density(x, t).sum() for x in data]
    expected = log_factor(likelihoods, prior, cuts, size / sum(map(len, data)))
    assert result.training.size == size
    assert result.log_bayes_factor["fractional"][1] == pytest.approx(expected, abs=1e-9)
    assert not result.redone_data_sets


def test_a_spike_in_the_prior_counts_for_inspection_data():
    groups = [Group(str(i), x, left=np.array([1.0])) for i, x in enumerate(TIMES)]
    likelihoods = [lambda t, x=x: RATE[1](x, t).sum() + log(-np.expm1(-t)) for x in TIMES]
    expected = log_factor(likelihoods, spike, [0, 0.99, 1, 1.01, np.inf], 0)
    assert answer(RATE[0], groups, SPIKE).log_bayes_factor["fractional"][1] == pytest.approx(
        expected, abs=1e-9
    )


def test_a_prior_with_infinite_mass_at_a_point_is_refused_however_far_the_data_are():
    with pytest.raises(derive.DeriveError, match="diverges"):
        answer(MEAN[0], [x + 20 for x in REALS], "1/abs(t)")


@pytest.mark.slow
def test_a_mass_function_may_treat_zero_apart():
    ranges = {"p": "0 < p < 1", "q": "0 < q < 1"}
    model = derive.model("piecewise((p, x < 1), (1 - p)*q*(1 - q)^(x - 1))", "x >= 0", ranges, discrete=True)
    data = [[0, 0, 3, 1, 2, 0, 5], [0, 4, 2, 7, 1, 1, 9, 3]]

    def ratio(b):
        """The integrals over q cancel, and those over p are beta functions of the counts of zeros."""
        first, second, both = (betaln(b * z + 0.5, b * rest + 0.5) for z, rest in ((3, 4), (1, 7), (4, 11)))
        return first + second - both

    result = derive.bayes_factor(model, data, equal="p", methods=["fractional"], fraction="1/2")
    assert result.log_bayes_factor["fractional"][1] == pytest.approx(ratio(1) - ratio(0.5), abs=1e-9)


def test_a_pole_of_the_prior_is_seen_far_out_in_a_tail():
    with pytest.raises(derive.DeriveError, match="diverges"):
        answer(RATE[0], TIMES, "1/(t - 500)^2")


def test_one_success_and_one_failure_train_haldanes_prior():
    data, prior = [[0, 1, 1, 0, 1], [1, 1, 1, 0, 1]], {"p": "1/(p*(1 - p))"}
    result = derive.bayes_factor("bernoulli", data, equal="p", prior=prior, methods=["fractional"])

    def ratio(b):
        return betaln(3 * b, 2 * b) + betaln(4 * b, b) - betaln(7 * b, 3 * b)

    assert result.training.size == 4
    assert result.log_bayes_factor["fractional"][1] == pytest.approx(ratio(1) - ratio(0.4), abs=1e-9)


@pytest.mark.parametrize(
    ("model", "prior", "end"),
    [
        (RATE[0], "exp(t^2/10000)", "infinity"),
        (RATE[0], "exp(-t) + exp(t^(11/10)/1000 - 500)", "infinity"),
        (RATE[0], "exp(1/(1000000*t))", "0"),
        (MEAN[0], "exp(-t^3/1000000)", "-infinity"),
    ],
)
def test_a_prior_that_overtakes_the_likelihood_beyond_a_valley_is_refused(model, prior, end):
    typed = derive.model(model[0], model[1], {"t": model[2]}, prior={"t": prior})
    with pytest.raises(derive.DeriveError, match=f"improper: as t tends to {end},"):
        derive.bayes_factor(typed, TIMES, equal="t")
