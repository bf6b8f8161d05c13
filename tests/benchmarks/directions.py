"""The times in docs/hypotheses.md: python tests/benchmarks/directions.py [MODEL...]

Each is the CPU time of one command with default flags, from start to finish. Fails if one misses its limit.
With `further`, it times questions that have no limit instead.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from speed import MOST_SECONDS, ORDINARY, command, timed, timed_command, write_groups

TEN = "ABCDEFGHIJ"
MOST_FOR_TEN = 5
# The other compiled models, which have one parameter.
SINGLE = {
    "exponential": (("rate",), lambda random, n: random.exponential(4, n)),
    "half_logistic": (("sigma",), lambda random, n: 4 * np.abs(random.logistic(size=n))),
    "half_normal": (("sigma",), lambda random, n: np.abs(random.normal(0, 4, n))),
    "poisson": (("rate",), lambda random, n: random.poisson(6, n)),
    "rayleigh": (("sigma",), lambda random, n: random.rayleigh(4, n)),
}


def order(parameter, labels):
    return ["--hypothesis", " < ".join(f"{parameter}[{label}]" for label in labels)]


def limited(folder, name, parameters, sampler):
    """Each question's words in the table, its command, and its limit."""
    two, ten = write_groups(folder / "two.csv", sampler, (20, 25), 0), folder / "ten.csv"
    random = np.random.default_rng(1)
    ten.write_text("group,value\n" + "".join(f"{g},{x:.6g}\n" for g in TEN for x in sampler(random, 20)))
    yield "`fit`", ["fit", name, two], MOST_SECONDS
    for p in parameters:
        yield f"`--equal {p} --sided`", ["test", name, two, "--equal", p, "--sided"], MOST_SECONDS
        yield (
            f"{p} in order, 10 groups",
            ["test", name, ten, *order(p, TEN), "--methods", "fractional"],
            MOST_FOR_TEN,
        )


def further(folder, name, parameters, sampler):
    two = write_groups(folder / "two.csv", sampler, (20, 25), 0)
    three = write_groups(folder / "three.csv", sampler, (15, 15, 20), 0.2)
    yield "`fit`, 3 censored groups", ["fit", name, three], np.inf
    for p in parameters:
        yield f"{p} in order, 3 censored groups", ["test", name, three, *order(p, "ABC")], np.inf
        for q in set(parameters) - {p}:
            flags = f"--equal {p} --sided --common {q}"
            yield f"`{flags}`", ["test", name, two, *flags.split()], np.inf


def main(wanted):
    models, missed = ORDINARY | SINGLE, []
    print(f"derive --version: {timed(command, '--version', repeats=2)[0]:.1f} s\n")
    print("| model | question | training samples | seconds |\n|---|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sorted(wanted & set(models) or models):
            for words, arguments, limit in (further if "further" in wanted else limited)(
                Path(folder), name, *models[name]
            ):
                seconds, output = timed_command(arguments, MOST_SECONDS)
                result = json.loads(output)
                used = result.get("training", {}).get("used")
                print(f"| {name} | {words} | {f'{used:,}' if used else ''} | {seconds:.1f} |", flush=True)
                is_whole = (
                    arguments[0] == "fit" or "--methods" in arguments or len(result["log_bayes_factor"]) == 3
                )
                missed += [f"{name} {words}"] * (seconds > limit or not is_whole)
    print(f"\nToo slow, or without all three methods: {'; '.join(missed) or 'none'}")
    return bool(missed)


if __name__ == "__main__":
    # An installed package has its bytecode compiled.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.exit(main(set(sys.argv[1:])))
