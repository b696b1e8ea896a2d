"""The short way of an everyday fit gives what the search gives."""

import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub as bt
from bathtub.engine import newton
from bathtub.inference.direct import direct_fit
from bathtub.inference.fitting import Fit
from bathtub.inference.sample import read_sample
from bathtub.inference.search import plain_estimator, search

POSITIVE = "exponential rayleigh weibull lognormal gamma frechet log_logistic flexible_weibull gumbel lindley"
ON_THE_UNIT = "lehmann1 lehmann2 topp_leone"


def draw(rng, bounded=False):
    """With ties between failures and survivors, counts of zero, and any unit of time."""
    n = rng.integers(8, 60)
    times = (1 + rng.weibull(rng.uniform(0.6, 4), n).round(1) * 10) / 10
    times = times / (1 + times) if bounded else times * 10.0 ** rng.integers(-6, 7)
    return times, rng.random(n) < rng.choice([0.7, 2]), rng.integers(0, 4, n)


@pytest.mark.parametrize("name", [*POSITIVE.split(), *ON_THE_UNIT.split()])
def test_it_agrees_with_the_search(name):
    rng, estimator = np.random.default_rng(1), plain_estimator(bt.MODELS[name], "mle")
    for _ in range(25):
        sample = read_sample(*draw(rng, name in ON_THE_UNIT.split()))
        ordered = sample.in_order()
        ours, theirs = Fit(*direct_fit(estimator, sample)), Fit(search(estimator, ordered), ordered)
        assert (ours.status, ours.notes, ours.n, ours.k) == (theirs.status, theirs.notes, theirs.n, theirs.k)
        assert ours.loglik == pytest.approx(theirs.loglik, rel=1e-12)
        assert ours.params == pytest.approx(theirs.params, rel=1e-9, abs=0)
        noise = 1e-5 if name in ("gamma", "lognormal") else 1e-8  # their survivors' terms take differences
        assert ours.se == pytest.approx(theirs.se, rel=noise, abs=0)
        np.testing.assert_allclose(ours.basis.errors[1], theirs.basis.errors[1], rtol=0, atol=noise)
        for field in ("times", "failed", "count", "position"):
            np.testing.assert_array_equal(
                getattr(ours.basis.sample, field), getattr(ordered, field), strict=True
            )


def test_its_rough_law_is_that_of_the_search():
    rng = np.random.default_rng(2)
    for _ in range(25):
        sample = read_sample(*draw(rng))
        table, rough = newton.arranged(sample.times, sample.failed, sample.count), sample.in_order().rough({})
        np.testing.assert_allclose(table[0, 3:5], [rough.shape[0], rough.scale[0]], rtol=1e-12)


def test_a_censored_weibull_fit_and_its_errors_have_their_closed_forms():
    lives = stats.weibull_min(1.5, scale=2).rvs(100, random_state=3)
    times, failed = np.minimum(lives, 2.3), lives < 2.3
    r, logs = failed.sum(), np.log(times)
    k = optimize.brentq(lambda k: 1 / k + logs[failed].mean() - np.average(logs, weights=times**k), 0.1, 9)
    s = ((times**k).sum() / r) ** (1 / k)
    z, h = np.log(times / s), (times / s) ** k
    mixed = -k / s * (h @ z)
    information = [[r / k**2 + h @ z**2, mixed], [mixed, r * k**2 / s**2]]
    fit = bt.fit("weibull", times, failed)
    for one in (fit, pickle.loads(pickle.dumps(fit))):
        assert one.params == pytest.approx({"shape": k, "scale": s}, rel=1e-9)
        np.testing.assert_allclose(one.cov, np.linalg.inv(information), rtol=1e-8)


def test_a_long_list_of_few_values_is_fitted_as_its_counts_are():
    times = np.random.default_rng(4).integers(1, 30, 5000)
    values, count = np.unique(times, return_counts=True)
    assert bt.fit("weibull", times).params == bt.fit("weibull", values, count=count).params


@pytest.mark.parametrize(
    ("times", "event"), [([3.0] * 5, None), ([0.0, 1, 2], [0, 1, 1]), ([-1.0, 1, 2], None), ([1, 2], [0, 1])]
)
def test_what_is_unusual_is_left_to_the_search(times, event):
    assert direct_fit(plain_estimator(bt.MODELS["weibull"], "mle"), read_sample(times, event)) is None
