"""Rewrites that keep an expression's value and make it accurate in floating point.

Each looks at one node, whose arguments have already been rewritten, and returns None to pass.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations, permutations

import sympy as sp

from derive.symbolic.expressions import functions as fn
from derive.symbolic.expressions import nodes
from derive.symbolic.expressions.landmarks import find_landmarks
from derive.symbolic.expressions.nodes import in_order


def one_exponential(node: sp.Expr) -> sp.Expr | None:
    """exp(a) exp(b) -> exp(a + b), whose factors cannot overflow one against the other."""
    exponentials = [factor for factor in sp.Mul.make_args(node) if isinstance(factor, sp.exp)]
    if len(exponentials) < 2:
        return None
    rest = [factor for factor in node.args if factor not in exponentials]
    return sp.Mul(*rest, sp.exp(stabilise(sp.Add(*(factor.args[0] for factor in exponentials)))))


def difference_first(node: sp.Expr) -> sp.Expr | None:
    """c a - c b -> c (a - b), and c log a - c log b -> c log(a/b): subtract before anything is rounded."""
    if not node.is_Add:
        return None
    for first, second in combinations(in_order(node.args), 2):
        left, right = (sp.Mul.make_args(term.as_coeff_Mul()[1]) for term in (first, second))
        own = [factor for factor in left if factor not in right], [f for f in right if f not in left]
        if list(map(len, own)) != [1, 1] or first.as_coeff_Mul()[0] != -second.as_coeff_Mul()[0]:
            continue
        (a,), (b,) = own
        if first.could_extract_minus_sign():
            first, second, a, b = second, first, b, a
        difference = _difference(a, b)
        # A coefficient of mere counts magnifies nothing, and would pair terms that have no bearing on each
        # other.
        magnified = any(not nodes.is_count(symbol) for symbol in (first / a).free_symbols)
        alone = len(node.args) == 2 and isinstance(difference, fn.LogRatio)
        if difference is not None and (magnified or alone or _both_counted(first / a, difference)):
            return stabilise(node - first - second + first / a * difference)
    return None


def _both_counted(coefficient: sp.Expr, difference: sp.Expr) -> bool:
    """n (minimum - mu), which a sum about a pivot leaves."""
    return bool(coefficient.free_symbols) and difference.is_Add


def _difference(a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
    insides = [item.args[0] if isinstance(item, sp.log) else item for item in (a, b)]
    if not all(inside.is_Symbol or isinstance(inside, nodes.Larger) for inside in insides):
        return None
    if isinstance(a, sp.log) and isinstance(b, sp.log):
        return fn.LogRatio(*insides)
    return a - b


def gamma_quotient(node: sp.Expr) -> sp.Expr | None:
    """c loggamma(x + d) - c loggamma(x) -> c log_rising(x, d), which survives a large x."""
    terms = [nodes.split_off(term, sp.loggamma) for term in in_order(node.args)] if node.is_Add else []
    for (c, top), (minus_c, bottom) in permutations([term for term in terms if term[1] != 1], 2):
        step = top.args[0] - bottom.args[0]
        if c == -minus_c and step.is_positive and bottom.free_symbols - step.free_symbols:
            return stabilise(node - c * top + c * bottom + c * fn.LogRising(bottom.args[0], step))
    return None


def trigamma_less_reciprocal(node: sp.Expr) -> sp.Expr | None:
    """c trigamma(x) - c/x -> c trigamma_excess(x): the two agree to as many digits as x has."""
    for term in in_order(node.args) if node.is_Add else ():
        c, call = nodes.split_off(term, sp.polygamma)
        if call != 1 and call.args[0] == 1 and call.args[1].is_positive and -c / call.args[1] in node.args:
            return stabilise(node - term + c / call.args[1] + c * fn.TrigammaExcess(call.args[1]))
    return None


def log_near_one(node: sp.Expr) -> sp.Expr | None:
    """log(1 + y) -> log1p(y), with exponentials taken into the function."""
    if not isinstance(node, sp.log):
        return None
    inside = node.args[0]
    if isinstance(inside, fn.Expm1):
        return inside.args[0] + fn.Log1mExp(inside.args[0])
    if isinstance(-inside, fn.Expm1):
        return fn.Log1mExp(-(-inside).args[0])
    if not inside.is_Add or inside.as_coeff_Add()[0] != 1:
        return None
    exponent = _exponent(inside - 1)
    return fn.Log1p(inside - 1) if exponent is None else fn.Log1pExp(exponent)


def log_of_exponentials(node: sp.Expr) -> sp.Expr | None:
    """log(a + exp(b)) -> logaddexp(log a, b), and log(exp(b) - a) -> b + log1mexp(b - log a)."""
    if not isinstance(node, sp.log) or not node.args[0].is_Add:
        return None
    for term in in_order(node.args[0].args):
        rest, exponent = node.args[0] - term, _exponent(term)
        if exponent is not None and rest.is_positive:
            return fn.LogAddExp(stabilise(sp.log(rest)), exponent)
        if exponent is not None and rest.is_negative:
            return exponent + fn.Log1mExp(stabilise(exponent - sp.log(-rest)))
    return None


def _exponent(term: sp.Expr) -> sp.Expr | None:
    """The log of a positive multiple of an exponential."""
    exponentials = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)]
    rest = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor not in exponentials))
    return exponentials[0].args[0] + sp.log(rest) if len(exponentials) == 1 and rest.is_positive else None


def exponential_near_zero(node: sp.Expr) -> sp.Expr | None:
    """c exp(y) - c -> c expm1(y)."""
    for term in in_order(node.args) if node.is_Add else ():
        for factor in sp.Mul.make_args(term):
            if isinstance(factor, sp.exp) and -term / factor in node.args:
                return stabilise(node - term + term / factor + term / factor * fn.Expm1(factor.args[0]))
    return None


def largest_term_out(node: sp.Expr) -> sp.Expr | None:
    """A sum of exp(y) over observations goes through log-sum-exp, unless y <= 0 by a pivot."""
    if not isinstance(node, nodes.Total):
        return None
    weight, exponent = node.args[0], _exponent(node.args[1])
    if exponent is None or exponent.is_nonpositive or not weight.is_positive:
        return None
    return sp.exp(nodes.LogTotal(weight, exponent))


def log_of_terms(node: sp.Expr) -> sp.Expr | None:
    """The log of a sum goes through its terms' own logs, where those outlast underflow or overflow."""
    sign, total = node.args[0].as_coeff_Mul() if isinstance(node, sp.log) else (0, node)
    if not isinstance(total, nodes.Total) or not total.args[0].is_positive:
        return None
    weight, term = total.args
    if sign == 1 and isinstance(term, fn.Log1pExp):
        return nodes.LogTotal(weight, fn.LogLog1pExp(term.args[0]))
    if sign == 1 and isinstance(term, fn.Expm1) and term.args[0].is_positive:
        return nodes.LogTotal(weight, _log_of_product(term.args[0]) + fn.LogExprel(term.args[0]))
    if sign == -1 and isinstance(term, fn.Log1mExp):
        return nodes.LogTotal(weight, fn.LogLog1mExp(_log_of_product(term.args[0])))
    return None


def _log_of_product(product: sp.Expr) -> sp.Expr:
    """Factor by factor, so that a quadrature can supply the exact logarithm of its variable."""
    positive = [factor for factor in sp.Mul.make_args(product) if factor.as_base_exp()[0].is_positive]
    powers = (factor.as_base_exp() for factor in positive)
    return sp.Add(*(power * sp.log(base) for base, power in powers), sp.log(product / sp.Mul(*positive)))


def normal_tail(node: sp.Expr) -> sp.Expr | None:
    """2 - erfc(y) -> 2 Phi(sqrt(2) y), and the same for 1 +- erf(y)."""
    tail = fn.as_normal_tail(node)
    return None if tail is None else tail[0] * sp.exp(tail[1])


def special_functions_in_logs(node: sp.Expr) -> sp.Expr | None:
    """Gamma and Bessel functions go through their logarithms, which do not overflow."""
    logarithm = fn.LOGARITHMS.get(type(node))
    return None if logarithm is None or isinstance(node, sp.erfc) else sp.exp(logarithm(*node.args))


REWRITES: tuple[Callable[[sp.Expr], sp.Expr | None], ...] = (
    special_functions_in_logs,
    normal_tail,
    one_exponential,
    difference_first,
    gamma_quotient,
    trigamma_less_reciprocal,
    exponential_near_zero,
    log_near_one,
    log_of_exponentials,
    log_of_terms,
    largest_term_out,
)


@lru_cache(maxsize=4096)
def stabilise(expression: sp.Expr) -> sp.Expr:
    if expression.is_Atom or (expression.is_number and not expression.has(nodes.Real, sp.gamma)):
        return expression
    if isinstance(expression, fn.IRREGULAR):
        return stabilise(fn.as_stable(expression))
    node = expression.func(*(stabilise(argument) for argument in expression.args))
    for rewrite in REWRITES:
        if (rewritten := rewrite(node)) is not None:
            return rewritten
    return node


def over_logarithm(expression: sp.Expr) -> sp.Expr:
    """Integrate over log v, which can range far past where v overflows.

    That is done where v itself is not needed, and where another parameter multiplies log v, since a small
    value of that one stretches the integrand over astronomical values of v.
    """

    def change(integral: sp.Expr) -> sp.Expr:
        variable, logarithm = integral.variable, nodes.Internal(f"log_{integral.variable.name}", real=True)
        body = integral.bodies[0].xreplace({sp.log(variable): logarithm})
        stretch = sp.Add(*(term / logarithm for term in sp.Add.make_args(body) if logarithm in term.args))
        stretched = any(not isinstance(symbol, nodes.Internal) for symbol in stretch.free_symbols)
        needed = nodes.depends(body, variable)
        body = body.xreplace({variable: sp.exp(logarithm)})
        lower, upper = integral.limits
        ends = [end for end in (lower, upper) if end not in (0, sp.oo)]
        if ends:
            worthwhile = not needed and len(ends) == 1 and ends[0].is_positive and bool(ends[0].free_symbols)
        else:
            worthwhile = not needed or (stretched and bool(find_landmarks(body, logarithm).breaks))
        if not worthwhile or any(t.args[0] == variable for t in integral.atoms(nodes.Tabulated)):
            return integral
        value, *conditions = body.args if isinstance(body, nodes.Given) else (body,)
        limits = (_log_of_end(lower), _log_of_end(upper))
        return nodes.LogIntegral(logarithm, *limits, nodes.Given(value + logarithm, *conditions))

    return expression.replace(lambda node: type(node) is nodes.LogIntegral, change)


def _log_of_end(end: sp.Expr) -> sp.Expr:
    if isinstance(end, nodes.GroupMinimum | nodes.GroupMaximum):
        return end.func(sp.log(end.args[0]))
    return -sp.oo if end == 0 else sp.log(end)


def one_logarithm(log_integrand: sp.Expr) -> sp.Expr:
    """sum log(1 + exp(y)) -> the log of a product. Faster, and as good unless a large factor follows."""
    terms = []
    for term in sp.Add.make_args(log_integrand):
        number, total = term.as_coeff_Mul()
        fused = isinstance(total, nodes.Total) and isinstance(total.args[1], fn.Log1pExp)
        terms.append(number * nodes.ProductTotal(total.args[0], total.args[1].args[0]) if fused else term)
    return sp.Add(*terms)


def gather(expression: sp.Expr, variables: frozenset[sp.Symbol]) -> sp.Expr:
    """Add up the coefficients of each function of the variables, so that it is multiplied once."""
    if not expression.is_Add:
        return expression
    table: dict[sp.Expr, sp.Expr] = {}
    for term in in_order(expression.args):
        coefficient, shape = nodes.split(term, *variables)
        table[shape] = table.get(shape, sp.S.Zero) + coefficient
    return sp.Add(*(sp.Mul(coefficient, shape) for shape, coefficient in table.items()))
