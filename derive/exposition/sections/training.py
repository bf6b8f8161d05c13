"""The minimal training sample, and each hypothesis's marginal of it."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from derive.exposition.sections.printed_marginals import as_printed, closed_for_groups, of_groups
from derive.exposition.sections.setting import Setting
from derive.notation.page import Phrase, listing
from derive.notation.powers import exponentiate
from derive.notation.samples import ListedSample
from derive.runtime.hypotheses.factors import DOUBTFUL_DESIGN, Candidate, Design, Factor, minimal_design
from derive.symbolic.marginals.likelihood import Data
from derive.symbolic.priors.reference import Prior
from derive.symbolic.training import pivotal_remainder
from derive.theory.cases import Case

_UNDEFINED = (sp.nan, sp.zoo)


def find_designs(s: Setting, prior: Prior) -> list[tuple[list[Candidate], Design]]:
    """The candidates and their design, for the smallest numbers of groups that the question allows."""
    counts = (1,) if not s.grouped else (1, 2, 3) if s.question.kind == "fix" else (2, 3, 4)
    return [(candidates := s.candidates(prior, count), minimal_design(candidates)) for count in counts]


def describe_training(
    s: Setting, prior: Prior, found: Sequence[tuple[list[Candidate], Design]]
) -> dict[str, Any]:
    page, designs = s.page, [design for _, design in found]
    candidates, first = found[0]
    size = _size(s.letters.k, designs)
    results: dict[str, Any] = {
        "size": None if size is None else page.code(size),
        "by_groups": [
            {"groups": d.groups, "size": d.size, "each": d.each, "extra": d.extra} for d in designs
        ],
        "samples": [],
    }
    if not any(design.size for design in designs):
        page.say("The prior is proper, so no training sample is needed.")
        return results
    with page.proposition("Training sample"):
        _describe_size(s, size, designs)
        for share in dict.fromkeys(tuple(sorted(share, reverse=True)) for share in first.shares()):
            results["samples"].append(_describe_sample(s, prior, candidates, share))
    with page.proof():
        pivotal = any(
            f.roles.marginal.minimal and _is_minimal(f, first) for c in candidates for f in c.factors
        )
        page.say(
            "Put {one} in {stated}.{pivotal}{symmetry}",
            stated=listing(s.stated),
            one=page.inline(s.letters.b, "=", sp.S.One),
            pivotal=" Where a sample has as many points as there are parameters, the integral is done by "
            "trading "
            "the parameters for the standardised points." * bool(pivotal),
            symmetry=" The other ways to share the sample among the groups follow by symmetry, and all count "
            "equally." * bool(first.extra and s.grouped),
        )
    s.checks.remarks.append(
        "The training size was found by trying each smaller sample, on data in general position."
    )
    if any(design.doubtful for design in designs):
        page.say(DOUBTFUL_DESIGN)
    return results


def _describe_sample(
    s: Setting, prior: Prior, candidates: Sequence[Candidate], share: Sequence[int]
) -> dict[str, Any]:
    groups = [
        s.letters.observations((str(group),) * (len(share) > 1), count)
        for group, count in enumerate(share, 1)
    ]
    _introduce(s, groups)
    marginals = []
    for case, candidate in zip(s.cases, candidates, strict=True):
        written = exponentiate(sp.Add(*(_log_factor(s, case, prior, f, groups) for f in candidate.factors)))
        verdict = s.checks.of_training(written, candidate, groups)
        marginals.append(
            s.show("the training marginals", verdict, s.marginal(case, power=False), "=", written)
        )
    return {"observations": [list(map(s.page.code, group)) for group in groups], "marginals": marginals}


def _is_minimal(factor: Factor, design: Design) -> bool:
    return any(
        sum(share[g] for g in factor.groups) == len(factor.roles.separate) for share in design.shares()
    )


def _size(k: sp.Symbol, designs: Sequence[Design]) -> sp.Expr | None:
    """The line through the sizes, if they lie on one."""
    first = designs[0]
    slope = designs[1].size - first.size if len(designs) > 1 else 0
    line = slope * (k - first.groups) + first.size
    return line if all(line.subs(k, design.groups) == design.size for design in designs) else None


def _describe_size(s: Setting, size: sp.Expr | None, designs: Sequence[Design]) -> None:
    page, name = s.page, s.function("${n}0", "${n}_{0}")
    uncensored = " It holds only uncensored units." * (s.data is not Data.COMPLETE)
    if not s.grouped:
        page.say(
            "The smallest sample whose {marginal} finite and positive has size {size}.{uncensored}",
            marginal="marginals are" if s.asked else "marginal is",
            size=page.inline(name, "=", size),
            uncensored=uncensored,
        )
        return
    first = designs[0]
    shares: Phrase = ""
    if all(design.each == first.each for design in designs):
        shares = (
            f" It takes {first.each} from each group" if first.each else " It may come from any of the groups"
        )
        if first.each and any(design.extra for design in designs):
            shares = [shares, ", and the rest from any"]
        shares = [shares, "."]
    page.say(
        "The smallest sample that makes every hypothesis's marginal finite and positive has size {size}"
        "{sizes}.{shares}{uncensored}",
        size="" if size is None else [page.inline(name, "=", size), ": that is, "],
        sizes=listing(
            [f"{d.size} for ", page.inline(s.letters.k, "=", sp.Integer(d.groups))] for d in designs
        ),
        shares=shares,
        uncensored=uncensored,
    )


def _introduce(s: Setting, groups: Sequence[Sequence[sp.Symbol]]) -> None:
    relation = "<=" if s.model.discrete else "<"
    phrases: list[Phrase] = []
    for number, values in enumerate(groups, 1):
        chain = [item for value in values for item in (relation, value)][1:]
        where = f" from group {number}" if len(groups) > 1 else ""
        phrases.append([s.page.inline(*chain) if values else "nothing", where])
    s.page.say(
        "For {one}the sample {values}, the {marginals}",
        one="one group and " * (s.grouped and len(groups) == 1) + "two groups and " * (len(groups) == 2),
        values=listing(phrases),
        marginals="marginals are" if s.asked else "marginal is",
    )


def _log_factor(
    s: Setting, case: Case, prior: Prior, factor: Factor, groups: Sequence[Sequence[sp.Symbol]]
) -> sp.Expr:
    roles, derivation = factor.roles, s.derivation
    cells = [ListedSample(s.model.x, [groups[group] for group in cell]) for cell in factor.cells]
    samples = [sample for sample in cells if sample.values]
    # A parameter that no observation bears on contributes the mass of its prior.
    unseen = roles.separate * (len(cells) - len(samples)) + roles.common * (not samples)
    write = s.write.given(s.values(case.fixed))
    masses = sp.Add(*(write(derivation.prior_mass(name, prior.factors[name]).log) for name in unseen))
    if not samples:
        return masses
    writers = [s.training_writer(case.fixed, sample) for sample in samples]
    points = samples[0].values
    if roles.marginal.minimal is not None and len(points) == len(roles.separate):
        # The remainder is symmetric in the points, so their order does not matter.
        remainder = pivotal_remainder(derivation, prior, roles.separate)
        writer = s.training_writer(case.fixed, ListedSample(s.model.x, [points]))
        return _with_ratios(writer(remainder)) - sp.log(len(points))
    value = derivation.marginal(prior, roles.separate, roles.common)
    closed = closed_for_groups(s, prior, roles.separate, roles.common, writers) if value.quadratures else None
    printed = (
        closed[0]
        if closed
        else of_groups(as_printed(s, value, Data.COMPLETE).log, writers, bool(roles.common))
    )
    # The printed forms have removable singularities, on which so small a sample may land.
    return masses + (
        of_groups(value.log, writers, bool(roles.common)) if printed.has(*_UNDEFINED) else printed
    )


def _with_ratios(logarithm: sp.Expr) -> sp.Expr:
    """|log(x/y)| for |log x - log y|."""
    return logarithm.replace(sp.Abs, lambda inside: sp.Abs(sp.logcombine(inside), evaluate=False))
