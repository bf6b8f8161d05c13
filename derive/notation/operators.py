"""The nodes of a formula as it is shown. SymPy's own sums and integrals would rearrange themselves."""

import sympy as sp

from derive.symbolic.expressions.nodes import Real


class Letter(sp.Symbol):  # type: ignore[misc]
    """A symbol of the exposition's own. It never equals a user's symbol, nor one of the derivation's."""


class Applied(Real):
    """Applied(letter, *arguments): a function that is only named, such as f(x)."""


class NormalCdf(Real):
    is_positive = True


class Choice(Real):
    """Choice(test, a, b): a where the test is negative, and b elsewhere."""


class Over(Real):
    """An operator with a variable of its own. Its arguments are (body, variable, lower, upper)."""

    def _eval_is_extended_positive(self) -> bool | None:
        return self.args[0].is_positive or None

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        body, variable, lower, upper = self.args
        return set((body.free_symbols - {variable}) | lower.free_symbols | upper.free_symbols)


class SumOver(Over):
    """Over the observations, or over the groups."""


class Series(Over):
    """A sum over a discrete support."""


class ProductOver(Over):
    pass


class IntegralOver(Over):
    pass


class LeastOver(Over):
    pass


class GreatestOver(Over):
    pass
