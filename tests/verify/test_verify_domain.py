"""Where a formula is tried, what is an identity, conditions, constants, and what an erratum says."""

import math

import pytest
from claiming import RATES, claim, verified

from derive.papers import Verdict
from derive.runtime.base.errors import DeriveError

MARGINAL = "marginal(1, b)"
AT_DEFAULT = "B/(gamma(2*n[1]/n)*gamma(2*n[2]/n)) * T[1]^(2*n[1]/n)*T[2]^(2*n[2]/n)/(T[1] + T[2])^2"


def test_counterexamples_are_the_smallest_and_can_be_worked_out_again(tmp_path):
    factors = ("1 + (K - 2)*(K - 3)", "min(n[1], 2)/2", "1 + max(0, n - 15)")
    findings = verified(tmp_path, RATES, *(claim(MARGINAL, f"M*({factor})") for factor in factors))
    sizes = [finding.counterexample["sizes"] for finding in findings]
    assert (sizes[0], sizes[1], sum(sizes[2])) == ([1, 1, 1, 1], [1, 1], 16)
    assert [(finding.derived, finding.factor) for finding in findings] == [
        ("M", factor) for factor in factors
    ]
    at = findings[1].counterexample
    b, total = at["fractions"][0], sum(map(sum, at["failures"]))
    assert f"in place of {math.gamma(2 * b) / (b * total) ** (2 * b):.6g}" in findings[1].note


def test_a_prior_is_tried_far_out(tmp_path):
    (finding,) = verified(tmp_path, RATES, claim("prior(1)", "1/min(rate, 1e9)"))
    assert finding.counterexample["parameters"]["rate"] > 1e9


def test_only_what_cancels_in_symbols_is_an_identity(tmp_path):
    # The last two are false, but only beyond the largest size that is tried.
    factors = ("1", "(-1)^(2*n)", "(1 + max(0, n - 10^5))", "sqrt((10^5 - n)^2)/(10^5 - n)")
    right, *others = verified(tmp_path, RATES, *(claim(MARGINAL, f"M*{factor}") for factor in factors))
    assert (right.how, [finding.how for finding in others]) == ("symbolic identity", ["numerically"] * 3)
    assert "K from 2 to 6, group sizes from 1 to 201, b from 0.003 to 1" in others[0].tried


def test_a_formula_that_holds_only_at_the_default_fraction_is_told_so(tmp_path):
    printed, when = "1/(b*(T[1] + T[2]))^2", "fraction = default_fraction"
    accused, stated = verified(tmp_path, RATES, claim(MARGINAL, printed), claim(MARGINAL, printed, when=when))
    assert (accused.verdict, when in accused.note, stated.how) == ("erratum", True, "symbolic identity")


def test_a_formula_without_b_is_for_the_default_fraction(tmp_path):
    right, wrong = verified(
        tmp_path,
        RATES,
        claim("bayes_factor(fractional)", AT_DEFAULT),
        claim("bayes_factor(fractional)", AT_DEFAULT.replace("2*n[", "3*n[").replace(")^2", ")^3")),
    )
    assert (right.how, "b = m/n" in right.tried, wrong.verdict) == ("symbolic identity", True, "erratum")


@pytest.mark.parametrize(
    ("printed", "when"),
    [
        ("gamma(b*K*n[1])/(b*sum(T[i] for i in 1..K))^(b*n)", "n[i] = n[1] for i in 1..K"),
        pytest.param("M*(b*n - 1)/abs(b*n - 1)", "b*n > 1", marks=pytest.mark.slow),
        ("M*b*n/3", "b = 3/n"),
        ("M*(n[1] - n[2])/30", ["K = 2", "n[1] = n[2] + 30"]),
        pytest.param("M*min(n, 50)/50", "n >= 50", marks=pytest.mark.slow),
    ],
)
def test_a_claim_holds_under_its_conditions_only(tmp_path, printed, when):
    claims = (
        claim(MARGINAL, printed, when=when),
        claim(MARGINAL, printed),
        claim(MARGINAL, f"2*{printed}", when=when),
    )
    assert [f.verdict for f in verified(tmp_path, RATES, *claims)] == ["confirmed", "erratum", "erratum"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"when": "n < 1"}, "no point was found"),
        ({"when": "n + 1"}, "write a condition like"),
        ({"when": "T[1] = 1"}, "an equality must give b or one sample size"),
        ({"when": "m > 1"}, "when: the name 'm' is unknown"),
        ({"follows": "8"}, "ref of an earlier claim"),
    ],
)
def test_a_bad_condition_or_reference_is_refused(tmp_path, keys, cause):
    with pytest.raises(DeriveError, match=cause):
        verified(tmp_path, RATES, claim(MARGINAL, "M", **keys))


def test_a_constant_is_not_taken_on_trust(tmp_path):
    head = RATES + '[questions.odd]\nequal = "rate"\nconstant = "17*n^n"\n'
    marginal = claim(MARGINAL, "(17*n^n)^b*M", question="odd")
    likelihood = claim("likelihood(1)", "17*n^n*rate^n*exp(-rate*(T[1] + T[2]))", question="odd")
    (alone,) = verified(tmp_path, head, marginal)
    assert (alone.verdict, alone.harmless) == ("erratum", True)
    ratio = claim("marginal(2)/marginal(1)", "B", question="odd")
    first, second, third = verified(tmp_path, head, likelihood, marginal, ratio)
    assert (first.verdict, first.factor, first.derived) == (
        "erratum",
        "17*n^n",
        "rate^n*exp(-rate*(T[1] + T[2]))",
    )
    assert (second.verdict, second.up_to, third.verdict, third.up_to) == (
        "confirmed",
        "17*n^n",
        "confirmed",
        "",
    )


def test_a_dropped_number_and_the_order_statistics_are_legitimate_constants(tmp_path):
    head = (
        'model = "half_normal"\nquestions.dropped = { fix.sigma = 1, constant = "(pi/2)^(n/2)" }\n'
        'questions.ordered = { fix.sigma = 1, constant = "factorial(n)" }\n'
        'define.L = "sigma^-n*exp(-sum(x[j]^2 for j in 1..n)/(2*sigma^2))"\n'
    )
    dropped, ordered = verified(
        tmp_path,
        head,
        claim("likelihood(2)", "L", question="dropped"),
        claim("likelihood(2)", "factorial(n)*(2/pi)^(n/2)*L", question="ordered"),
    )
    assert [(f.verdict, bool(f.up_to)) for f in (dropped, ordered)] == [
        ("confirmed", True),
        ("confirmed", False),
    ]


def test_another_reading_and_a_repeated_slip_are_counted(tmp_path):
    findings = verified(
        tmp_path,
        RATES,
        claim("marginal(2)/marginal(1)", "2*B", readings=["B/3", "B"]),
        claim("marginal(2)/marginal(1)", "2*B", ref="2"),
        claim("marginal(1)/marginal(2)", "1/(2*B)", follows="2"),
        claim("marginal(1)/marginal(2)", "1/B", follows="2"),
    )
    assert [f.follows for f in findings] == ["", "", "2", ""]
    assert findings[0].mended == "It holds when read as B."


@pytest.mark.slow
def test_a_derived_form_is_in_the_papers_notation_and_is_itself_confirmed(tmp_path):
    quantities = ("marginal(2, b)", "likelihood(2)", "bayes_factor(arithmetic)")
    wrong = verified(tmp_path, RATES, *(claim(quantity, "b + 7") for quantity in quantities))
    assert all("T[1]" in finding.derived and "sum(" not in finding.derived for finding in wrong)
    again = verified(tmp_path, RATES, *(claim(q, f.derived) for q, f in zip(quantities, wrong, strict=True)))
    assert {finding.verdict for finding in again} == {Verdict.CONFIRMED}


def test_a_factor_is_given_in_n(tmp_path):
    (finding,) = verified(tmp_path, RATES, claim(MARGINAL, "gamma(b*n)/(T[1] + T[2])^(b*n)"))
    assert finding.factor == "b^(b*n)"


def test_a_posterior_printed_without_prior_probabilities_is_for_equal_ones(tmp_path):
    factor, odds = "bayes_factor(fractional)", "prior_probability[1]/prior_probability[2]"
    texts = (f"1/(1 + {factor})", f"1/(1 + 2*{factor})", f"1/(1 + {odds}*{factor})")
    right, *wrong = verified(tmp_path, RATES, *(claim("posterior(fractional, 1)", text) for text in texts))
    assert (right.verdict, "equal prior probabilities" in right.tried) == ("confirmed", True)
    assert [finding.verdict for finding in wrong] == ["erratum"] * 2


def test_a_derived_form_keeps_no_second_mistake_and_no_rounded_constant(tmp_path):
    texts = ("M*2*(1 + max(0, n - 15))", "M*(3.14159265/pi)^(b*n/2)")
    findings = verified(tmp_path, RATES, *(claim(MARGINAL, text) for text in texts))
    assert not any("max" in finding.derived or "3.14" in finding.derived for finding in findings)


def test_counts_are_tried_at_both_ends_of_their_support(tmp_path):
    head = (
        'model = "bernoulli"\nquestions.chances.equal = "p"\n'
        'define.T = "sum(x[i, j] for i in 1..2 for j in 1..n[i])"\n'
        'define.M = "gamma(b*T + 1/2)*gamma(b*(n - T) + 1/2)/gamma(b*n + 1)"\n'
    )
    findings = verified(tmp_path, head, *(claim(MARGINAL, f"M*(1 + 0^({t}))") for t in ("T", "n - T")))
    assert [set().union(*f.counterexample["failures"]) for f in findings] == [{0}, {1}]
    assert not any("m/n" in finding.note for finding in findings)
