"""Negating, shifting or rescaling the observation, in the model and the data alike, changes nothing."""

import numpy as np
import pytest

import derive

# The density in {x}, the start of the support, the ranges, the parameter tested, and the training size.
MODELS = {
    # A positive observation can be met exactly by mu, and a negative one cannot.
    "spread_with_mean": (
        "exp(-({x} - mu)^2/(2*c^2*mu^2))/(sqrt(2*pi)*c*mu)",
        None,
        {"mu": "mu > 0", "c": "c > 0"},
        "c",
        4,
    ),
    # Only an observation between 5 and 6 can.
    "bounded_mean": (
        "exp(-({x} - mu)^2/(2*s^2))/(sqrt(2*pi)*s)",
        None,
        {"mu": "5 < mu < 6", "s": "s > 0"},
        "s",
        4,
    ),
    "rate": ("r*exp(-r*{x})", 0, {"r": "r > 0"}, "r", 2),
}
DATA = [np.array([5.3, 4.1, 6.9, 5.8, 3.7, 5.1]), np.array([5.5, 8.2, 2.6, 7.4, 4.4, 9.1])]
# The new observation is slope * x + shift.
CHANGES = [(-1, 0), (1, -1000), (1000, 0), (-4, 30)]


def answer(tmp_path, name, slope, shift):
    density, start, ranges, tested, _ = MODELS[name]
    support = "real" if start is None else f"y {'>' if slope > 0 else '<'} {slope * start + shift}"
    lines = [
        f'density = "({density.format(x=f"((y - ({shift}))/({slope}))")})/{abs(slope)}"',
        f'support = "{support}"',
    ]
    path = tmp_path / f"{name}.toml"
    path.write_text("\n".join([*lines, "[parameters]", *(f'{p} = "{text}"' for p, text in ranges.items())]))
    result = derive.bayes_factor(
        path, [slope * x + shift for x in DATA], equal=tested, methods=["fractional"]
    )
    return result.training.size, result.log_bayes_factor["fractional"][1]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        pytest.param(name, change, marks=[pytest.mark.slow] * (name != "rate" and change != CHANGES[0]))
        for name in MODELS
        for change in CHANGES
    ],
)
def test_a_change_of_units_changes_no_size_and_no_bayes_factor(tmp_path, name, change):
    (size, factor), (changed_size, changed_factor) = (
        answer(tmp_path, name, *each) for each in ((1, 0), change)
    )
    assert size == changed_size == MODELS[name][-1]
    assert changed_factor == pytest.approx(factor, abs=1e-8)
