import pytest
import sympy as sp

from derive import DeriveError
from derive.models.files import COMPILED, ModelFile, catalogue, find_model
from derive.models.parser import parse_expression, parse_range
from derive.models.reader import load_model, read_model
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import announce, deadline
from derive.symbolic.expressions.functions import LogNormalCdf

X, A = sp.symbols("x a", positive=True)
NAMES = {"x": X, "a": A}
GOOD = 'density = "a*exp(-a*x)"\nsupport = "x > 0"\n[parameters]\na = "a > 0"\n'


def read(text):
    return read_model(ModelFile("mine", text, "mine.toml"))


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("3/2", sp.Rational(3, 2)),
        ("0.1*x", X / 10),
        ("-x^2", -(X**2)),
        ("2*x^-a^2", 2 * X ** -(A**2)),
        ("1e-3 \N{MINUS SIGN} x\N{SUPERSCRIPT TWO}", sp.Rational(1, 1000) - X**2),
        ("factorial(x)\n / pi", sp.gamma(X + 1) / sp.pi),
    ],
)
def test_formulas_are_exact(text, right):
    assert parse_expression(text, NAMES) == right


@pytest.mark.parametrize(
    "name", ["beta", "gamma", "lambda", "E", "I", "N", "S", "pi", "None", "\N{GREEK SMALL LETTER THETA}"]
)
def test_any_identifier_can_name_a_parameter(name):
    symbol = sp.Symbol(name)
    assert parse_expression(f"{name}^2/gamma({name})", {name: symbol}) == symbol**2 / sp.gamma(symbol)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').getcwd()", "character"),
        ("x.real", "character"),
        ("open(x)", "function 'open' is unknown"),
        ("[x]", "character"),
        ("x if a else 1", "not a formula"),
        ("2x", "product"),
        ("a(x)", "not a function"),
        ("x + e", "exp"),
        ("exp(x, a)", "1 argument"),
        ("x < 1", "only numbers"),
        ("1/0", "finite"),
        ("9^9^9", "too large"),
        ("((10^900)^900)^900", "too large"),
        ("1e999999999", "too large"),
        ("gamma(10^9)", "at most"),
        ("exp(" * 60 + "x" + ")" * 60, "nested"),
        ("x+" * 1500 + "x", "limit"),
    ],
)
def test_bad_formulas_name_their_cause(text, cause):
    with pytest.raises(DeriveError, match=cause):
        parse_expression(text, NAMES)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("x > 0", (0, sp.oo, False, False)),
        ("0 < x <= a", (0, A, False, True)),
        ("a >= x", (-sp.oo, A, False, True)),
        ("-inf < x < inf", (-sp.oo, sp.oo, False, False)),
        ("real", (-sp.oo, sp.oo, False, False)),
    ],
)
def test_ranges(text, right):
    assert tuple(vars(parse_range(text, "x", {"x": sp.Symbol("x", real=True), "a": A})).values()) == right


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GOOD.replace("density", "densty"), "Did you mean density"),
        (GOOD.replace('support = "x > 0"\n', ""), "support is missing"),
        (GOOD.replace("-a*x", "-b*x"), "density: the name 'b' is unknown"),
        (GOOD.replace("x > 0", "1 < x < 0"), "empty"),
        (GOOD.replace('"a > 0"', "1"), "range in quotes"),
        (GOOD + 'b = "b > 0"', "b is in neither"),
        (GOOD + 'b = "b > a"', "must be numbers"),
        (GOOD + "discrete = true", "above that line"),
        (GOOD + '[prior]\nb = "1"', "no such parameter"),
        (GOOD + '[prior]\na = "1/x"', "unknown"),
        (GOOD + 'b = "real"\nc = "real"\nd = "real"', "limit is 3"),
        (GOOD.replace('"', "\N{LEFT DOUBLE QUOTATION MARK}"), "straight quotes"),
    ],
)
def test_bad_files_name_the_file_and_the_cause(text, cause):
    with pytest.raises(DeriveError, match=f"mine.toml.*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GOOD.replace("a*exp", "2*a*exp"), "does not integrate to 1.*it gives 2"),
        (GOOD.replace("a*exp", "exp"), "does not integrate to 1"),
        (GOOD.replace("-a*x", "a*x"), "diverges"),
        (GOOD.replace("a*exp(-a*x)", "a*(2 - a*x)*exp(-a*x)"), "negative"),
        ("discrete = true\n" + GOOD, "does not sum to 1"),
        (GOOD.replace("x > 0", "0 < x < 5000"), "does not integrate to 1"),
        ('density = "(1 + a*x)/2"\nsupport = "-1 < x < 1"\n[parameters]\na = "-1.2 < a < 1.2"', "negative"),
    ],
)
def test_what_is_not_a_density_is_refused(text, cause):
    with pytest.raises(DeriveError, match=cause):
        Derivation(read(text))


def test_a_density_whose_constant_cancels_as_written_is_accepted():
    text = 'density = "exp(-(x - a)^2/2)/(sqrt(2*pi)*Phi(a))"\nsupport = "x > 0"\n[parameters]\na = "real"'
    assert Derivation(read(text)).density.log.has(LogNormalCdf)


def test_a_prior_that_turns_negative_far_out_is_refused():
    with pytest.raises(DeriveError, match="not positive"):
        Derivation(read(GOOD + '\n[prior]\na = "100 - a"')).prior("a")


def test_a_wrong_survival_function_is_refused():
    assert Derivation(read('survival = "exp(-a*x)"\n' + GOOD)).survival.log == -A * X
    with pytest.raises(DeriveError, match="not the integral of the density"):
        _ = Derivation(read('survival = "1 - exp(-a*x)"\n' + GOOD)).survival


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_bytes(('title = "Fr\xe9chet"\n' + GOOD).replace("\n", "\r\n").encode(encoding))
    model = load_model(path)
    assert (model.title, model.density) == ("Fr\xe9chet", A * sp.exp(-A * X))


def test_a_stray_byte_or_another_code_page_does_not_keep_a_model_from_opening(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes('title = "Fr\xe9chet '.encode() + b'\xeb"\n' + GOOD.encode())
    assert load_model(path).title == "Fr\xe9chet \xeb"
    word = "\u0424\u0440\u0435\u0448\u0435"
    path.write_bytes(f"# {word}\n{GOOD}".encode("cp1251"))
    assert load_model(path).density == A * sp.exp(-A * X)
    path.write_bytes(f'title = "{word}"\n{GOOD}'.encode("cp1251"))
    assert load_model(path).density == A * sp.exp(-A * X)


@pytest.mark.parametrize("text", [f"```toml\n{GOOD}```\n", GOOD.replace(" = ", "\xa0=\xa0")])
def test_text_copied_from_a_web_page(text):
    assert read(text).density == A * sp.exp(-A * X)


def test_an_unknown_model_gets_a_suggestion():
    with pytest.raises(DeriveError, match="Did you mean half_logistic"):
        find_model("Half-Logistic")


def test_the_catalogue_gives_nothing_that_can_be_derived():
    models = [load_model(name) for name in catalogue()]
    assert set(COMPILED) < {model.name for model in models}
    assert not any(model.prior or model.survival for model in models)


def test_a_derivation_that_never_ends_is_stopped_and_its_step_named():
    def spin():
        announce("the integral of exp(x)")
        while True:
            sp.expand((X + A) ** 5)

    with (
        pytest.raises(DeriveError, match=r"mine.toml: gave up.*the integral of exp\(x\).*\[prior\]"),
        deadline("mine.toml", 0.2),
    ):
        spin()
