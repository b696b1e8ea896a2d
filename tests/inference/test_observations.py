"""One likelihood for every kind of observation, against mpmath, R and SciPy."""

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import bathtub as bt
from recorded import CASES, observations

FITS = [name for name, case in CASES.items() if "se" in case["expect"]]


@pytest.mark.parametrize("name", FITS)
def test_each_kind_has_the_reference_fit(name):
    given, expected = CASES[name]["input"], CASES[name]["expect"]
    fit = bt.fit(given["model"], observations(given))
    assert (fit.status, fit.loglik) == ("converged", pytest.approx(expected["loglik"], abs=1e-6))
    assert fit.params == pytest.approx(expected["params"], rel=1e-4)
    assert fit.se == pytest.approx(expected["se"], rel=1e-3)


@pytest.mark.parametrize(
    ("lower", "upper"),
    [
        (2, 2 + 1e-13),
        (2, 2 + 1e-9),
        (2, 2.00001),
        (2, 2.001),
        (1e-120, 2e-120),
        (0, 1e-120),
        (40, 41),
        (1000, 1000.00001),
        (3, 1e200),
    ],
)
def test_a_narrow_or_distant_interval_keeps_its_digits(lower, upper):
    fit = bt.fit("weibull", bt.Observations([lower], [upper]), fixed={"shape": 3, "scale": 2})
    with mpmath.workdps(60):
        early, late = ((mpmath.mpf(end) / 2) ** 3 for end in (lower, upper))
        expected = -early + mpmath.log(-mpmath.expm1(max(early - late, -1000)))
    assert fit.loglik == pytest.approx(float(expected), rel=1e-12, abs=1e-10)


@pytest.mark.parametrize("model", ["gamma", "gumbel", "gled4", "beta"])
def test_ever_finer_rounding_tends_to_the_exact_fit(model):
    times = 0.1 + bt.MODELS["kumaraswamy"](eta=2.5, zeta=30).rvs(60, 1)
    exact, rounded = bt.fit(model, times), bt.fit(model, bt.Observations.rounded(times, 1e-9))
    assert rounded.loglik - 60 * np.log(1e-9) == pytest.approx(exact.loglik, abs=1e-4)
    assert rounded.params == pytest.approx(exact.params, rel=1e-3, abs=1e-6)


def test_an_interval_may_reach_past_the_support():
    seen = bt.Observations([None, 0.2, 0.5, 0.9], [0.2, 0.5, 0.9, 1.4], count=[9, 3, 4, 8])
    fit = bt.fit("beta", seen)
    shares = np.diff(stats.beta(*fit.params.values()).cdf([0, 0.2, 0.5, 0.9, 1]))
    assert (fit.status, fit.loglik) == ("converged", pytest.approx(np.log(shares) @ seen.count))
    with pytest.raises(ValueError, match="describes only times from 0 to 1"):
        bt.fit("beta", bt.Observations([0.2, 1], [0.5, 2]))


def test_scipys_censored_data_gets_scipys_fit():
    data = stats.CensoredData([3, 5, 9.5], left=[2], right=[7, 12], interval=[[1, 4], [6, 10]])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert bt.fit("weibull", data).params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_weights_of_any_size_scale_the_information():
    given = CASES["mixed_weibull"]["input"]
    seen = observations(given)
    whole = bt.fit("weibull", seen)
    tiny = bt.fit("weibull", bt.Observations(seen.lower, seen.upper, seen.entry, weight=seen.count * 1e-10))
    assert (tiny.status, tiny.params) == ("converged", pytest.approx(whole.params))
    assert tiny.se == pytest.approx({name: se * 1e5 for name, se in whole.se.items()})


@pytest.mark.parametrize("method", ["mle", "mps", "ad"])
def test_equal_rows_give_the_same_fit_merged_or_apart(method):
    times, count = np.arange(2.0, 10), [6, 7, 4, 12, 9, 6, 7, 3]
    apart = np.random.default_rng(1).permutation(np.repeat(times, count))
    fits = bt.fit("gled", times, count=count, method=method), bt.fit("gled", apart, method=method)
    assert (fits[0].params, fits[0].objective) == (fits[1].params, fits[1].objective)


def test_open_ends_and_the_tally():
    seen = bt.Observations([None, 2, 3, 4, np.nan], [1, 2, 5, np.inf, 6], [0, 1, None, 0, 2], [1, 2, 3, 4, 5])
    assert (seen.lower.tolist(), seen.upper.tolist()) == ([0, 2, 3, 4, 0], [1, 2, 5, np.inf, 6])
    assert seen.tally == {"failures": 2, "left": 6, "interval": 3, "right": 4, "truncated": 7}
    assert bt.Observations.rounded([0, 1], 1).lower.tolist() == [0, 0.5]


TIMES = pd.Series([3.0, 1, 2], index=["c", "a", "b"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bt.Observations([1, 3], [2, 2]), r"lower\[1\] is 3: the lower end cannot come after"),
        (lambda: bt.Observations([1, -3], [2, 2]), "cannot be negative"),
        (lambda: bt.Observations([1, 3], [2]), "upper has 1 entries"),
        (lambda: bt.Observations([1, 3], [1, None], entry=[0, 4]), r"entry\[1\] is 4"),
        (lambda: bt.Observations([None], [0]), "before time zero"),
        (lambda: bt.Observations([1], [2], count=[0.5]), "whole number"),
        (lambda: bt.Observations([1], [2], weight=[-1]), "weight cannot be negative"),
        (lambda: bt.Observations.rounded([1, 2], 0), "greater than zero"),
        (lambda: bt.fit("weibull", bt.Observations([1, 2], None)), "no failure"),
        (lambda: bt.fit("weibull", bt.Observations([1], [2]), count=[2]), "give no event or count"),
        (lambda: bt.fit("weibull", bt.Observations.rounded([1, 2], 1), method="mps"), "only to an interval"),
        (lambda: bt.fit("weibull", bt.Observations([2, 3], [2, 3], [1, 1]), method="ad"), "entry age"),
        (lambda: bt.fit("weibull", TIMES, pd.Series([1, 0, 1], index=["a", "b", "c"])), "index of event"),
        (lambda: bt.Observations(TIMES, TIMES.sort_index() + 5), "index of upper"),
        (lambda: bt.fit("weibull", range(1, 9), count=[10**7] * 8, method="ad"), "limit of 5,000,000"),
    ],
)
def test_what_has_no_meaning_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def rounded_aarset():
    times = bt.load_sample("aarset")
    return bt.Observations.rounded(times, np.where(times < 1, 0.1, 1))


@pytest.mark.parametrize(
    ("model", "start", "law"),
    [
        ("weibull3", [1, 40], lambda k, scale: stats.weibull_min(k, 0.05, scale)),
        ("gev", [1.1, 40], lambda c, scale: stats.genextreme(c, 86.5 - scale / c, scale)),
    ],
)
def test_an_optimum_on_a_corner_is_found_and_named(model, start, law):
    seen = rounded_aarset()
    fit = bt.fit(model, seen)
    best = optimize.minimize(
        lambda p: -np.log(np.diff(law(*p).cdf([seen.lower, seen.upper]), axis=0)).sum(),
        start,
        method="Nelder-Mead",
    )
    assert (fit.status, fit.loglik) == ("boundary", pytest.approx(-best.fun, abs=1e-5))
    assert "corner" in fit.notes[0]


def test_the_bootstrap_finds_corners_too():
    test = bt.goodness_of_fit(bt.fit("weibull3", rounded_aarset()), replicates=30).loc["ad"]
    assert (test.failed, test.exceeding) == (0, 0)


def test_a_limit_beyond_the_floats_is_still_reported_from_its_law():
    # The limit is Pareto's law from 100, whose shape is 3 / log(2.5).
    fit = bt.fit("power_lomax", [100, 100, 250])
    assert fit.limit.law.ppf(0.1) == pytest.approx(100 * 0.9 ** (-np.log(2.5) / 3), rel=1e-6)


def test_the_fits_of_a_comparison_share_one_copy_of_a_long_sample():
    first, second = bt.compare(np.arange(2000, 0, -1), models=["weibull", "gamma"])["fit"]
    assert first.basis.sample is second.basis.sample
