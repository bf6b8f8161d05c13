"""From the text of a model file to a Model."""

import difflib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.models.definition import Model, Parameter
from derive.models.files import ModelFile, ModelName, find_model, parse_toml
from derive.models.parser import WHOLE_LINE, Range, names_in, parse_expression, parse_range
from derive.runtime.base.errors import DeriveError
from derive.runtime.quadrature.expectation import LONGEST_FINITE_SUPPORT

MOST_PARAMETERS = 3
_KEYS = {
    "title": (str, "text in quotes"),
    "density": (str, "a formula in quotes"),
    "support": (str, 'a range in quotes, such as "x > 0"'),
    "survival": (str, "a formula in quotes"),
    "discrete": (bool, "true or false"),
    "parameters": (dict, "a table, headed [parameters]"),
    "prior": (dict, "a table, headed [prior]"),
}


def load_model(model: ModelName, prior: Mapping[str, str | float] | None = None) -> Model:
    return read_model(find_model(model, prior))


def read_model(file: ModelFile) -> Model:
    table = parse_toml(file.text, file.origin)
    with _within(file.origin):
        _check_keys(table)
        parameters = tuple(
            _parameter(name, text, table["parameters"]) for name, text in table["parameters"].items()
        )
        names = {parameter.name: parameter.symbol for parameter in parameters}
        discrete = table.get("discrete", False) or table["support"].strip().lower() == "integers"
        x, support = _support(table, names, discrete)
        for parameter in parameters:
            _check_implied(parameter, table["parameters"][parameter.name], names, support)
        formulas = {}
        for key in ("density", "survival"):
            with _within(key):
                formulas[key] = parse_expression(table[key], {x.name: x, **names}) if key in table else None
        model = Model(
            name=file.name,
            title=table.get("title", file.name),
            x=x,
            density=formulas["density"],
            support=support,
            parameters=parameters,
            discrete=discrete,
            survival=formulas["survival"],
            prior=_prior(table.get("prior", {}) | dict(file.prior), names),
        )
        for symbol in model.symbols:
            if not model.density.has(symbol) and not model.moves_edge(symbol):
                raise DeriveError(f"{symbol} is in neither the density nor the support. Use it or remove it.")
        return model


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except DeriveError as error:
        raise DeriveError(f"{place}: {error}") from None


def _check_keys(table: Mapping[str, Any]) -> None:
    for key, value in table.items():
        if key not in _KEYS:
            close = difflib.get_close_matches(key.lower(), _KEYS, 1)
            hint = f"Did you mean {close[0]}?" if close else f"The keys are: {', '.join(_KEYS)}."
            raise DeriveError(f"the key {key!r} is unknown. {hint}")
        if not isinstance(value, _KEYS[key][0]):
            raise DeriveError(f"{key} must be {_KEYS[key][1]}.")
    misplaced = [key for key in table.get("parameters", {}) if key in _KEYS and key not in table]
    for key in misplaced:
        if key not in names_in(str(table["parameters"][key])) and table["parameters"][key] != "real":
            raise DeriveError(f"{key} stands below [parameters]. Move it above that line.")
    for key in ("density", "support", "parameters"):
        if not table.get(key):
            raise DeriveError(f"{key} is missing. Add it as {_KEYS[key][1]}.")
    if len(table["parameters"]) > MOST_PARAMETERS:
        raise DeriveError(
            f"there are {len(table['parameters'])} parameters, and the limit is {MOST_PARAMETERS}. "
            "Write the known ones into the density as numbers."
        )


def _parameter(name: str, text: object, declared: Mapping[str, Any]) -> Parameter:
    with _within(f"parameter {name!r}"):
        if not name.isidentifier():
            raise DeriveError("a name is made of letters, digits and underscores, and starts with a letter.")
        if not isinstance(text, str):
            raise DeriveError(f'give its range in quotes, such as "{name} > 0" or "real".')
        if text.strip().lower() == "integers":
            raise DeriveError("a parameter is continuous. Write a whole one into the density as a number.")
        others = [other for other in names_in(text) if other not in (name, "real", "Real", "REAL")]
        if set(others) - set(declared):
            raise _not_numbers(name, others[0])
        found = parse_range(text, name, {word: sp.Symbol(word, real=True) for word in (name, *others)})
        # An end that is another parameter must follow from the support, which then enforces it.
        if found.lower.free_symbols:
            found = replace(found, lower=-sp.oo, includes_lower=False)
        if found.upper.free_symbols:
            found = replace(found, upper=sp.oo, includes_upper=False)
    return Parameter(_symbol(name, found), found)


def _check_implied(parameter: Parameter, text: str, names: Mapping[str, sp.Symbol], support: Range) -> None:
    """A range such as "b > a" is allowed where it only says that the support is not empty."""
    if not set(names_in(text)) & set(names) - {parameter.name}:
        return
    with _within(f"parameter {parameter.name!r}"):
        typed = parse_range(text, parameter.name, names)
        for end, gap in (
            (typed.lower, parameter.symbol - typed.lower),
            (typed.upper, typed.upper - parameter.symbol),
        ):
            ratio = sp.cancel((support.upper - support.lower) / gap) if end.free_symbols else sp.S.One
            if not (ratio.is_number and ratio.is_positive):
                raise _not_numbers(parameter.name, min(map(str, end.free_symbols)))


def _not_numbers(name: str, other: str) -> DeriveError:
    return DeriveError(
        f'its range mentions {other!r}. The ends must be numbers, as in "{name} > 0"; '
        "if one parameter bounds another, use their difference as a parameter."
    )


def _symbol(name: str, bounds: Range) -> sp.Symbol:
    if bounds.lower.is_extended_nonnegative:
        return sp.Symbol(name, positive=True)
    return (
        sp.Symbol(name, negative=True) if bounds.upper.is_extended_nonpositive else sp.Symbol(name, real=True)
    )


def _support(
    table: Mapping[str, Any], names: Mapping[str, sp.Symbol], discrete: bool
) -> tuple[sp.Symbol, Range]:
    text = table["support"]
    whole_line = text.strip().lower() in WHOLE_LINE
    free = [name for name in names_in(table["density"] if whole_line else text) if name not in names]
    variable = free[0] if len(free) == 1 else "x"
    with _within("support"):
        if variable in names:
            raise DeriveError('x is a parameter, so the observation needs another name, as in "t > 0".')
        found = parse_range(text, variable, {variable: sp.Symbol(variable, real=True), **names})
        if discrete:
            found = _integers(found)
    if discrete and 0 in (found.lower, found.upper):
        return sp.Symbol(variable, **{"nonnegative" if found.lower == 0 else "nonpositive": True}), found
    return _symbol(variable, found), found


def _integers(bounds: Range) -> Range:
    """The first and last integers of a discrete support."""
    if not (bounds.lower.is_number and bounds.upper.is_number):
        raise DeriveError('a discrete support needs numbers as its ends, as in "x >= 0".')
    lower = sp.ceiling(bounds.lower) if bounds.includes_lower else sp.floor(bounds.lower) + 1
    upper = sp.floor(bounds.upper) if bounds.includes_upper else sp.ceiling(bounds.upper) - 1
    if upper <= lower or ((upper - lower).is_finite and upper - lower > LONGEST_FINITE_SUPPORT):
        raise DeriveError(
            f"a finite discrete support must hold from 2 to {LONGEST_FINITE_SUPPORT:,} integers."
        )
    return Range(lower, upper, bool(lower.is_finite), bool(upper.is_finite or lower.is_finite))


def _prior(table: Mapping[str, Any], names: Mapping[str, sp.Symbol]) -> dict[str, sp.Expr]:
    factors = {}
    for name, text in table.items():
        with _within(f"prior for {name!r}"):
            if name not in names:
                raise DeriveError(f"there is no such parameter. Use one of: {', '.join(names)}.")
            if isinstance(text, bool) or not isinstance(text, str | int | float):
                raise DeriveError(f'give a formula in quotes, such as "1/{name}".')
            factors[name] = parse_expression(str(text), names)
    return factors
