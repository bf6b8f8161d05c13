"""Which letter stands for what. A model's own names come first, and the exposition's give way to them."""

import re
from collections.abc import Sequence
from string import Template, ascii_letters
from typing import Any

import sympy as sp

from derive.escaping import as_word, scripted, typeset_name
from derive.models.definition import Model
from derive.notation.blocks import Math
from derive.notation.operators import Letter

# A role is named after the letter that it usually has.
_ROLES = "bnkijfLSmHBRNgQyczthpqu"
_STATISTICS = "TPUVWACDFGJMXYZ"


class Letters:
    def __init__(self, model: Model) -> None:
        own = (*model.symbols, model.x)
        self.names = {symbol.name for symbol in own}
        self._taken = self.names | {part for name in self.names for part in re.split(r"[_\d]+", name)}
        self._spellings: dict[sp.Symbol, tuple[Math, str]] = {}
        self._stems: dict[sp.Symbol, tuple[str, str]] = {}
        self.indices: dict[sp.Symbol, frozenset[str]] = {}
        for symbol in own:
            typeset = typeset_name(symbol.name)
            if typeset in self._stems.values():
                typeset = (as_word(symbol.name) + "'" * len(self._stems), "")
            self._stems[symbol] = typeset
            self._spellings[symbol] = (Math(symbol.name, scripted(*typeset)), symbol.name)
        self._x = model.x
        self.roles = {role: role for role in _ROLES if role not in self._taken}
        self._taken |= set(_ROLES)
        self.roles |= {
            role: self._spare(role.swapcase() + "vwrsa") for role in _ROLES if role not in self.roles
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

    def numbered(self, symbol: sp.Symbol, *numbers: str) -> Letter:
        """One of the model's own symbols with numbers for subscripts, as `rate_1` is in the JSON too."""
        name, (stem, subscript) = "_".join([symbol.name, *numbers]), self._stems[symbol]
        math = Math(name, scripted(stem, subscript, "".join(numbers)))
        return self._register(math, name, (), symbol.assumptions0)

    def greek(self, preferred: Sequence[str], subscript: str = "", **assumptions: Any) -> Letter:
        """The first of these that the model has not taken."""
        stems = {stem for stem, _ in self._stems.values()}
        name = next(name for name in (*preferred, "varphi") if f"\\{name}" not in stems)
        text = f"{name}_{subscript}" if subscript else name
        return self._register(Math(text, scripted(f"\\{name}", subscript)), text, (), assumptions)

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
        math = Math(f"{self._x.name}_{group}({rank})", scripted(stem, subscript, f"{group}({rank})"))
        code = self._subscripted(f"{self._x.name}_{word}", indices)
        return self._register(math, code, indices, self._x.assumptions0)

    def _indexed(
        self, name: str, typeset: tuple[str, str], indices: Sequence[str], assumptions: dict[str, Any]
    ) -> Letter:
        subscript = "".join(self.roles.get(index, index) for index in indices)
        math = Math(f"{name}_{subscript}" if subscript else name, scripted(*typeset, subscript))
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
