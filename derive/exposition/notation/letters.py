"""Which letter stands for what. A model's own names come first, and the exposition's give way to them."""

import re
import unicodedata
from collections.abc import Sequence
from string import Template, ascii_letters
from typing import Any

import sympy as sp

from derive.escaping import GREEK, greek_name
from derive.exposition.notation.blocks import Math
from derive.exposition.notation.operators import Letter
from derive.models.definition import Model

# A role is named after the letter that it usually has.
_ROLES = "bnkijfLSmHBRNgQyczt"
_STATISTICS = "TPUVWACDFGJMXYZ"
# These would be read as a constant or a special function.
_NOT_AS_GREEK = {"pi", "Gamma", "Phi"}


class Letters:
    def __init__(self, model: Model) -> None:
        own = (*model.symbols, model.x)
        self.names = {symbol.name for symbol in own}
        self._taken = self.names | {part for name in self.names for part in re.split(r"[_\d]+", name)}
        self._spellings: dict[sp.Symbol, tuple[Math, str]] = {}
        self._stems: dict[sp.Symbol, tuple[str, str]] = {}
        self.indices: dict[sp.Symbol, frozenset[str]] = {}
        for symbol in own:
            typeset = _typeset_name(symbol.name)
            if typeset in self._stems.values():
                typeset = (_as_word(symbol.name) + "'" * len(self._stems), "")
            self._stems[symbol] = typeset
            self._spellings[symbol] = (Math(symbol.name, _scripted(*typeset)), symbol.name)
        self._x = model.x
        self.roles = {role: role for role in _ROLES if role not in self._taken}
        self._taken |= set(_ROLES)
        self.roles |= {
            role: self._spare(role.swapcase() + "uvwqrsah") for role in _ROLES if role not in self.roles
        }
        self.b, self.k, self.i, self.j = (self.plain(role, positive=True) for role in "bkij")

    def _spare(self, preferred: str) -> str:
        letter = next(
            (c for c in preferred + ascii_letters if c not in self._taken and c not in "deloIEKO"), ""
        )
        letter = letter or f"T{len(self._taken)}"
        self._taken.add(letter)
        return letter

    def new_statistic(self) -> str:
        """A role for a statistic that has no customary letter."""
        letter = self._spare(_STATISTICS)
        self.roles[f"statistic {letter}"] = letter
        return f"statistic {letter}"

    def spelling(self, symbol: sp.Symbol) -> Math:
        return self._spellings[symbol][0]

    def code(self, symbol: sp.Symbol) -> str:
        return self._spellings[symbol][1]

    def math(self, text: str, latex: str | None = None) -> Math:
        """Mathematics that is the same for every model, with $b for whichever letter has the role b."""
        x = self.spelling(self._x)
        return Math(
            Template(text).substitute(self.roles, x=x.text),
            Template(text if latex is None else latex).substitute(self.roles, x=f"{{{x.latex}}}"),
        )

    def label(self, text: str, latex: str) -> Letter:
        """A name for the left of an equation, or for a function."""
        math = self.math(text, latex)
        return self._register(math, math.text, (), {})

    def plain(self, role: str, indices: Sequence[str] = (), **assumptions: Any) -> Letter:
        letter = self.roles[role]
        return self._indexed(letter, (letter, ""), indices, assumptions)

    def indexed(self, symbol: sp.Symbol, indices: Sequence[str]) -> sp.Symbol:
        """One of the model's own symbols, for a group or for an observation."""
        return (
            self._indexed(symbol.name, self._stems[symbol], indices, symbol.assumptions0)
            if indices
            else symbol
        )

    def mean(self, indices: Sequence[str]) -> Letter:
        stem, subscript = self._stems[self._x]
        name = self._unused(f"{self._x.name}bar")
        return self._indexed(name, (f"\\bar{{{stem}}}", subscript), indices, self._x.assumptions0)

    def observations(self, indices: Sequence[str], count: int) -> list[sp.Symbol]:
        """A few values of one group, in increasing order. A lone one needs no rank, unless x_1 is taken."""
        numbered = re.compile(re.escape(self._x.name) + r"_?\d+")
        if count == 1 and not any(map(numbered.fullmatch, self.names)):
            return [self.indexed(self._x, indices)]
        return [self.ordered(indices, str(rank), str(rank)) for rank in range(1, count + 1)]

    def ordered(self, indices: Sequence[str], rank: str, word: str) -> Letter:
        """An order statistic. `rank` is its subscript, and `word` names it in SymPy's spelling."""
        stem, subscript = self._stems[self._x]
        group = "".join(self.roles.get(index, index) for index in indices)
        math = Math(f"{self._x.name}_{group}({rank})", _scripted(stem, subscript, f"{group}({rank})"))
        code = self._subscripted(f"{self._x.name}_{word}", indices)
        return self._register(math, code, indices, self._x.assumptions0)

    def _indexed(
        self, name: str, typeset: tuple[str, str], indices: Sequence[str], assumptions: dict[str, Any]
    ) -> Letter:
        subscript = "".join(self.roles.get(index, index) for index in indices)
        math = Math(f"{name}_{subscript}" if subscript else name, _scripted(*typeset, subscript))
        return self._register(math, self._subscripted(name, indices), indices, assumptions)

    def _subscripted(self, name: str, indices: Sequence[str]) -> str:
        """A group's own quantities end in an underscore, which tells them from the pooled sample's."""
        written = ", ".join(self.roles.get(index, index) for index in indices)
        if not indices:
            return self._unused(name)
        return f"{name}[{written}]" if tuple(indices) == ("j",) else f"{self._unused(f'{name}_')}[{written}]"

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}0") if name in self.names else name

    def _register(self, math: Math, code: str, indices: Sequence[str], assumptions: dict[str, Any]) -> Letter:
        letter = Letter(code, **assumptions)
        self._spellings[letter], self.indices[letter] = (math, code), frozenset(indices)
        return letter


def _scripted(stem: str, *subscripts: str) -> str:
    subscript = ",".join(filter(None, subscripts))
    return f"{stem}_{{{subscript}}}" if subscript else stem


def _typeset_name(name: str) -> tuple[str, str]:
    """A stem and a subscript: mu_0 and mu0 have both, and shape_of_tail is one word."""
    found = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))?", name)
    stem = found and _as_letter(found[1])
    if not found or not stem:
        return _as_word(name), ""
    tail = found[2] or found[3] or ""
    return stem, tail if tail.isascii() and (tail.isdigit() or not tail) else _as_letter(tail) or _as_word(
        tail
    )


def _as_letter(name: str) -> str | None:
    if len(name) == 1 and name.isascii():
        return name
    greek = greek_name(name) if len(name) == 1 else {"lam": "lambda", "lamda": "lambda"}.get(name, name)
    return f"\\{greek}" if greek in GREEK - _NOT_AS_GREEK else None


def _as_word(name: str) -> str:
    def spelt(character: str) -> str:
        if character.isascii():
            return r"\_" if character == "_" else character
        if greek := greek_name(character):
            return greek if greek in _NOT_AS_GREEK else f"{{\\{greek}}}"
        bare = unicodedata.normalize("NFKD", character)[0]
        return bare if bare.isascii() and bare.isalnum() else f"u{ord(character):04X}"

    return f"\\mathit{{{''.join(map(spelt, name))}}}"
