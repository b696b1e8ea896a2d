import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

import bathtub as bt
from bathtub.engine.callback import call_by_address
from bathtub.engine.formula import TIME, Log1mExp
from bathtub.engine.kernel import compile_map, load_sum, translate_sum
from references import REFERENCES

RNG = np.random.default_rng(0)
SIZES = 10 ** np.concatenate([RNG.uniform(-300, 2.8, 300), RNG.uniform(-3, 2.8, 700)])


@pytest.mark.parametrize(
    ("formula", "exact", "points"),
    [
        (sp.exp(TIME), mp.exp, [*SIZES, *-SIZES]),
        (expm1(TIME), mp.expm1, [*SIZES, *-SIZES]),
        (sp.log(TIME), mp.log, [*SIZES, *1 / SIZES, *(1 + SIZES[-200:] / 1e6), 5e-324]),
        (log1p(TIME), mp.log1p, [*SIZES, *1 / SIZES, *-SIZES[SIZES < 1]]),
        (Log1mExp(TIME), lambda u: mp.log(-mp.expm1(u)), -SIZES),
    ],
)
@mp.workdps(320)
def test_the_compiled_functions_are_right_to_a_few_roundings(formula, exact, points):
    (ours,) = compile_map([formula], ["unused"], ["x"])(np.zeros(1), np.array([points]))
    np.testing.assert_allclose(ours, [float(exact(mp.mpf(float(x)))) for x in points], rtol=1e-15)


@np.errstate(all="ignore")
def test_the_compiled_functions_at_their_ends():
    x = np.array([0, -1, -2, 709.7, 710, -745, -800, np.inf, -np.inf, np.nan])
    ours = compile_map([sp.exp(TIME), expm1(TIME), sp.log(TIME), log1p(TIME)], ["unused"], ["x"])(
        np.zeros(1), x[None]
    )
    np.testing.assert_allclose(ours, [np.exp(x), np.expm1(x), np.log(x), np.log1p(x)], rtol=1e-15)


@pytest.mark.parametrize(
    "name", ["weibull", "gamma", "lognormal", "gled", "gev", "enpf", "gled4", "power_lomax", "beta", "tlfr"]
)
@mp.workdps(40)
def test_the_covariance_is_the_inverse_of_mpmaths_observed_information(name):
    cdf, (truth, *_) = REFERENCES[name]
    model = bt.MODELS[name]
    law = model(**dict(zip(model.names, truth, strict=True)))
    times, count = law.ppf((np.arange(14) + 0.5) / 14), np.full(14, 3)
    fit = bt.fit(name, times, np.arange(14) != 9, count)
    free = [param for param, se in fit.se.items() if np.isfinite(se)]

    def loglik(*values):
        params = [dict(zip(free, values, strict=True)).get(p, mp.mpf(v)) for p, v in fit.params.items()]
        terms = [
            1 - cdf(mp.mpf(t), *params) if i == 9 else mp.diff(lambda x: cdf(x, *params), t)
            for i, t in enumerate(times)
        ]
        return 3 * mp.fsum(map(mp.log, terms))

    axes, at = np.eye(len(free), dtype=int), [fit.params[p] for p in free]
    hessian = np.array([[float(mp.diff(loglik, at, (u + v).tolist(), h=1e-8)) for u in axes] for v in axes])
    assert len(free) >= 2
    np.testing.assert_allclose(fit.cov.loc[free, free], np.linalg.inv(-hessian), rtol=1e-5)


@pytest.mark.parametrize("bare", [False, True])
def test_a_kernel_reads_nothing_past_its_last_row(bare):
    a = sp.Symbol("a")
    kernel = load_sum(translate_sum(a**2 * sp.log(TIME), ["a"], ["x"], bare))
    theta, reach, times = np.array([3.0]), np.ones(1), np.arange(2.0, 20)
    for length in range(1, len(times)):
        rows, out = np.array([times / 7, *kernel.columns({"x": times})]), np.zeros(3)
        rows[:, length:] = np.nan
        places = [array.ctypes.data for array in (theta, reach, rows)]
        call_by_address(kernel.address, *places, len(times), length, out.ctypes.data)
        np.testing.assert_allclose(
            out, np.array([9, 6, 2]) * (times / 7 * np.log(times))[:length].sum(), 1e-14
        )
