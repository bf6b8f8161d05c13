"""What users stored with a release still gives its numbers.

`tests/released/` holds model files and generated modules of format 1, and in `answers.json` what that
release made of them. None is ever regenerated.
"""

import importlib.util
import json
import re
from pathlib import Path

import pytest
from scipy.stats import CensoredData

import derive
from derive.runtime import kit

RELEASED = Path(__file__).parents[1] / "released"
ANSWERS = json.loads((RELEASED / "answers.json").read_text())
# Their priors or survival functions are integrals.
COSTLY = {"exponentiated_exponential", "linear", "truncated_half_normal", "von_mises", "sloping_die"}
FORMAT_2_ONLY = {"Arithmetic", "Axis", "only", "value_of"}


def stored(name):
    spec = importlib.util.spec_from_file_location(name, RELEASED / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.bayes_factor


def each(names, slow):
    return [pytest.param(name, marks=[pytest.mark.slow] * (name in slow)) for name in names]


def assert_as_released(result, name):
    for method, logs in result.log_bayes_factor.items():
        assert float(logs[1]) == pytest.approx(ANSWERS[name]["log_bayes_factor"][method], abs=1e-9)


def test_the_stored_modules_use_every_name_that_format_1_has():
    used = {
        name
        for module in ANSWERS
        for name in re.findall(r"\brt\.(\w+)", (RELEASED / f"{module}.py").read_text())
    }
    assert used == set(kit.__all__) - FORMAT_2_ONLY


@pytest.mark.parametrize("name", each(ANSWERS, COSTLY))
def test_a_stored_module_gives_its_numbers(name):
    assert_as_released(stored(name)(ANSWERS[name]["data"], **ANSWERS[name]["options"]), name)


@pytest.mark.parametrize("name", ["geometric_below_half", "half_logistic", "maxwell", "shifted_exponential"])
def test_a_stored_module_gives_them_in_mpmath(name):
    options = ANSWERS[name]["options"] | {"methods": ["fractional"], "digits": 15}
    assert_as_released(stored(name)(ANSWERS[name]["data"], **options), name)


MODELS = sorted(path.stem for path in (RELEASED / "models").iterdir())


@pytest.mark.parametrize("name", each(MODELS, set(MODELS) - {"maxwell", "uniform", "zero_truncated_poisson"}))
def test_a_stored_model_file_gives_its_numbers(name):
    path = RELEASED / "models" / f"{name}.toml"
    assert_as_released(derive.bayes_factor(path, ANSWERS[name]["data"], **ANSWERS[name]["options"]), name)


def test_a_new_kind_of_data_asks_for_a_stored_module_to_be_generated_again():
    groups = [CensoredData([1.0, 2.0, 3.0], left=[0.5]), CensoredData([2.0, 5.0, 4.0], interval=[[1, 2]])]
    with pytest.raises(derive.DeriveError, match="derive generate"):
        stored("half_logistic")(groups, equal="sigma")
