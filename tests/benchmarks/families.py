"""SciPy's distributions, typed in as a user would: python tests/benchmarks/families.py [NAME...]

Each is asked whether two groups of 12 share its shape, or its scale if it has none, by the fractional method.
That is a command of its own with an empty cache, and its CPU time is noted, start-up and all. The density
is checked against SciPy's, and the answer against plain sums. Results are kept in build/families: a run does
the named families again, or else those that have no result yet. Delete that folder to start afresh. It
needs Unix.
"""

import compileall
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from plain_families import families

import derive

RESULTS = Path(__file__).parents[2] / "build" / "families"
# Seconds of CPU time.
PATIENCE = int(os.environ.get("PATIENCE", 30))
# Commands as quick as this decide the median. They are run twice, since other work only adds to a time.
REPEATED_BELOW = 4.5


def model_text(family):
    density, support = family.density, family.support
    if family.discrete:
        density, support = (re.sub(r"\bz\b", "x", text) for text in (density, support))
    else:
        density = "(" + re.sub(r"\bz\b", "(x/s)", density) + ")/s"
        sides = re.split(r" ([<>]=?) ", support)
        words = {"z": "x", "0": "0", "real": "real", "<": "<", ">": ">"}
        support = " ".join(words.get(side, f"({side})*s") for side in sides)
    lines = [f'density = "{density}"', f'support = "{support}"', f"discrete = {str(family.discrete).lower()}"]
    lines += ["[parameters]", *[f'c = "{family.range}"'] * bool(family.value)]
    return "\n".join(lines + ['s = "s > 0"'] * (not family.discrete)) + "\n"


def ask(family):
    """The command's exit status, its output and its CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        return ask_in(Path(folder), family)


def ask_in(folder, family):
    (folder / f"{family.name}.toml").write_text(model_text(family), "utf-8")
    rows = [f"{label},{float(x)!r}" for label, group in zip("AB", family.groups, strict=True) for x in group]
    (folder / "data.csv").write_text("\n".join(["group,value", *rows]), "utf-8")
    command = ["test", f"{family.name}.toml", "data.csv", "--equal", family.tested]
    before = os.times()
    done = subprocess.run(
        [sys.executable, "-m", "derive", *command, "--methods", "fractional", "--format", "json"],
        cwd=folder,
        env={**os.environ, "DERIVE_CACHE_DIR": str(folder)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE)),
        capture_output=True,
        text=True,
        check=False,
    )
    status, seconds = done.returncode, sum(os.times()[2:4]) - sum(before[2:4])
    return (
        status,
        f"no answer in {PATIENCE} s" if status < 0 else done.stderr if status else done.stdout,
        seconds,
    )


def judge(family):
    x, law = family.groups[0], family.law()
    z = x if family.discrete else x / 1.3
    with np.errstate(all="ignore"):
        typed = family.log_density(z, float(family.value or 0))
    if not np.allclose(typed, law.logpmf(z) if family.discrete else law.logpdf(z), rtol=1e-9, atol=1e-9):
        return {"verdict": "mistyped", "seconds": 0.0, "detail": "the density is not SciPy's"}
    status, output, seconds = ask(family)
    if seconds < REPEATED_BELOW:
        seconds = min(seconds, ask(family)[2])
    if status:
        improper = status == 2 and "is improper" in output
        verdict = (
            "refused" if not improper else "improper" if family.is_improper() else "improper, unconfirmed"
        )
        return {"verdict": verdict, "seconds": seconds, "detail": " ".join(output.split())}
    result = json.loads(output)
    found, b = result["log_bayes_factor"]["fractional"][1], np.ravel(result["fraction"])[0]
    (plain, error), stated = family.answer(b), result["log_error"]["fractional"][1]
    if not abs(found - plain) < 1e-6 + 5 * error:
        # Two coarse grids can agree by chance. Finer ones have the last word.
        plain, error = family.answer(b, finer=3)
    is_near = abs(found - plain) < 1e-6 + 5 * error
    verdict = "unconfirmed" if not error < 1e-2 else "right" if is_near else "wrong"
    detail = f"b = {b:.3f}, log B = {found:.8f} to {stated:.0e}; sums {plain - found:+.0e} to {error:.0e}"
    return {"verdict": verdict, "seconds": seconds, "detail": detail}


def main(names):
    everything = families()
    # As an installation does.
    compileall.compile_dir(Path(derive.__file__).parent, quiet=1)
    RESULTS.mkdir(parents=True, exist_ok=True)
    # In a shuffled order, so that a run that is cut short has a fair sample.
    shuffled = np.random.default_rng(0).permutation(list(everything)).tolist()
    for name in names or [name for name in shuffled if not (RESULTS / f"{name}.json").exists()]:
        (RESULTS / f"{name}.json").write_text(json.dumps(judge(everything[name])), "utf-8")
    results = {path.stem: json.loads(path.read_text("utf-8")) for path in sorted(RESULTS.glob("*.json"))}
    for name in names or results:
        print("{:20}{verdict:12} {seconds:5.1f} s  {detail:.300}".format(name, **results[name]))
    verdicts = Counter(result["verdict"] for result in results.values())
    print(
        f"{len(results)} of {len(everything)} run:", ", ".join(f"{n} {v}" for v, n in verdicts.most_common())
    )
    # A family with no answer counts as slower than any.
    seconds = [np.inf if r["verdict"] == "refused" else r["seconds"] for r in results.values()]
    median, ninth = np.quantile(seconds, [0.5, 0.9], method="inverted_cdf")
    print(f"First answer: median {median:.1f} s of CPU, nine in ten within {ninth:.1f} s")
    return bool(verdicts["wrong"] or verdicts["mistyped"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
