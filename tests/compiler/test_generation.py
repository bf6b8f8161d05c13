import ast
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

import derive
from derive import DeriveError, loading, storage
from derive.models.files import COMPILED, find_model

ROOT = Path(__file__).parents[2]
DATA = ROOT / "derive" / "papers" / "data"
A, B = [0.6, 1.3, 0.9, 2.4, 1.7], [2.2, 0.4, 5.1, 3.3, 1.1, 2.8]
EXPONENTIAL = 'density = "r*exp(-r*x)"\nsupport = "x > 0"\n[parameters]\nr = "r > 0"\n'


def imported(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def same(first, second):
    return all(
        logs == pytest.approx(second.log_bayes_factor[m], abs=1e-9)
        for m, logs in first.log_bayes_factor.items()
    )


@pytest.fixture
def model(tmp_path, monkeypatch):
    monkeypatch.setenv("DERIVE_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "mine.toml").write_text(EXPONENTIAL)
    return tmp_path / "mine.toml"


@pytest.mark.parametrize("name", COMPILED)
def test_the_committed_module_is_fresh(name):
    assert derive.generate([name], check=True)[0].status == "fresh", f"Run: derive generate {name}"


@pytest.mark.slow
@pytest.mark.parametrize("seed", ["1", "2"])
def test_output_depends_on_neither_the_hash_seed_nor_gmpy2(seed):
    command = [sys.executable, "-m", "derive", "generate", "--check", "shifted_exponential"]
    assert (
        subprocess.run(
            command, env=os.environ | {"PYTHONHASHSEED": seed, "MPMATH_NOGMPY": "1"}, check=False
        ).returncode
        == 0
    )


def test_check_finds_a_stale_module_and_writes_nothing(cli, model, tmp_path):
    arguments, path = ("generate", model, "--out", tmp_path / "out"), tmp_path / "out" / "mine.py"
    assert (cli(*arguments, "--check").status, path.exists()) == (1, False)
    assert cli(*arguments, "--format", "json").json()[0]["status"] == "written"
    assert same(
        imported(path).bayes_factor([A, B], equal="r"),
        derive.bayes_factor("exponential", [A, B], equal="rate"),
    )
    path.write_text(edited := path.read_text() + "# edited\n")
    run = cli(*arguments, "--check")
    assert (run.status, path.read_text()) == (1, edited)
    assert "Run: derive generate" in run.err


def test_a_file_of_the_users_own_is_not_overwritten(model, tmp_path):
    (tmp_path / "mine.py").write_text("precious = 1\n")
    with pytest.raises(DeriveError, match="not written by derive"):
        derive.generate([model], out=tmp_path)
    assert (tmp_path / "mine.py").read_text() == "precious = 1\n"


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    storage.write_atomically(tmp_path / "module.py", "old")
    monkeypatch.setattr(os, "replace", full)
    with pytest.raises(DeriveError, match="No space"):
        storage.write_atomically(tmp_path / "module.py", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("module.py", "old")]


@pytest.mark.parametrize(
    ("name", "density", "support", "names", "arguments"),
    [
        (
            "shifted_exponential",
            "1/S*exp(E/S)/exp(t/S)",
            "E <= t",
            {"mu": "E", "sigma": "S"},
            {"equal": "sigma"},
        ),
        (
            "half_logistic",
            "sech(x/(2*lambda))^2/(2*lambda)",
            "x > 0",
            {"sigma": "lambda"},
            {"equal": "sigma"},
        ),
        ("exponential", "exp(log(count) - x*count)", "0 <= x", {"rate": "count"}, {"partitions": "rate"}),
        (
            "inverse_gaussian",
            "(N/2/pi)^(1/2)*x^-1.5*exp(N/I - N*x/(2*I^2) - N/(2*x))",
            "x > 0",
            {"mu": "I", "lam": "N"},
            {"equal": "mu", "common": "lam"},
        ),
        (
            "weibull",
            "gamma*x^gamma/(x*np^gamma*exp(x^gamma/np^gamma))",
            "x > 0",
            {"alpha": "np", "beta": "gamma"},
            {"equal": "beta"},
        ),
    ],
)
def test_a_model_renamed_and_rearranged_gives_the_same_factors(
    tmp_path, name, density, support, names, arguments
):
    parameters = "".join(f'{new} = "0 < {new}"\n' for new in reversed(names.values()))
    (tmp_path / "other.toml").write_text(
        f'density = "{density}"\nsupport = "{support}"\n[parameters]\n{parameters}'
    )
    renamed = {option: names[old] for option, old in arguments.items()}
    assert same(
        derive.bayes_factor(tmp_path / "other.toml", [A, B], **renamed),
        derive.bayes_factor(name, [A, B], **arguments),
    )


def test_no_text_of_a_model_file_becomes_code(tmp_path):
    title = '"""\nraise SystemExit # \\ {{ 7*7 }} \x1b \N{GRINNING FACE}' * 3
    escaped = "".join(f"\\U{ord(character):08x}" for character in title)
    path = tmp_path / "import os; x.toml"
    path.write_text(
        f'title = "{escaped}"\n'
        + EXPONENTIAL.replace("r*", "__import__*").replace('r = "r', '__import__ = "__import__')
    )
    (written,) = derive.generate([path], out=tmp_path)
    tree = ast.parse(written.path.read_text())
    assert not any(
        isinstance(node, ast.Raise) or getattr(node, "id", "") == "__import__" for node in ast.walk(tree)
    )
    evaluator = imported(written.path).EVALUATOR
    assert (evaluator.title, evaluator.name, evaluator.names) == (title, "import os; x", ("__import__",))


def test_a_prior_table_replaces_the_derived_prior(model):
    """A gamma(2, 3) prior is proper, so every method gives the ordinary Bayes factor."""
    from math import lgamma, log

    def log_marginal(values):
        return lgamma(len(values) + 2) + 2 * log(3) - (len(values) + 2) * log(sum(values) + 3)

    before = derive.bayes_factor(model, [A, B], equal="r")
    model.write_text(EXPONENTIAL + '[prior]\nr = "r*exp(-3*r)"\n')
    after = derive.bayes_factor(model, [A, B], equal="r")
    assert (before.training.size, after.training.size) == (2, 0)
    right = log_marginal(A) + log_marginal(B) - log_marginal(A + B)
    assert [logs[1] for logs in after.log_bayes_factor.values()] == pytest.approx([right] * 3)


def test_a_prior_that_no_sample_makes_proper_is_refused(model):
    model.write_text(EXPONENTIAL + '[prior]\nr = "exp(1000*r)"\n')
    with pytest.raises(DeriveError, match=r"diverges for every small sample, as r grows.*r=exp\(-r\)"):
        derive.bayes_factor(model, [A, B], equal="r")


def test_the_cache_is_used_and_a_damaged_entry_is_rebuilt(model, monkeypatch):
    def source(made):
        return loading.cached_source(find_model(model), ("outline",), lambda: made)

    assert source("PIECE = 'the first'") == source("not made again") == "PIECE = 'the first'"
    (entry,) = loading.cache_folder().rglob("*.py")
    whole = entry.read_bytes()
    for damaged in (whole[:-5], whole.replace(b"first", b"worst"), b"\xff\xfe"):
        entry.write_bytes(damaged)
        assert (source("PIECE = 'the first'"), entry.read_bytes()) == ("PIECE = 'the first'", whole)
    monkeypatch.setattr(loading, "generator_version", lambda: "the next one")
    assert source("recompiled") == "recompiled"


def test_a_cache_that_cannot_be_written_is_no_error(model, monkeypatch):
    monkeypatch.setenv("DERIVE_CACHE_DIR", str(model / "under a file"))
    assert same(
        derive.bayes_factor(model, [A, B], equal="r"),
        derive.bayes_factor("exponential", [A, B], equal="rate"),
    )


def test_a_question_derives_only_what_it_needs(model, monkeypatch):
    model.write_text(find_model("normal").text)
    derive.bayes_factor(model, [A, B], equal="mu", known={"sigma": 1}, methods=["fractional"])
    sources = "".join(path.read_text() for path in loading.cache_folder().rglob("*.py"))
    assert "def log_marginal_mu(" in sources
    assert not [
        word for word in ("censored", "marginal_sigma", "mu_sigma", "log_survival") if f"{word}(" in sources
    ]
    # A new process finds all that it needs in the cache.
    loading._on_demand.cache_clear()
    monkeypatch.setattr("derive.codegen.compiler.Compiler", None)
    assert derive.bayes_factor(
        model, [B, A], equal="mu", known={"sigma": 2}, methods=["fractional"]
    ).posterior


@pytest.mark.slow
def test_two_processes_can_compile_one_model_at_once(model):
    command = [
        sys.executable,
        "-m",
        "derive",
        "test",
        model,
        DATA / "insulation.csv",
        "--equal",
        "r",
        "--format",
        "json",
    ]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    outputs = {run.communicate()[0] for run in runs}
    assert ([run.returncode for run in runs], len(outputs)) == ([0, 0], 1)
    assert not list(loading.cache_folder().rglob("*.tmp"))


def test_a_catalogue_model_needs_no_sympy():
    script = (
        "import sys; from derive.cli.main import app\n"
        f"app(['test', 'half_logistic', {str(DATA / 'insulation.csv')!r}, '--equal', 'sigma'], "
        "standalone_mode=False)\nfrom derive.generated import weibull\n"
        "weibull.bayes_factor([[1, 2, 4]], fix={'beta': 1}, digits=20, methods=['fractional'])\n"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(("name", "tested"), [("shifted_exponential", "sigma"), ("half_logistic", "sigma")])
def test_modules_of_format_1_still_run(name, tested):
    """These were stored by the first release. They are never regenerated."""
    stored = imported(Path(__file__).parents[1] / "released" / f"{name}.py").bayes_factor
    current = derive.bayes_factor(name, [A, B], equal=tested, failures=5)
    assert same(stored([A, B], equal=tested, failures=5), current)
    precise = stored([A, B], equal=tested, failures=5, digits=15, methods=["fractional"])
    assert float(precise.log_bayes_factor["fractional"][1]) == pytest.approx(
        current.log_bayes_factor["fractional"][1], abs=1e-9
    )


def test_three_parameters(tmp_path):
    """With its power known to be 1, the generalised gamma is the gamma."""
    path = tmp_path / "generalised.toml"
    ranges = "".join(f'{name} = "{name} > 0"\n' for name in "kap")
    priors = 'k = "sqrt(trigamma(k) - 1/k)"\na = "1/a"\np = "exp(-log(p)^2)/p"\n'
    path.write_text(
        'density = "p*(x/a)^(k*p)*exp(-(x/a)^p)/(x*gamma(k))"\n'
        f'support = "x > 0"\n[parameters]\n{ranges}[prior]\n{priors}'
    )
    assert same(
        derive.bayes_factor(path, [A, B], equal="k", known={"p": 1}),
        derive.bayes_factor("gamma", [A, B], equal="shape"),
    )
