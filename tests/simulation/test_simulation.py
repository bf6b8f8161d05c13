"""`derive.simulate`: its figures, its grid and its refusals."""

import numpy as np
import pytest
from scipy import special, stats

import derive
from derive.runtime.base import progress
from derive.simulation.tally import Tally

RATES = {"equal": "rate", "true": {"rate": (1, 2)}, "sizes": (6, 9)}


def run(model="exponential", **options):
    return derive.simulate(model, **{"methods": ["fractional"], "replications": 20, "workers": 1} | options)


def exact_posteriors(rates, failures):
    """P(equal rates) at equally likely outcomes. It depends on the ratio of the totals, which is an F."""
    first, second = failures
    ratio = stats.f(2 * first, 2 * second).ppf((np.arange(20_000) + 0.5) / 20_000)
    ratio *= first * rates[1] / (second * rates[0])

    def log_factor(b):
        sizes = b * first, b * second
        return special.betaln(*sizes) - sizes[0] * np.log(ratio) + sum(sizes) * np.log1p(ratio)

    return special.expit(log_factor(2 / (first + second)) - log_factor(1))


@pytest.mark.parametrize(("rates", "failures"), [((1, 1), (8, 12)), ((1, 3), (8, 12)), ((2, 1), (4, 9))])
def test_figures_agree_with_the_exact_distribution(rates, failures):
    study = run(equal="rate", true={"rate": rates}, sizes=(8, 12), failures=failures, replications=4000)
    (cell,), exact = study.cells, exact_posteriors(rates, failures)
    summary, (wins, error) = cell.summaries["fractional"], cell.true_wins("fractional")
    share = np.mean((exact > 0.5) == (rates[0] == rates[1]))
    assert abs(summary.mean[0] - exact.mean()) < 3.5 * summary.mean_error[0]
    assert abs(summary.sd[0] - exact.std()) < 3.5 * summary.sd_error[0]
    assert abs(wins - share) < 3.5 * error
    assert summary.mean_error[0] == pytest.approx(exact.std() / 4000**0.5, rel=0.1)
    assert error == pytest.approx((share * (1 - share) / 4000) ** 0.5, rel=0.1)


def test_merged_tallies_have_the_moments_of_the_whole():
    x = np.sort(np.random.default_rng(0).dirichlet([0.3, 1, 5], 300), axis=0)
    tally = Tally.of(x[:1]) + Tally.of(x[1:70]) + Tally.of(x[70:])
    for power, found in enumerate((tally.squares, tally.cubes, tally.fourths), 2):
        assert found == pytest.approx(300 * stats.moment(x, power), rel=1e-10)
    assert tally.summary().sd == pytest.approx(x.std(axis=0, ddof=1), rel=1e-12)


def test_the_error_of_the_sd_is_its_spread_over_repeated_studies():
    x = np.random.default_rng(0).beta(0.3, 3, (500, 2000))
    assert Tally.of(x).summary().sd_error.mean() == pytest.approx(x.std(axis=0, ddof=1).std(), rel=0.05)


def test_ties_share_a_win_and_a_clean_sweep_has_an_error():
    summary = Tally.of(np.array([[0.5, 0.5, 0], [0.5, 0.5, 0]])).summary()
    assert summary.wins.tolist() == [0.5, 0.5, 0]
    assert summary.wins_error.min() > 0


def test_a_cell_depends_on_the_seed_and_not_on_the_grid():
    grid = run(equal="rate", true={"rate": [1, (1, 2)]}, sizes=[5, (6, 9)]).to_dict()["cells"]
    assert [(cell["true"]["rate"], cell["sizes"]) for cell in grid] == [
        (rates, sizes) for rates in ([1, 1], [1, 2]) for sizes in ([5, 5], [6, 9])
    ]
    assert run(**RATES).to_dict()["cells"] == grid[3:]
    assert run(**RATES, seed=1).to_dict()["cells"] != grid[3:]


def test_grids_join_and_arrays_will_do():
    true = [{"mu": np.array([[0, 0], [0, 1]]), "sigma": np.float64(1)}, {"sigma": "2,3", "mu": "1/2"}]
    assert [cell.true for cell in run("normal", equal="mu", true=true, sizes=np.array([5, 6])).cells] == [
        {"mu": (0, 0), "sigma": (1, 1)},
        {"mu": (0, 1), "sigma": (1, 1)},
        {"mu": (0.5, 0.5), "sigma": (2, 3)},
    ]


@pytest.mark.parametrize(
    ("design", "failures"),
    [
        ({"sizes": (10, 25), "censoring": [0, 0.1]}, [(10, 25), (9, 22)]),
        ({"sizes": [[10], [20]], "failures": [[8], (15, 16)]}, [(8, 8), (15, 16)]),
        ({"sizes": [[10], [20]], "failures": 7}, [(7, 7), (7, 7)]),
    ],
)
def test_censoring(design, failures):
    assert [cell.failures for cell in run(**RATES | design).cells] == failures


@pytest.mark.parametrize(
    ("question", "true", "label"),
    [
        ({"fix": {"mu": 0.1}}, {"mu": 0.1, "sigma": 1}, "mu = 0.1"),
        ({"fix": {"mu": 0}}, {"mu": (0, 1), "sigma": 1}, "mu unknown, separate"),
        ({"fix": {"mu": 0}, "common": ["mu"]}, {"mu": (0, 1), "sigma": 1}, None),
        ({"equal": "mu", "known": {"sigma": 2}}, {"mu": 1}, "mu: 1 = 2"),
        ({"equal": "mu", "known": {"sigma": 2}}, {"mu": 1, "sigma": 1}, None),
        ({"equal": "mu", "common": ["sigma"]}, {"mu": 1, "sigma": (1, 2)}, None),
        ({"equal": "sigma"}, {"mu": 0, "sigma": (1, 1, 2)}, "sigma: 1, 2, 3 separate"),
        ({"partitions": "sigma"}, {"mu": 0, "sigma": (1, 2, 1)}, "sigma: 1 = 3, 2 separate"),
    ],
)
def test_which_hypothesis_is_true(question, true, label):
    study = run("normal", **question, true=true, sizes=12)
    at = study.cells[0].true_hypothesis
    assert (None if at is None else study.hypotheses[at].label) == label
    assert ("no hypothesis is true" in " ".join(study.warnings)) == (label is None)


def test_the_true_grouping_of_counts_wins_with_much_data():
    study = run("poisson", partitions="rate", true={"rate": (2, 9, 2, 9)}, sizes=200, replications=50)
    assert study.cells[0].true_wins("fractional")[0] > 0.7


def test_the_method_options_reach_the_test():
    def first(**options):
        return run(**RATES | options).cells[0].summaries["fractional"].mean[0]

    assert first(prior_odds="1e12") < 1e-9
    assert first(fraction="0.999999999") == pytest.approx(0.5)
    grouped = {"equal": None, "partitions": "rate", "grouping_prior": "dirichlet:1e-15"}
    assert first(**grouped) == pytest.approx(1)


def test_refused_replications_are_counted_and_the_rest_are_kept(tmp_path):
    model = tmp_path / "counts.toml"
    model.write_text(
        'density = "m^x*exp(-m)/gamma(x + 1)"\nsupport = "x >= 0"\ndiscrete = true\n'
        '[parameters]\nm = "m > 0"\n[prior]\nm = "1/m"\n'
    )
    # Under this prior, the marginal of a sample of zeros diverges.
    study = run(model, fix={"m": 1}, true={"m": 0.5}, sizes=4, replications=200)
    (cell,) = study.cells
    assert cell.tested + cell.refused == 200
    assert stats.binomtest(cell.refused, 200, np.exp(-2)).pvalue > 0.001
    assert f"{cell.refused} replications were refused" in study.warnings[0]
    assert "diverges" in study.warnings[0]
    assert "refused  true" in str(study)


def test_progress_is_reported():
    heard = []
    with progress.listening(lambda *news: heard.append(news)):
        run(**RATES, replications=120)
    assert heard == [("Replications", done, 120) for done in (50, 100, 120)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sizes": (1, 1)}, "(?s)Too few observations.*sizes 1,1, 20 of the 20"),
        ({"sizes": (1, 1), "replications": 10**7}, "50 of the 50 replications"),
        ({"sizes": None}, "--sizes 10,20"),
        ({"sizes": (5, 5, 5)}, "rate=1,2 is for 2 groups and --sizes 5,5,5 is for 3"),
        ({"sizes": 2.5}, "whole numbers"),
        ({"sizes": []}, "no values"),
        ({"sizes": 600_000}, "1,000,000 units"),
        ({"sizes": [[5]] * 10_001}, "10,000 cells"),
        ({"true": {}}, "true value of rate"),
        ({"true": 3}, "takes a mapping"),
        ({"true": {"rat": 1}}, "no parameter 'rat'"),
        ({"true": {"rate": (1, -1)}}, "outside the range"),
        ({"true": {"rate": float("nan")}}, "not a finite number"),
        ({"failures": 7}, "6 units cannot stop at 7"),
        ({"failures": 3, "censoring": 0.1}, "one of them"),
        ({"failures": [[3], [4]], "sizes": [[5], [6], [7]]}, "once for each"),
        ({"censoring": 10}, "10% as 0.1"),
        ({"censoring": 0.3, "model": "poisson"}, "continuous models only"),
        ({"equal": None}, "exactly one question"),
        ({"equal": None, "partitions": "rate", "true": {"rate": 1}, "sizes": [5] * 9}, "can have 8"),
        ({"replications": 1}, "--replications"),
        ({"seed": -1}, "--seed"),
        ({"workers": 0}, "--workers"),
        ({"timeout": 0}, "--timeout"),
        ({"workers": None, "executor": 4}, "concurrent.futures"),
        ({"executor": 4}, "one way only"),
        ({"digits": 30}, "no option 'digits'"),
    ],
)
def test_bad_designs_are_refused(change, message):
    with pytest.raises(derive.DeriveError, match=message):
        run(**RATES | change)
