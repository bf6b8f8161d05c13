"""`derive.fit`."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from math import isfinite
from typing import Unpack

from derive.estimates.grid import Grids, Mesh
from derive.estimates.request import EstimateOptions, read_request
from derive.estimates.result import Fit, FitSource
from derive.estimates.summaries import PROMISED_ERROR, WORST_ERROR, estimate
from derive.loading import load_evaluator
from derive.models.files import ModelName
from derive.reading import TableOptions, read_input
from derive.runtime.arithmetics.float64 import float64
from derive.runtime.base import progress
from derive.runtime.base.errors import DeriveError
from derive.runtime.base.text import joined, shortened
from derive.runtime.bayes.options import read_settings
from derive.runtime.results.estimate import Estimate
from derive.runtime.results.record import GroupSummary

_MOST_NAMED = 6


class FitOptions(EstimateOptions, TableOptions, total=False):
    groups: Sequence[str] | None
    failures: Sequence[int] | int | None


def fit(model: ModelName, data: object, **options: Unpack[FitOptions]) -> Fit:
    """The posterior median and an equal-tailed credible interval for every parameter, and for more.

        fit("weibull", {"A": a, "B": b}, common=["beta"], of=["quantile(0.1)", "alpha[B]/alpha[A]"])

    `model` and `data` are as for `bayes_factor`, but there is one data set. `of` adds `mean`, `quantile(p)`,
    `survival(t)` or formulas in those and the parameters. `level` is 0.95 unless given. The other keywords
    mirror the flags of `derive fit`. Bad input raises `DeriveError`.
    """
    read_settings(options, FitOptions)
    given = read_input(data, options, discrete=load_evaluator(model).support.discrete)
    request = read_request(model, [group.label for group in given.data], options)
    evaluator, targets, estimates = request.evaluator, request.targets(), dict[str, Estimate]()
    with float64() as xp:
        joint = request.posterior(xp, given.data)
        if joint.sets != 1:
            raise DeriveError("A fit is of one data set. Pass a batch's data sets one by one.")
        grids = Grids(joint, Mesh.for_tail((1 - request.level) / 2))
        for done, target in enumerate(targets):
            progress.report("Estimates", done, len(targets))
            estimates[target.name] = found = estimate(grids, target, request.level)
            if not found.error <= WORST_ERROR:
                raise DeriveError(
                    f"{target.name!r} cannot be found to two digits in float64. The posterior may be nearly "
                    "improper, or the data may need other units or another origin."
                )
    return Fit(
        model=evaluator.name,
        title=evaluator.title,
        groups=tuple(map(GroupSummary.of, given.data)),
        level=request.level,
        estimates=estimates,
        prior=dict(joint.prior.factors),
        prior_name=f"the prior for {request.interest}" if request.interest else joint.prior.name,
        common=request.common,
        known=request.known,
        warnings=tuple(_warnings(estimates)),
        dropped=given.dropped,
        notes=(*given.notes, *request.notes),
        # The plots come later, by when the caller may have changed the arrays.
        source=FitSource(request, deepcopy(given.data)),
    )


def _warnings(estimates: Mapping[str, Estimate]) -> Iterator[str]:
    rough = {name: each.error for name, each in estimates.items() if each.error > PROMISED_ERROR}
    if rough:
        worst = max(rough.values())
        yield f"Fewer than six digits hold for {_listed(list(rough))}: the relative error may be {worst:.0e}."
    endless = [name for name, each in estimates.items() if not isfinite(each.upper - each.lower)]
    if endless:
        yield f"The interval for {_listed(endless)} has an end that is infinite, or too large to find."


def _listed(names: Sequence[str]) -> str:
    rest = [f"{len(names) - _MOST_NAMED:,} more"] * (len(names) > _MOST_NAMED)
    return joined([*(shortened(name, 56) for name in names[:_MOST_NAMED]), *rest])
