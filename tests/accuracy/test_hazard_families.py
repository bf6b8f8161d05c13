"""Families with a density k h(x; c) exp(-k H(x; c)), whose tails in c cancel, underflow or overflow.

Under the prior 1/(c k) a group's marginal over k is a gamma integral, which leaves one over u = log c.
"""

from itertools import combinations, product

import numpy as np
import pytest
from oracle import real
from scipy.special import exprel, logsumexp

import derive

PRIOR = '[parameters]\nc = "c > 0"\nk = "k > 0"\n[prior]\nc = "1/c"\nk = "1/k"\n'
# Nodes in u, out to where a tail like 1/u^2 has died, and dense where the data have their say.
U, LOG_WEIGHT = real(np.arange(-6, 8, 0.25))
FAR = np.geomspace(np.sinh(18), 1e16, 2001)
STEP = np.log(FAR[1] / FAR[0])
U = np.concatenate([U, -np.sqrt(FAR[1:] * FAR[:-1])])
LOG_WEIGHT = np.concatenate([LOG_WEIGHT, np.log(np.sqrt(FAR[1:] * FAR[:-1]) * STEP)])
C = np.exp(np.minimum(U, 12))


def chen(x):
    """(log h, log H) at each node."""
    power = np.exp(np.minimum(C * np.log(x), 25))
    return U + (C - 1) * np.log(x) + power, C * np.log(x) + power + np.log(exprel(-power))


def burr(x):
    y = C * np.log(x)
    return U - np.log(x) - np.logaddexp(0, -y), np.where(
        y < -40, y, np.log(np.logaddexp(0, np.maximum(y, -40)))
    )


def kumaraswamy(x):
    y = -C * np.log(x)
    log_share = np.log(exprel(-y))
    rest = np.where(y < 1, U + np.log(-np.log(x)) + log_share, np.log1p(-np.exp(-np.clip(y, 1, 40))))
    return -y - np.log(-x * np.log(x)) - log_share, np.where(y > 40, -y, np.log(-rest))


FAMILIES = {
    "chen": (
        chen,
        "k*c*x^(c - 1)*exp(x^c + k*(1 - exp(x^c)))",
        "x > 0",
        [[0.16, 0.24, 0.9], [0.45, 1.2, 0.7]],
    ),
    "burr": (burr, "c*k*x^(c - 1)/(1 + x^c)^(k + 1)", "x > 0", [[0.3, 1.6, 2.4], [0.45, 1.2, 0.7]]),
    "kumaraswamy": (
        kumaraswamy,
        "c*k*x^(c - 1)*(1 - x^c)^(k - 1)",
        "0 < x < 1",
        [[0.21, 0.55, 0.34], [0.62, 0.9, 0.58]],
    ),
}


def log_ratio(terms, groups, b=1.0):
    """log(m2/m1), for c separate against c common."""
    logs = []
    for group in groups:
        log_h, log_big_h = np.array([terms(x) for x in group]).swapaxes(0, 1)
        logs.append(np.where(U < 12, b * log_h.sum(0) - b * len(group) * logsumexp(log_big_h, 0), -np.inf))
    return sum(logsumexp(log + LOG_WEIGHT) for log in logs) - logsumexp(sum(logs) + LOG_WEIGHT)


@pytest.mark.parametrize("name", FAMILIES)
def test_all_three_methods(name, tmp_path):
    terms, density, support, data = FAMILIES[name]
    path = tmp_path / f"{name}.toml"
    path.write_text(f'density = "{density}"\nsupport = "{support}"\n{PRIOR}')
    result = derive.bayes_factor(path, data, equal="c")
    samples = list(product(*(combinations(group, 2) for group in data)))
    # As c grows, Burr's tends to a Pareto density above 1, so a pair above 1 does not bound c.
    proper = [sample for sample in samples if name != "burr" or max(map(min, sample)) < 1]
    ratios, whole = np.exp([-log_ratio(terms, sample) for sample in proper]), log_ratio(terms, data)
    right = [
        whole - log_ratio(terms, data, 4 / 6),
        whole + np.log(ratios.mean()),
        whole + np.log(np.median(ratios)),
    ]
    assert [logs[1] for logs in result.log_bayes_factor.values()] == pytest.approx(right, abs=1e-9)
    assert result.training.improper == len(samples) - len(proper)
