"""The table of docs/accuracy.md: python tests/benchmarks/accuracy.py [DATA_SETS]

float64 is measured against the same question at 20 digits. The test suite ties those to separate answers.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import by_hand
import numpy as np

import derive
from derive.runtime.results.result import METHODS

EQUAL_SIGMA = {"equal": "sigma"}
# model: (question, the printed formula in float64, if a paper prints one)
MODELS = {
    "shifted_exponential": (
        EQUAL_SIGMA,
        lambda x, y: np.log(by_hand.shifted_exponential_fractional(x, y)[1]),
    ),
    "half_logistic": (EQUAL_SIGMA, lambda x, y: printed_half_logistic(x, y)),
    "exponential": ({"equal": "rate"}, lambda x, y: printed_exponential(x, y)),
    "inverse_gaussian": ({"equal": "lam"}, lambda x, y: printed_inverse_gaussian(x, y)),
    "weibull": ({"fix": {"beta": 1}}, lambda x: printed_weibull(x)),
    "normal": (EQUAL_SIGMA, None),
    "lognormal": (EQUAL_SIGMA, None),
    "gamma": ({"equal": "shape"}, None),
    "log_logistic": ({"equal": "scale", "known": {"shape": 2}}, None),
    "pareto": ({"equal": "shape"}, None),
    "rayleigh": (EQUAL_SIGMA, None),
    "half_normal": (EQUAL_SIGMA, None),
    "poisson": ({"equal": "rate"}, None),
}
# region: (sizes, how a standard lognormal sample is changed)
REGIONS = {
    "ordinary": ((8, 12), lambda x: x),
    "n = 6, 15": ((6, 15), lambda x: x),
    "n = 200, 300": ((200, 300), lambda x: x),
    "units 1e100": ((8, 12), lambda x: x * 1e100),
    "wide": ((8, 12), lambda x: x**8),
    "offset 1e9": ((8, 12), lambda x: x + 1e9),
}


def integral(function):
    return by_hand.quad(function, 0, np.inf, **by_hand.ACCURACY)[0]


def fractional(ratio, b):
    return np.log(ratio(1) / ratio(b))


def printed_half_logistic(x, y):
    def marginal(z, b):
        return integral(
            lambda s: (
                np.float64(s) ** (-b * len(z) - 1)
                * np.exp(-b * z.sum() / s)
                * np.prod((1 + np.exp(-z / s)) ** (-2 * b))
            )
        )

    return fractional(
        lambda b: np.float64(marginal(x, b)) * marginal(y, b) / marginal(np.concatenate([x, y]), b),
        2 / (len(x) + len(y)),
    )


def printed_exponential(x, y):
    def marginal(z, b):
        return by_hand.gamma(b * len(z)) / z.sum() ** (b * len(z))

    return fractional(
        lambda b: marginal(x, b) * marginal(y, b) / marginal(np.concatenate([x, y]), b), 2 / (len(x) + len(y))
    )


def printed_inverse_gaussian(x, y):
    def square(z):
        spread, total, centre = (1 / z - 1 / z.mean()).sum(), z.sum(), 1 / z.mean()
        return lambda root: spread + total * (root * root - centre) ** 2

    first, second = square(x), square(y)

    def ratio(b):
        n = len(x) + len(y)
        separate = [
            by_hand.gamma(len(z) * b / 2) * integral(lambda r, z=z, s=s: s(r) ** (-len(z) * b / 2))
            for z, s in ((x, first), (y, second))
        ]
        common = integral(lambda r: integral(lambda t: (first(r) + second(t)) ** (-n * b / 2)))
        return np.prod(separate) / (by_hand.gamma(n * b / 2) * common)

    return fractional(ratio, 4 / (len(x) + len(y)))


def printed_weibull(x):
    n, b = len(x), 2 / len(x)

    def s(b):
        def integrand(beta):
            # Far out, the formula is infinity over infinity where its value is negligible.
            return np.nan_to_num(
                np.float64(beta) ** (b * n - 2) * np.prod(x) ** (b * beta) * np.sum(x**beta) ** (-b * n),
                posinf=0,
            )

        return np.float64(integral(integrand))

    return np.log(np.prod(x) ** (b - 1) * x.sum() ** (n * (1 - b)) * s(1) / s(b))


def measure(task):
    """(error, error over the stated error, whether mpmath was needed, the printed formula's error)."""
    name, region, seed = task
    (question, printed), (sizes, change) = MODELS[name], REGIONS[region]
    random = np.random.default_rng(seed)
    # b n1 = 1 is a removable pole of the 2013 formula, and a divergence in the other two-parameter models.
    sizes = (5, 15) if sizes == (6, 15) and name == "shifted_exponential" else sizes
    data = [change(np.exp(random.normal(size=n))) for n in (sizes[1:] if "fix" in question else sizes)]
    data = [np.round(3 * values) for values in data] if name == "poisson" else data
    # Unless the methods are named, intrinsic factors that fail are left out instead of refused.
    options = question | {"max_training_samples": 4, "methods": METHODS}
    try:
        found, right = (derive.bayes_factor(name, data, digits=digits, **options) for digits in (None, 20))
    except derive.DeriveError:
        return None
    exact = np.array([logs[1] for logs in right.log_bayes_factor.values()])
    errors = np.abs(np.array([logs[1] for logs in found.log_bayes_factor.values()]) - exact).astype(float)
    stated, size = (
        np.array([error[1] for error in found.log_error.values()]),
        np.maximum(1, np.abs(exact.astype(float))),
    )
    with warnings.catch_warnings(action="ignore"):
        theirs = abs(printed(*data) - float(exact[0])) / size[0] if printed else 0.0
    return (
        (errors / size).max(),
        (errors / stated).max(),
        bool(found.redone_data_sets or found.redone_training_samples),
        theirs,
    )


def cell(results, has_printed):
    answered = [result for result in results if result]
    if not answered:
        return "refused"
    error, _, redone, theirs = np.array(answered).T
    printed = "" if not has_printed else " (fails)" if not (theirs < 1).all() else f" ({theirs.max():.0e})"
    return f"{error.max():.0e}{printed}" + f", {redone.mean():.0%} redone" * bool(redone.any())


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 5
    everything = []
    print(f"| model | {' | '.join(REGIONS)} |\n|{'---|' * (len(REGIONS) + 1)}")
    with ProcessPoolExecutor() as pool:
        for name, (_, printed) in MODELS.items():
            rows = [pool.map(measure, [(name, region, seed) for seed in range(count)]) for region in REGIONS]
            rows = [list(row) for row in rows]
            everything += [result for row in rows for result in row]
            print(f"| `{name}` | {' | '.join(cell(row, printed) for row in rows)} |", flush=True)
    _, honesty, redone, _ = np.array([result for result in everything if result]).T
    print(
        f"{len(everything)} data sets, {everything.count(None)} refused, "
        f"{redone.mean():.1%} fell back to mpmath."
    )
    print(f"The error was at most {honesty.max():.2f} of the stated error.")
    sys.exit(int(honesty.max() > 1))
