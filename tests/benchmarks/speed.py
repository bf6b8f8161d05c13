"""Every figure of docs/performance.md: python tests/benchmarks/speed.py [SECTION...] [MODEL...]

Times are CPU times, of this process and those that it starts. Models narrow the section `ordinary`.
"""

import compileall
import json
import os
import platform
import resource
import statistics
import subprocess
import sys
import tempfile
import tomllib
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import by_hand
import numpy as np
from scipy.integrate import IntegrationWarning

import derive

ROOT = Path(__file__).parents[2]
BATCH = 2000
RANDOM = np.random.default_rng(0)
FRACTIONAL = {"methods": ["fractional"]}
MOST_SECONDS, MOST_RUNS = 3, 5

# model: (its parameters, a sampler)
ORDINARY = {
    "gamma": (("shape", "scale"), lambda random, n: random.gamma(2.5, 4, n)),
    "inverse_gaussian": (("mu", "lam"), lambda random, n: random.wald(10, 30, n)),
    "log_logistic": (("shape", "scale"), lambda random, n: 10 * np.exp(random.logistic(size=n) / 3)),
    "lognormal": (("mu", "sigma"), lambda random, n: random.lognormal(2, 0.5, n)),
    "normal": (("mu", "sigma"), lambda random, n: random.normal(10, 2, n)),
    "pareto": (("shape", "threshold"), lambda random, n: 5 * (1 + random.pareto(2.5, n))),
    "shifted_exponential": (("mu", "sigma"), lambda random, n: 5 + random.exponential(4, n)),
    "weibull": (("alpha", "beta"), lambda random, n: 10 * random.weibull(1.8, n)),
}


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
        2.5,
    ),
    "half_logistic": (
        {"equal": "sigma"},
        lambda size: np.abs(RANDOM.logistic(size=size)),
        (10, 20),
        one_by_one(partial(by_hand.half_logistic, scalar_pairs=True)),
        30,
        600,
    ),
    "weibull": (
        {"fix": {"beta": 1}, **FRACTIONAL},
        lambda size: RANDOM.weibull(1.3, size),
        (20,),
        one_by_one(by_hand.weibull),
        300,
        120,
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


def cpu_time():
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(function, *arguments, repeats=1, **options):
    """The shortest time of a few, and the result."""
    times = []
    for _ in range(repeats):
        start = cpu_time()
        result = function(*arguments, **options)
        times.append(cpu_time() - start)
    return min(times), result


def command(*arguments, **options):
    run = [sys.executable, "-m", "derive", *map(str, arguments)]
    return subprocess.run(run, capture_output=True, check=True, **options).stdout


def timed_command(arguments, limit):
    """The shortest time, and the JSON. A shared host can double a time, so a slow command is run again."""
    seconds = np.inf
    for _ in range(MOST_RUNS):
        own, output = timed(command, *arguments, "--format", "json")
        if (seconds := min(seconds, own)) <= limit:
            break
    return seconds, output


def write_groups(path, sampler, sizes, censored_share):
    """Six digits of each value. A censored unit was last seen at 60 to 100% of its life."""
    random, lines = np.random.default_rng(1), ["group,value"]
    for label, n in zip("ABC", sizes, strict=False):
        x, k = sampler(random, n), round(n * censored_share)
        lines += [f"{label},{value:.6g}" for value in x[k:]]
        lines += [f"{label},{value:.6g}+" for value in x[:k] * random.uniform(0.6, 1, k)]
    path.write_text("\n".join(lines))
    return path


def ordinary_questions(folder):
    """Each question's model, its words in the table, and its command."""
    for name, (parameters, sampler) in ORDINARY.items():
        two = write_groups(folder / f"{name}2.csv", sampler, (20, 25), 0)
        three = write_groups(folder / f"{name}3.csv", sampler, (15, 15, 20), 0.2)
        for p, q in (parameters, parameters[::-1]):
            for data, flags in ((two, f"--equal {p}"), (three, f"--partitions {p} --common {q}")):
                yield name, f"{name} {flags}", ["test", name, data, *flags.split()]
    fleet, data = folder / "fleet.csv", ROOT / "tests" / "data"
    fleet.write_text("hours\n40\n210\n900\n2600\n7000\n" + "+\n".join(map(str, range(4, 20_001, 4))) + "+")
    for path, rest in (
        (fleet, "weibull lognormal"),
        (data / "gamma_defect.csv", "weibull gamma --event state=F --count qty"),
        (data / "gamma_tight.csv", "gamma lognormal"),
    ):
        yield "compare", f"compare {path.name} {' '.join(rest.split()[:2])}", ["compare", path, *rest.split()]


def ordinary():
    """With default flags, from start to finish. Fails if a question is too slow or lacks a method."""
    # As an install does. A checkout may be run with no bytecode kept, which adds 0.4 s.
    for folder in ("derive", "generated"):
        compileall.compile_dir(ROOT / folder, quiet=1)
    wanted, missed = {*ORDINARY, "compare"} & set(sys.argv), []
    print(f"derive --version: {timed(command, '--version', repeats=2)[0]:.1f} s\n")
    print("| question | training samples | seconds | strategies |\n|---|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, words, arguments in ordinary_questions(Path(folder)):
            if wanted and name not in wanted:
                continue
            seconds, output = timed_command(arguments, MOST_SECONDS)
            result = json.loads(output)
            used = ", ".join(sorted({way for ways in result["strategies"].values() for way in ways}))
            print(f"| `{words}` | {result['training']['used']:,} | {seconds:.1f} | {used} |", flush=True)
            missed += [words] * (seconds > MOST_SECONDS or len(result["log_bayes_factor"]) < 3)
    print(f"\nOver {MOST_SECONDS} s, or without all three methods: {'; '.join(missed) or 'none'}")
    return bool(missed)


def ratios():
    print("| work | by hand | derive | ratio | wanted | largest difference in log B |")
    for name, (question, sampler, sizes, rival, count, wanted) in WORK.items():
        groups = [sampler((BATCH, n)) for n in sizes]
        ours, result = timed(derive.bayes_factor, name, groups, repeats=3, threads=1, **question)
        theirs, right = timed(rival, *(group[:count] for group in groups), repeats=1 if count == 1 else 2)
        difference = np.abs(
            np.stack([logs[:count, 1] for logs in result.log_bayes_factor.values()], 1) - right
        ).max()
        if not difference < 1e-8:
            sys.exit(f"{name}: the two sides differ by {difference:.1e}")
        theirs, ours = theirs / count * 1e6, ours / BATCH * 1e6
        print(
            f"| {name} | {theirs:,.0f} us | {ours:,.0f} us | {theirs / ours:,.1f} | {wanted:,} | "
            f"{difference:.0e} |",
            flush=True,
        )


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
    sections = (ordinary, ratios, latency, growth, memory, first_answer, papers)
    chosen = [section for section in sections if section.__name__ in sys.argv[1:]] or sections
    failures = [section() for section in chosen]
    sys.exit(any(failures))
