"""Claims files of a user's own: the tutorial, each verdict, bad input, and the guard on the two routes."""

import re
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from scipy import integrate, stats

import derive
from derive.papers import RoutesDisagreeError, Verdict
from derive.papers.numerics.numeric import Numerics
from derive.papers.routes.compiled import Compiled

GUIDE = (Path(__file__).parents[2] / "docs" / "claims.md").read_text("utf-8")
TUTORIAL = re.findall(r"```toml\n(.*?)```", GUIDE, re.DOTALL)[0]
HEAD = 'model = "exponential"\nquestions.rates.equal = "rate"\n'


@pytest.fixture
def write(tmp_path):
    def written(text, encoding="utf-8"):
        path = tmp_path / "my_paper.toml"
        path.write_text(text, encoding)
        return path

    return written


def claim(**keys):
    return '[[claim]]\nref = "9"\n' + "".join(f'{key} = "{value}"\n' for key, value in keys.items())


def test_the_tutorial(cli, write):
    run = cli("verify", write(TUTORIAL), "--strict")
    assert (run.status, run.out) == (1, re.findall(r"```text\n(.*?)```", GUIDE, re.DOTALL)[0])
    mended = write(TUTORIAL.replace('^(-b*n)"', '^(-b*n) / 2"'), "utf-16")
    (finding,) = cli("verify", mended, "--strict", "--format", "json").json()
    assert (finding["paper"], finding["verdict"], finding["how"]) == (
        "my_paper",
        "confirmed",
        "symbolic identity",
    )


def test_a_model_of_ones_own_with_a_moving_edge(write, tmp_path):
    (tmp_path / "flat.toml").write_text(
        'density = "1/b"\nsupport = "0 < t <= b"\n[parameters]\nb = "b > 0"\n'
    )
    text = 'model = "flat.toml"\nquestions.ends.equal = "b"\n' + claim(
        quantity="prior(2)", printed="1/(b[1]*b[2])"
    )
    for extreme in ("max", "min"):
        top = f"{extreme}(t[i, j] for i in 1..2 for j in 1..n[i])"
        text += claim(quantity="marginal(1, fraction)", printed=f"{top}^(-n*fraction)/(n*fraction)")
    assert [f.verdict for f in derive.verify(write(text))] == ["confirmed", "confirmed", "erratum"]


def test_the_routes_agree_where_the_shape_is_listed_first(write):
    """Integrated in the file's order, its marginal would have a tail too heavy to follow."""
    text = 'model = "pareto"\nquestions.one.fix.shape = 2\n'
    printed = "gamma(b*n - 1)/(b*n*prod(x[j] for j in 1..n)^b*(b*sum(log(x[j]/low) for j in 1..n))^(b*n - 1))"
    text += claim(quantity="marginal(2, b)", printed=printed) + 'define.low = "min(x[j] for j in 1..n)"'
    assert [finding.verdict for finding in derive.verify(write(text))] == [Verdict.CONFIRMED]


def test_a_number_is_confirmed_only_if_the_right_one_rounds_to_it(write):
    text = HEAD + "examples.a.values = [[1, 2, 4], [3, 9]]\n"
    text += "".join(
        claim(quantity="estimate(rate[1])", value=v) for v in ("0.4286", "0.43", "0.430", "0.4285")
    )
    text += claim(quantity="f_tail(2.5, 3, 7)", value=f"{stats.f.sf(2.5, 3, 7):.8f}")
    text += claim(quantity="chi2_tail(2.5, 3)", value=f"{stats.chi2.sf(2.5, 3):.8f}")
    confirmed = [finding.verdict is Verdict.CONFIRMED for finding in derive.verify(write(text))]
    assert confirmed == [True, True, False, False, True, True]


def test_a_prior_is_compared_up_to_a_positive_factor(write):
    text = HEAD + "".join(claim(quantity="prior(1)", printed=p) for p in ("3/rate", "-1/rate", "0"))
    right, negative, zero = derive.verify(write(text))
    assert [right.verdict, negative.verdict, zero.verdict] == ["confirmed", "erratum", "erratum"]
    assert (negative.factor, "wrong sign" in negative.note, "is zero" in zero.note) == ("-1", True, True)


def test_a_formula_in_the_number_of_groups_is_tried_at_two_numbers(write):
    text = HEAD + 'define.m = "2*K - 2"\n' + claim(quantity="training_size", value="2")
    text += "".join(claim(quantity="training_size", printed=p) for p in ("K", "2", "m"))
    *right, wrong = derive.verify(write(text))
    assert {finding.verdict for finding in right} == {Verdict.CONFIRMED}
    assert (wrong.derived, "for K = 3" in wrong.note) == ("3", True)
    assert "gives 4 in place of 3." in wrong.note


def test_the_density_and_the_information_need_no_question(write):
    text = HEAD + "questions.one.fix.rate = 1\n" + claim(quantity="density", printed="rate*exp(-rate*x)")
    text += claim(quantity="information(rate, rate)", printed="1/rate^2")
    assert derive.verify(write(text)).all_confirmed


def test_an_example_says_how_to_read_its_file(cli, write, tmp_path):
    (tmp_path / "lives.csv").write_text("group,value,status\nA,10,1\nA,30,0\nB,5,1\nB,7,1\n")
    text, rate = (
        HEAD + 'examples.e.file = "lives.csv"\n',
        claim(quantity="estimate(rate[1])", value="0.02500"),
    )
    assert "each flag is a key" in cli("verify", write(text + rate)).err
    assert derive.verify(write(text + 'examples.e.event = "status"\n' + rate)).all_confirmed


def test_an_observation_that_does_not_exist_is_an_erratum(write):
    text = HEAD + claim(quantity="marginal(1)", printed="gamma(n)/sum(x[1, j] + x[2, j] for j in 1..n[1])^n")
    (finding,) = derive.verify(write(text))
    assert finding.verdict is Verdict.ERRATUM
    assert "observations in group 2" in finding.note


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (claim(quantity="prior(1)"), "exactly one of printed"),
        (claim(printed="1"), "quantity is missing"),
        (claim(quantity="prior(1)", printd="1"), "Did you mean printed?"),
        (claim(quantity="prior(1)", printed="1", verdict="confirmed"), "'verdict' is unknown"),
        (claim(quantity="prior(1)", printed="1/(rate"), "printed: it is not a formula"),
        (claim(quantity="prior(1)", printed="1/rat"), "Did you mean rate?"),
        (claim(quantity="prior(2)", printed="1/rate"), "Write rate[i]"),
        (claim(quantity="prior(3)", printed="1"), "no hypothesis 3"),
        (claim(quantity="prior", printed="1"), "like prior(1)"),
        (claim(quantity="prior(1)", printed="__import__('os')"), "has no meaning"),
        (claim(quantity="prior(1)", printed="9^9^9"), "too large"),
        (claim(quantity="prior(1)", printed="x[1, 0]"), "numbered from 1"),
        (claim(quantity="prior(1)", printed="sum(1 for i in 1..10^9)"), "Shorten its sums"),
        (claim(quantity="prior(1)", printed="a") + 'define.a = "a + 1"', "in terms of itself"),
        (claim(quantity="marginal(1)", printed="integral(log(t)*exp(-t) for t in 0..inf)"), "changes sign"),
        (claim(quantity="prior(1)", printed="1", question="other"), "no question 'other'"),
        (claim(quantity="bayes_factor(fractional)", value="1.0"), "example is missing"),
        (claim(quantity="marginal(1, 0)", printed="1"), "above 0 and at most 1"),
        (claim(quantity="marginal(1, 2)", printed="1"), "above 0 and at most 1"),
        (claim(quantity="marginal(1)", printed="17") + "proportional = true", "any formula would pass"),
        (claim(quantity="hypotheses", value="0,5"), "not a number"),
        (claim(quantity="hypotheses") + "value = 0.5", "in quotes"),
    ],
)
def test_a_malformed_claim_is_named_with_its_cause(cli, write, body, cause):
    run = cli("verify", write(HEAD + claim(illegible="smudged") + body))
    assert (run.status, run.out) == (2, "")
    assert "my_paper.toml: claim 2 (ref 9): " in run.err
    assert cause in run.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2\n" + HEAD, "format 2"),
        (HEAD, "no claims"),
        ("model = ", "not valid TOML"),
        ('model = "exponental"\n', "Did you mean exponential?"),
        ('density = "1"', "a model file"),
        ('model = "exponential"\nquestions.q.equal = "mu"', "question 'q': The model has no parameter"),
        (HEAD + 'examples.e.file = "absent.csv"', "example 'e': "),
    ],
)
def test_a_malformed_file_is_refused(cli, write, text, cause):
    run = cli("verify", write(text))
    assert run.status == 2
    assert cause in run.err


def test_an_unknown_paper_is_refused(cli):
    assert "Did you mean weibull-2006?" in cli("verify", "weibull_2006").err


def test_users_text_stays_text(cli, write):
    path = write(HEAD + claim(what="\\u001b[31m[bold]<b>|", illegible="torn"))
    assert "\\x1b[31m[bold]<b>|" in cli("verify", path).out
    assert "&#60;b&#62;&#124;" in cli("verify", path, "--format", "markdown").out


def test_routes_that_disagree_fail_loudly(cli, write, monkeypatch):
    right = Compiled.log_marginal
    monkeypatch.setattr(Compiled, "log_marginal", lambda *arguments: right(*arguments) + 1e-7)
    with pytest.raises(RoutesDisagreeError, match=r"claim 1 \(ref 7\): marginal\(1, b\)"):
        derive.verify(write(TUTORIAL))
    run = cli("verify", write(TUTORIAL))
    assert (run.status, run.out) == (1, "")
    assert "bug in derive" in run.err


def test_simulation_cells_are_judged_against_monte_carlo_error(cli, write):
    # With equal rates, a group's share of the total is Beta(5, 5); b = 1/5 gives this Bayes factor.
    def moment(power):
        def term(u):
            return stats.beta.pdf(u, 5, 5) / (1 + 24**2 / 362880 * (u * (1 - u)) ** -4) ** power

        return integrate.quad(term, 0, 1)[0]

    mean, sd = moment(1), (moment(2) - moment(1) ** 2) ** 0.5
    table = (
        '[[simulation]]\nref = "Table 1"\nreplications = 2000\ntrue = ["rate"]\nmethods = ["fractional"]\n'
        f'hypotheses = [1]\nrows = """\n1,1 | 5,5 | {mean:.3f} ({sd:.3f})\n'
        f'3,3 | 5,5 | {mean + 0.04:.3f} ({sd + 0.04:.3f})\n"""\n'
    )
    flags = ("--simulations", "--workers", 1)
    cells = cli("verify", write(HEAD + table), *flags, "--format", "json").json()
    assert [cell["verdict"] for cell in cells] == ["confirmed"] * 2 + ["not reproduced"] * 2
    rms = (sum(cell["z"] ** 2 for cell in cells) / 4) ** 0.5
    assert f"root-mean-square z {rms:.2f}" in cli("verify", write(HEAD + table), *flags).out
    assert "no simulation table" in cli("verify", "weibull-2006", *flags).err
    short = cli("verify", write(HEAD + table.replace("3,3 | ", "")), *flags)
    assert "simulation 1 (ref Table 1): row 2: " in short.err


@pytest.mark.parametrize("precise", [False, True])
def test_integrals_against_closed_forms(precise):
    s, t = sp.symbols("s t", positive=True)
    at = Numerics(precise).at({})
    narrow_and_tiny = sp.Integral(t**4000 * sp.exp(-(10**9) * t), (t, 0, sp.oo))
    assert float(at(sp.log(narrow_and_tiny))) == pytest.approx(
        float(mpmath.loggamma(4001) - 4001 * mpmath.log(10**9)), abs=1e-9
    )
    heavy_tail = sp.Integral(t ** sp.Rational(-21, 20) * sp.exp(-1 / t), (t, 0, sp.oo))
    assert float(at(heavy_tail)) == pytest.approx(float(mpmath.gamma(0.05)), rel=1e-11)
    nested = sp.Integral((1 + s + t) ** -3 / sp.sqrt(s * t), (s, 0, sp.oo), (t, 0, sp.oo))
    assert float(at(nested)) == pytest.approx(float(mpmath.pi / 2), rel=1e-11)
    for divergent in (1 / (1 + t), sp.exp(-t) / t, sp.sqrt(t)):
        assert mpmath.isnan(float(at(sp.Integral(divergent, (t, 0, sp.oo)))))


def test_listing_the_papers_needs_no_sympy():
    code = (
        "import sys; from derive.papers.catalogue import papers; print(len(papers()), 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "5 False\n"
