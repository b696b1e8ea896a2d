"""Optima at the end of a narrow valley, or far along a ridge."""

import numpy as np
import pytest
from scipy import optimize

import bathtub as bt

STEEP = dict(zip(bt.MODELS["negled"].names, (0.1, 0.3, 0.5, 3, 0.3), strict=True))


def sharp_limit(times):
    """The least cmle objective of F = (Q / Q(largest))^k, with its threshold on the first failure."""
    first, later, largest = times[0], times[1:], times[-1]

    def objective(share):
        def slope(x):
            return 1 - share + share * x / largest

        q = (later - first) * slope((later + first) / 2)
        depths = np.log(q[-1] / q)
        k = len(later) / (depths.sum() + depths[0])
        return k * depths[0] - np.sum(np.log(k * slope(later) / q) - k * depths)

    inside = optimize.minimize_scalar(objective, bounds=(0, 1), options={"xatol": 1e-10}).fun
    return min(inside, objective(0), objective(1))


def test_a_sharp_end_is_reached_to_four_decimals():
    study = bt.simulate("negled", STEEP, 25, method="cmle", replicates=60, workers=1)
    sharp = study.estimates["alpha"].to_numpy() > 1e6
    assert sharp.sum() > 20
    samples = np.sort(study.samples()[sharp])
    limits = list(map(sharp_limit, samples))
    np.testing.assert_allclose(study.estimates["objective"][sharp], limits, rtol=0, atol=1e-4)
    fits = [bt.fit("negled", times, method="cmle").objective for times in samples[:10]]
    np.testing.assert_allclose(fits, limits[:10], rtol=0, atol=1e-4)


def test_a_replicate_finds_a_second_peak_on_the_way_to_a_limit():
    design = "enpf", {"eta": 1.93, "zeta": 0.41, "theta": 2.65}, 300
    quick, wide = (
        bt.simulate(*design, replicates=200, seed=6, workers=1, wide=wide) for wide in (False, True)
    )
    assert (quick.estimates["objective"] > wide.estimates["objective"] + 1e-4).sum() <= 1


@pytest.mark.parametrize(
    ("name", "truth", "n", "method"),
    [
        ("mgled", (0.7, 0.7, 0.5, 0), 150, "mle"),
        ("elfr", (0.3, 0, 0.5), 150, "cvm"),
        ("tlfr", (0.5, 0.5, 0.4), 60, "mle"),
        ("mo_gled", (3, 0.7, 1.5, 0.2), 150, "mle"),
    ],
)
def test_so_does_a_replicate_of_a_law_that_no_paper_simulates(name, truth, n, method):
    design = name, dict(zip(bt.MODELS[name].names, truth, strict=True)), n
    quick, wide = (
        bt.simulate(*design, method=method, replicates=100, workers=1, wide=w) for w in (False, True)
    )
    assert (quick.estimates["objective"] > wide.estimates["objective"] + 1e-5).sum() <= 2


def test_the_mgled_has_a_peak_for_each_place_where_its_square_term_takes_over():
    truth = {"c": 0, "b": 0.1, "xi": 0.21, "phi": 42}
    study = bt.simulate("mgled", truth, 300, replicates=10, workers=1)
    for times, replicate in zip(study.samples(), study.estimates["objective"], strict=True):
        starts = [truth | {"c": c} for c in np.geomspace(1e-9, 0.1, 17)]
        best = min(bt.fit("mgled", times, start=start).objective for start in starts)
        assert max(replicate, bt.fit("mgled", times).objective) < best + 1e-6


def test_a_replicate_of_the_enpf_finds_a_peak_with_eta_near_minus_one():
    truth = {"eta": 0.17, "zeta": 0.47, "theta": 3.1}
    study = bt.simulate("enpf", truth, 120, method="cvm", replicates=60, workers=1)
    led = bt.simulate("enpf", truth, 120, method="cvm", replicates=60, start=truth | {"eta": -0.95}).estimates
    assert (led["eta"] < -0.8).sum() > 5
    assert (study.estimates["objective"] < led["objective"] + 1e-6).all()


def test_a_typed_marshall_olkin_weibull_law_has_its_far_peak_found():
    model = bt.Model.parse("mow", sf="p*exp(-(x/s)^k)/(1 - (1 - p)*exp(-(x/s)^k))")
    study = bt.simulate(model, {"p": 0.2, "s": 20, "k": 0.8}, 200, replicates=32, seed=21, workers=1)

    def minus_loglik(logs, times):
        p, s, k = np.exp(logs)
        h = (times / s) ** k
        return -np.sum(np.log(p * k * h / times) - h - 2 * np.log1p((p - 1) * np.exp(-h)))

    far, patient = 0, {"maxfev": 5000, "xatol": 1e-5, "fatol": 1e-9}
    for times, replicate in zip(study.samples(), study.estimates["objective"], strict=True):
        near, other = (
            optimize.minimize(minus_loglik, np.log(start), (times,), "Nelder-Mead", options=patient)
            for start in ([0.2, 20, 0.8], [500, 1e-5, 0.15])
        )
        far += other.fun < near.fun - 0.1
        assert replicate < min(near.fun, other.fun) + 1e-6
    assert far >= 3


def test_a_slow_limit_has_one_value_whichever_search_reaches_it():
    """As a grows this law tends to an exponential one from the first failure, with gains like 1 / log(a)."""
    model = bt.Model.parse("kumaraswamy_exponential", cdf="1 - (1 - (1 - exp(-l*x))^a)^b")
    study = bt.simulate(model, {"l": 1, "a": 2, "b": 0.5}, 50, replicates=45, seed=21, workers=1)
    fits = [bt.fit(model, times) for times in study.samples()]
    np.testing.assert_allclose(study.estimates["objective"], [fit.objective for fit in fits], rtol=1e-7)
    pairs = [(fit, times) for fit, times in zip(fits, study.samples(), strict=True) if fit.params["a"] > 1e90]
    assert len(pairs) > 10
    for fit, times in pairs:
        limit = len(times) * (1 + np.log(np.mean(times - times.min())))
        assert fit.status == "limit"
        assert limit < fit.objective < limit + 0.3
        assert fit.law.logpdf(times).sum() == pytest.approx(fit.loglik, rel=1e-9)


@pytest.mark.parametrize(
    ("cdf", "truth", "method", "far"),
    [
        (
            "(1 - exp(-l*(1 - exp(-(x/s)^k))))/(1 - exp(-l))",
            {"l": 2, "s": 3, "k": 2},
            "mle",
            {"l": 10, "s": 7},
        ),
        (
            "1/(1 + p/(exp((x/s)^k) - 1))",
            {"p": 0.15, "s": 1, "k": 1.2},
            "cvm",
            {"p": 1e8, "s": 1e-19, "k": 0.07},
        ),
    ],
    ids=["at a large value", "at the end of a slow descent"],
)
def test_a_replicate_finds_what_a_start_beside_a_second_peak_finds(cdf, truth, method, far):
    design = bt.Model.parse("typed", cdf=cdf), truth, 150
    ours, near, led = (
        bt.simulate(*design, method=method, replicates=100, workers=1, start=start).estimates["objective"]
        for start in (None, truth, truth | far)
    )
    assert (led < near - 1e-4).sum() >= 3
    assert (ours < np.minimum(near, led) + 1e-5).all()
