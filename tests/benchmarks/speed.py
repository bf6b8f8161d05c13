"""Every figure of docs/performance.md, in one run: python tests/benchmarks/speed.py [SECTION...]"""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
import tracemalloc
import warnings
from pathlib import Path

import by_hand
import numpy as np
from scipy.integrate import IntegrationWarning

import derive

ROOT = Path(__file__).parents[2]
BATCH = 2000
RANDOM = np.random.default_rng(0)
FRACTIONAL = {"methods": ["fractional"]}


def one_by_one(function):
    return lambda *groups: np.array([function(*data) for data in zip(*groups, strict=True)])


# model: (question, a sampler, group sizes, the rival, data sets that the rival is timed on, the least ratio
# wanted)
WORK = {
    "shifted_exponential": (
        {"equal": "sigma"},
        lambda size: 1 + RANDOM.exponential(size=size),
        (10, 20),
        by_hand.shifted_exponential,
        BATCH,
        2,
    ),
    "half_logistic": (
        {"equal": "sigma"},
        lambda size: np.abs(RANDOM.logistic(size=size)),
        (10, 20),
        one_by_one(by_hand.half_logistic),
        30,
        2000,
    ),
    "weibull": (
        {"fix": {"beta": 1}, **FRACTIONAL},
        lambda size: RANDOM.weibull(1.3, size),
        (20,),
        one_by_one(by_hand.weibull),
        300,
        50,
    ),
    "inverse_gaussian": (
        {"equal": "mu", "common": ["lam"], **FRACTIONAL},
        lambda size: RANDOM.wald(10, 30, size),
        (10, 10, 10),
        one_by_one(by_hand.inverse_gaussian_means),
        1,
        5000,
    ),
}


def timed(function, *arguments, repeats=1, **options):
    """The shortest time of a few, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), result


def command(*arguments, **options):
    subprocess.run(
        [sys.executable, "-m", "derive", *map(str, arguments)], capture_output=True, check=True, **options
    )


def ratios():
    print("| work | by hand | derive | ratio | with one thread | wanted | largest difference in log B |")
    for name, (question, sampler, sizes, rival, count, wanted) in WORK.items():
        groups = [sampler((BATCH, n)) for n in sizes]
        ours, result = timed(derive.bayes_factor, name, groups, repeats=5, **question)
        alone, _ = timed(derive.bayes_factor, name, groups, repeats=3, threads=1, **question)
        theirs, right = timed(rival, *(group[:count] for group in groups), repeats=1 if count == 1 else 3)
        difference = np.abs(
            np.stack([logs[:count, 1] for logs in result.log_bayes_factor.values()], 1) - right
        ).max()
        if not difference < 1e-8:
            sys.exit(f"{name}: the two sides differ by {difference:.1e}")
        theirs, ours, alone = theirs / count * 1e6, ours / BATCH * 1e6, alone / BATCH * 1e6
        print(
            f"| {name} | {theirs:,.0f} us | {ours:,.0f} us | {theirs / ours:,.1f} | "
            f"{theirs / alone:,.1f} | {wanted:,} | {difference:.0e} |"
        )


def scalar_rival():
    question, sampler, sizes, *_ = WORK["half_logistic"]
    groups = [sampler((BATCH, n)) for n in sizes]
    ours = timed(derive.bayes_factor, "half_logistic", groups, repeats=5, **question)[0] / BATCH
    rival = one_by_one(lambda x, y: by_hand.half_logistic(x, y, scalar_pairs=True))
    theirs = timed(rival, *(group[:30] for group in groups), repeats=3)[0] / 30
    print(f"half_logistic, scalar integrand for pairs: {theirs * 1e6:,.0f} us, ratio {theirs / ours:,.0f}")


def latency():
    for name, (question, sampler, sizes, *_) in WORK.items():
        seconds, _ = timed(derive.bayes_factor, name, [sampler(n) for n in sizes], repeats=5, **question)
        print(f"one data set, {name}: {seconds * 1e3:.1f} ms")
    data = ROOT / "derive" / "papers" / "data" / "insulation.csv"
    print(
        "derive test, start to finish: "
        f"{timed(command, 'test', 'half_logistic', data, '--equal', 'sigma', repeats=5)[0]:.2f} s"
    )
    for digits in (30, 100):
        seconds, _ = timed(derive.bayes_factor, "half_logistic", data, equal="sigma", digits=digits)
        print(f"half_logistic, n = (6, 6), three methods, {digits} digits: {seconds:.1f} s")


def growth():
    def seconds(name, batch, groups, n):
        data = [np.abs(RANDOM.logistic(size=(batch, n))) for _ in range(groups)]
        return timed(derive.bayes_factor, name, data, equal="sigma", repeats=2, threads=1, **FRACTIONAL)[0]

    for name in ("half_logistic", "shifted_exponential"):
        base = seconds(name, 200, 3, 100)
        n, groups, batch = (
            seconds(name, *shape) / base for shape in ((200, 3, 1000), (200, 30, 100), (2000, 3, 100))
        )
        print(
            f"{name}, from {base * 1e3:.0f} ms: 10 times n takes {n:.1f} times as "
            f"long, K {groups:.1f}, the batch {batch:.1f}"
        )
    groups = [RANDOM.exponential(1 + i % 3, 10) for i in range(15)]
    print(
        "15 groups, all groupings: "
        f"{timed(derive.bayes_factor, 'exponential', groups, partitions='rate', repeats=2)[0]:.1f} s"
    )


def memory():
    cases = [
        (name, [sampler((20_000, n)) for n in sizes], question)
        for name, (question, sampler, sizes, *_) in WORK.items()
    ]
    cases += [(name, [WORK[name][1](10**6) for _ in range(2)], {"equal": "sigma"}) for name in list(WORK)[:2]]
    cases += [
        ("shifted_exponential", [WORK["shifted_exponential"][1](80) for _ in range(2)], {"equal": "sigma"})
    ]
    for name, groups, question in cases:
        tracemalloc.start()
        seconds, result = timed(derive.bayes_factor, name, groups, **question)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{name}, groups of shape {groups[0].shape}, {result.training.used:,} "
            f"training samples: {peak:.0f} MB, {seconds:.1f} s"
        )


def first_answer():
    """From a model file that has never been seen to its first Bayes factor, in a new process."""
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted((ROOT / "tests" / "models").glob("*.toml")):
            text, data = path.read_text(), Path(folder) / "data.csv"
            values = (
                [1, 3, 2, 5, 4, 2, 7, 3, 6, 4]
                if "discrete" in text
                else [0.21, 0.55, 0.34, 0.8, 0.47, 0.62, 0.9, 0.71, 0.15, 0.85]
            )
            data.write_text(
                "group,value\n" + "".join(f"{i // 5},{value}\n" for i, value in enumerate(values))
            )
            tested = next(iter(tomllib.loads(text)["parameters"]))
            arguments = ("test", path, data, "--equal", tested, "--methods", "fractional")
            times[path.stem], _ = timed(command, *arguments, env=os.environ | {"DERIVE_CACHE_DIR": folder})
    slowest = max(times, key=times.get)
    print(
        f"first answer, {len(times)} model files: median {statistics.median(times.values()):.1f} "
        f"s, slowest {times[slowest]:.1f} s ({slowest})"
    )


def papers():
    print(f"derive verify: {timed(command, 'verify')[0]:.0f} s")
    print(f"derive verify --simulations: {timed(command, 'verify', '--simulations')[0]:.0f} s")


if __name__ == "__main__":
    # An installed package has its bytecode compiled.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    warnings.simplefilter("ignore", IntegrationWarning)
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, NumPy {np.__version__}"
    )
    for section in (ratios, scalar_rival, latency, growth, memory, first_answer, papers):
        if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            section()
