"""A formula's plain text, read back, is the formula."""

import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st

from derive.models.reader import load_model
from derive.notation.letters import Letters
from derive.notation.plain_text import PlainText

MODEL = load_model("weibull")
POINT = dict(zip((*MODEL.symbols, MODEL.x), (0.7, 1.3, 0.4), strict=True))

leaves = st.sampled_from([*POINT, *map(sp.Rational, ("-1", "1", "2", "-3/2", "1/2"))])
formulas = st.recursive(
    leaves,
    lambda inner: (
        st.builds(sp.Add, inner, inner)
        | st.builds(sp.Mul, inner, inner)
        | st.builds(lambda base, power: (base**2 + MODEL.x) ** power, inner, leaves)
        | st.builds(sp.Pow, st.sampled_from(list(POINT)), leaves)
        | st.builds(lambda argument: sp.exp(-(argument**2)), inner)
    ),
    max_leaves=7,
)


@settings(max_examples=50)
@given(formulas)
@example(sp.Integer(-1))
def test_text_keeps_signs_and_precedence(formula):
    text = PlainText(Letters(MODEL))(formula)
    read = sp.parse_expr(text.replace("^", "**"), {symbol.name: symbol for symbol in POINT})
    assert float(read.xreplace(POINT)) == pytest.approx(float(formula.xreplace(POINT)), rel=1e-11)
