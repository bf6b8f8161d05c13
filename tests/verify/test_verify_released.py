"""The claims files of the first release, which are never edited, still open whole."""

import tomllib
from pathlib import Path

import pytest

import derive
from derive.papers.language.reader import read_claims

FILES = sorted((Path(__file__).parent / "released" / "claims").glob("*.toml"))


def test_every_claim_and_simulated_row_is_read():
    assert len(FILES) == 5
    for path in FILES:
        raw, file = tomllib.loads(path.read_text("utf-8")), read_claims(path)
        assert [(c.ref, c.what) for c in file.claims] == [(c["ref"], c["what"]) for c in raw["claim"]]
        rows = [len(table["rows"].strip().splitlines()) for table in raw.get("simulation", [])]
        assert [len(study.rows) for study in file.studies] == rows


@pytest.mark.slow
def test_the_verdicts_change_only_where_a_constant_was_taken_on_trust():
    """The release found one erratum in this file, at (11)."""
    findings = list(derive.verify(FILES[0]))
    assert len(findings) == 25
    assert [(f.ref, f.harmless) for f in findings if f.verdict == "erratum"] == [("10", True), ("11", False)]
