"""The package as a user gets it: built, installed elsewhere, and run away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CASES = {case["name"]: case for case in json.loads((ROOT / "tests" / "data" / "cases.json").read_text())}
PAPERS = ["leukemia", "insulation", "planes", "bearings-lam-I-III-IV", "bearings-mu-I-III-IV", "fluid-30kV"]
# The dependencies are this environment's, so nothing is downloaded.
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--disable-pip-version-check"]


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    ).stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for name in ("derive", "generated", "templates"):
        shutil.copytree(
            ROOT / name, folder / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__")
        )
    # Git on Windows checks a link out as a text file.
    assert not [path for path in folder.rglob("*") if path.is_symlink()]
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def from_wheel(source, folder):
    """It is built from the source archive, as a release is."""
    build = "import sys, setuptools.build_meta as backend; backend.build_sdist(sys.argv[1])"
    run(sys.executable, "-c", build, folder, cwd=source)
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, *folder.glob("*.tar.gz"))
    (wheel,) = folder.glob("derive_bayes-*.whl")
    files = [
        path.relative_to(source)
        for top in ("derive", "generated", "templates")
        for path in (source / top).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    ]
    wanted = {path.as_posix() if path.parts[0] == "derive" else f"derive/{path.as_posix()}" for path in files}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info" not in name} == wanted
    return wheel


def from_git(source, _):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for arguments in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "All"],
    ):
        run("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("requirement", [from_wheel, from_git])
def test_the_papers_questions_run_once_installed(source, tmp_path, requirement):
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", *OFFLINE, "--target", site, requirement(source, tmp_path))
    options = {"cwd": site / "derive" / "papers" / "data", "env": os.environ | {"PYTHONPATH": str(site)}}
    assert run(sys.executable, "-c", "import derive.generated as g; print(g.__file__)", **options).startswith(
        str(site)
    )
    for case in map(CASES.get, PAPERS):
        answer = json.loads(run(sys.executable, "-m", "derive", *case["args"], "--format", "json", **options))
        if "posterior" in case:
            assert answer["posterior"]["fractional"][0] == pytest.approx(float(case["posterior"]["1 2 3"]))
        else:
            assert answer["log_bayes_factor"]["fractional"][1] == pytest.approx(
                float(case["log_bayes_factor"]["fractional"])
            )


def test_an_editable_install_finds_both_folders_and_adds_one_top_level_name(source, tmp_path):
    run(sys.executable, "-m", "pip", "install", *OFFLINE, "--target", tmp_path / "site", "-e", source)
    script = f"""
import importlib.util, site, sys
site.addsitedir({str(tmp_path / "site")!r})
sys.path.append({sysconfig.get_path("purelib")!r})
from derive.generated import weibull
from derive.templating import template_environment
print(weibull.__file__, template_environment().get_template("report/style.css").filename, sep="\\n")
print([name for name in ("generated", "templates", "tests") if importlib.util.find_spec(name)])
"""
    # -S keeps this environment's own install of derive out of sight.
    module, template, others = run(sys.executable, "-IS", "-c", script, cwd=tmp_path).splitlines()
    assert Path(module) == source / "generated" / "weibull.py"
    assert Path(template) == source / "templates" / "report" / "style.css"
    assert others == "[]"
