"""CPU time of a proof, beside that of mpmath to the same digits: python tests/benchmarks/proofs.py"""

from pathlib import Path
from time import process_time

import derive
from derive import proof

DATA = Path(__file__).parents[2] / "derive" / "papers" / "data"
EXAMPLES = [
    ("half_logistic", "insulation.csv", {"equal": "sigma"}, (30, 100)),
    ("weibull", "fluid.csv", {"fix": {"beta": 1}, "groups": ["32kV"]}, (30, 100)),
    ("shifted_exponential", "leukemia.csv", {"equal": "sigma"}, (30,)),
    (
        "inverse_gaussian",
        "bearings.csv",
        {"equal": "lam", "groups": ["I", "II", "V"], "methods": ["fractional"]},
        (30,),
    ),
]


def seconds(function, *arguments, **options):
    start = process_time()
    function(*arguments, **options)
    return process_time() - start


def main():
    print("| model | digits | Arb | mpmath | ratio |\n|---|---|---|---|---|")
    for model, data, question, precisions in EXAMPLES:
        result = derive.bayes_factor(model, DATA / data, **question, prove=True)
        assert not result.proof.unproved
        for digits in precisions:
            arb = seconds(proof.prove, result, result.source.evaluators, result.source.groups, digits)
            mpmath = seconds(derive.bayes_factor, model, DATA / data, **question, digits=digits)
            print(f"| `{model}` | {digits} | {arb:.2f} s | {mpmath:.2f} s | {arb / mpmath:.2f} |", flush=True)


if __name__ == "__main__":
    main()
