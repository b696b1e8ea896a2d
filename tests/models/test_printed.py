"""Laws typed as printed. `benchmarks/printed.py` runs the same comparison on many more."""

import pickle

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import stats

import bathtub as bt
from bathtub.engine.kernel import compile_map
from bathtub.engine.precise import precisely, with_error
from bathtub.models.validation import NotADistribution
from bathtub.simulation.sampling import sampler
from printed_laws import TRANSFORMS, Printed, drawn, printed, worst_error

parse = bt.Model.parse
KW_LINDLEY = "1 - (1 - (1 - (1 + theta*x/(1 + theta))*exp(-theta*x))^a)^b"
x, a, k, H = sp.symbols("x a k H")


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_each_usual_transform_needs_only_floats(transform):
    case = printed("lindley", [transform], np.random.default_rng(1))
    before = precisely.cache_info()
    assert worst_error(case, case.model()(**case.params)) < 1e-11
    assert precisely.cache_info() == before


@pytest.mark.parametrize("seed", range(1, 20, 2))
def test_two_transforms_of_any_baseline(seed):
    case = drawn(seed)
    assert worst_error(case, case.model()(**case.params)) < 1e-9


@pytest.mark.parametrize(
    "cdf",
    [
        "1 - (1 + r*x)*exp(-r*x)",
        "1 - (1 + r*x + (r*x)^2/2)*exp(-r*x)",
        "1 - exp(r*x - exp(r*x) + 1)",
        "1 - exp(-r*(x - sin(x)) - r*x^5)",
    ],
)
def test_a_first_order_that_cancels_needs_only_floats(cdf):
    case = Printed(f"({cdf})^a", {"r": 0.7, "a": 0.4})
    law = case.model()(**case.params)
    before = precisely.cache_info()
    assert worst_error(case, law) < 1e-10
    assert precisely.cache_info() == before


def test_moments_and_entropy_of_a_mixture_whose_quantiles_nearly_jump():
    law = parse("m", sf="(exp(-x) + exp(-(x/s)^20))/2")(s=60)
    assert law.moment(2) == pytest.approx((2 + stats.weibull_min(20, 0, 60).moment(2)) / 2, rel=1e-9)
    entropy = mp.quad(lambda t: -float(law.pdf(float(t)) * law.logpdf(float(t))), np.linspace(0, 80, 17))
    assert law.entropy() == pytest.approx(float(entropy), rel=1e-9)


def test_a_cancellation_that_no_rule_removes_gets_more_digits():
    case = Printed("1 - exp(sin(x^k + x) - x^k - x)", {"k": 1.3})
    before = precisely.cache_info().misses
    assert worst_error(case, case.model()(**case.params)) < 1e-9
    assert precisely.cache_info().misses > before


def test_a_studys_draws_get_more_digits_too():
    model, wanted = parse("m", cdf="1 - exp(sin(x^k + x) - x^k - x)"), np.array([[1e-14, 1e-9, 1e-4, 0.5]])
    with mp.workdps(60):
        sums = [t**1.3 + t for t in map(mp.mpf, sampler(model, (1.3,))(wanted)[0])]
        np.testing.assert_allclose([float(s - mp.sin(s)) for s in sums], wanted[0], rtol=1e-9)


def test_what_no_digits_can_compute_is_refused():
    law = parse("m", sf="(exp(-x)*exp(-r*x) - sin(exp(-x))*sin(exp(-r*x)))/(1 - sin(1)^2)")(r=1)
    assert law.logsf(100) == pytest.approx(-400 - np.log(3 - 3 * np.sin(1) ** 2), rel=1e-13)
    with pytest.raises(ValueError, match="cannot be computed at x = 100000"):
        law.logsf(1e5)


def test_the_kumaraswamy_lindley_law():
    model = parse("kw_lindley", cdf=KW_LINDLEY)
    law = model(a=3, b=0.2, theta=1.5)
    assert [law.ppf(0.9999), law.kurtosis(), law.entropy()] == pytest.approx(
        [33.4657, 7.74707, 2.46148], 1e-5
    )
    assert law.hazard_shape() == "increasing"
    times = bt.load_sample("kevlar")
    fit, peak = (bt.fit(model, times, start=start) for start in (None, {"a": 1, "b": 1, "theta": 1}))
    assert (peak.status, peak.loglik) == ("converged", pytest.approx(-102.558224, abs=1e-6))
    # That peak is only local. As a grows, the law tends to an exponential one from the first failure.
    assert fit.status == "limit"
    assert peak.loglik + 0.04 < fit.loglik < -len(times) * (1 + np.log(np.mean(times - times.min())))
    assert "loglik -102.558224, lies at theta = 3.90679, a = 0.740845, b = 0.267308" in fit.notes[-1]
    with mp.workdps(60):
        a, b, theta = (mp.mpf(fit.params[name]) for name in ("a", "b", "theta"))

        def logpdf(t):
            log_g = mp.log1p(-(1 + theta * t / (1 + theta)) * mp.exp(-theta * t))
            base = mp.log(theta**2 / (1 + theta) * (1 + t)) - theta * t
            return mp.log(a * b) + base + (a - 1) * log_g + (b - 1) * mp.log(-mp.expm1(a * log_g))

        assert fit.loglik == pytest.approx(float(sum(map(logpdf, map(mp.mpf, times)))), abs=1e-6)
    study = bt.simulate(model, law.params, 100, replicates=50, workers=1)
    assert "failed" not in set(study.estimates["status"])
    assert stats.kstest(np.concatenate([study.sample(i) for i in range(50)]), law.cdf).pvalue > 0.01


def test_a_printed_law_reaches_the_limit_that_its_twin_does():
    times = bt.load_sample("aarset")
    fit = bt.fit(parse("m", cdf="(1 - exp(-(x/s)**k))**a"), times)
    power = -1 / np.log(times / 86).mean()  # the limit is F = (x / 86)**power
    assert fit.status == "limit"
    assert fit.loglik == pytest.approx(np.log(power * (times / 86) ** power / times).sum(), abs=1e-5)


def test_every_form_of_a_law_keeps_its_tail():
    cdf = 1 - (1 - (1 - sp.exp(-x)) ** a) ** k
    forms = {"cdf": cdf, "sf": 1 - cdf, "logcdf": sp.log(cdf), "cumhazard": -sp.log(1 - cdf)}
    for form, formula in forms.items():
        law = bt.Model("m", [a, k], **{form: formula})(a=3, k=0.2)
        assert law.logsf(5000) == pytest.approx(0.2 * (np.log(3) - 5000), rel=1e-14)
        assert law.cdf(1e-30) == pytest.approx(0.2e-90, rel=1e-12, abs=0)
        assert law.hazard(1e40) == pytest.approx(0.2, rel=1e-13)


@pytest.mark.parametrize(
    ("options", "params", "theirs"),
    [
        (
            {"cdf": "Phi((log(x) - m)/s)", "domains": {"m": "real"}},
            {"m": -1, "s": 2},
            stats.lognorm(2, 0, 1 / np.e),
        ),
        ({"cdf": "erf(x/(s*sqrt(2)))"}, {"s": 2}, stats.halfnorm(0, 2)),
        ({"cdf": "gammainc(a, x/s)"}, {"a": 3, "s": 2}, stats.gamma(3, 0, 2)),
        ({"cdf": "betainc(a, b, x)", "support": (0, 1)}, {"a": 2, "b": 30}, stats.beta(2, 30)),
        ({"cdf": "1/2 + atan(x/s)/pi", "support": ("-inf", "inf")}, {"s": 2}, stats.cauchy(0, 2)),
        ({"cdf": "tanh(x/(2*s))"}, {"s": 2}, stats.halflogistic(0, 2)),
        ({"sf": "(m/x)^a", "support": ("m", "inf")}, {"m": 2, "a": 3}, stats.pareto(3, 0, 2)),
        ({"sf": "(1 + c*x)^(-1/c)", "domains": {"c": "[0, inf)"}}, {"c": 0}, stats.expon()),
        ({"cdf": "(a^(1 - exp(-x)) - 1)/(a - 1)"}, {"a": 1}, stats.expon()),
        (
            {"cdf": "(1 - exp(-t*(1 - exp(-x))))/(1 - exp(-t))", "domains": {"t": "real"}},
            {"t": 0},
            stats.expon(),
        ),
    ],
)
def test_other_functions_supports_and_removable_singularities(options, params, theirs):
    law = parse("m", **options)(**params)
    times = np.append(theirs.ppf([1e-6, 0.2]), theirs.isf([0.3, 1e-40]))
    for name in ("cdf", "sf", "pdf"):
        np.testing.assert_allclose(getattr(law, name)(times), getattr(theirs, name)(times), rtol=1e-9)
    np.testing.assert_allclose(law.isf([0.3, 1e-40]), times[2:], rtol=1e-9)
    np.testing.assert_allclose(law.mean(), theirs.mean(), rtol=1e-9)


def test_a_whole_power_keeps_the_sign_of_its_base():
    law = bt.Model("m", [a], cumhazard=(x - a) ** 3.0 + a**3)(a=2)
    np.testing.assert_allclose(law.cumhazard([1, 3]), [7, 9], rtol=1e-14)


@pytest.mark.parametrize(
    ("cdf", "params", "message"),
    [
        ("2*(1 - exp(-a*x))", {"a": 1}, r"exceeds 1 at x = 0\.[67]"),
        ("(1 - exp(-a*x))/2", {"a": 1}, "ends with 0.5"),
        ("exp(-exp(-a*x))", {"a": 1}, "starts from 0.3679"),
        ("x^a", {"a": 2}, "exceeds 1"),
        ("1 - exp(-(x - a)^2.5)", {"a": 2}, "no real value"),
        ("1 - exp(-x - a*sin(x))", {"a": 1.5}, r"falls at x = 2\.[34]"),
        ("(1 + t)*(1 - exp(-x)) - t*(1 - exp(-x))^2", {"t": 1.5}, r"exceeds 1 at x = 1\.[12]"),
    ],
)
def test_a_formula_that_is_no_distribution_is_refused_with_the_place(cdf, params, message):
    with pytest.raises(NotADistribution, match=message):
        parse("m", cdf=cdf)(**params)


def test_a_fit_that_leaves_the_distributions_has_failed():
    fit = bt.fit(parse("m", cdf="1 - exp(-x - a*sin(x))"), [0.1, 0.2, 0.25, 0.3, 0.5])
    assert fit.status == "failed"
    assert "is no law" in fit.notes[0]


def test_a_density_or_quantile_must_agree_with_the_formula():
    right = {"cumhazard": a * x, "logpdf": sp.log(a) - a * x, "quantile": H / a}
    assert bt.Model("m", [a], **right)(a=2).median() == pytest.approx(np.log(2) / 2)
    with pytest.raises(ValueError, match=r"density given for m contradicts .* at x = "):
        bt.Model("m", [a], **right | {"logpdf": sp.log(2 * a) - a * x})
    with pytest.raises(ValueError, match=r"quantile given for m contradicts .* 0.02 failed"):
        bt.Model("m", [a], **right | {"quantile": H * a})


def test_a_sub_model_is_found_or_checked():
    model, times = parse("m", cdf=KW_LINDLEY, nests=["lindley"]), bt.load_sample("kevlar")
    assert model.nests[0].pins == {"a": 1, "b": 1}
    test = bt.lr_test(bt.fit("lindley", times), bt.fit(model, times))
    assert (test.df, test.reference) == (2, "chi-square")
    weibull = "1 - exp(-c*x^k)"
    assert parse("m", cdf=weibull, nests={"rayleigh": {"k": 2, "c": "b/2"}}).nests[0].pins == {"k": 2}
    with pytest.raises(ValueError, match=r"no values that make m the lindley law. Write nests=\{'lindley': "):
        parse("m", cdf=weibull, nests=["lindley"])
    with pytest.raises(ValueError, match="do not make m the rayleigh law"):
        parse("m", cdf=weibull, nests={"rayleigh": {"k": 2, "c": "b"}})


def test_a_law_of_ones_own_pickles_with_its_start():
    model = parse("m", cdf="1 - exp(-r*x)", start=lambda rough: {"r": 1 / rough.mean})
    law = pickle.loads(pickle.dumps(model(r=2)))
    assert law.sf(1) == pytest.approx(np.exp(-2))
    assert law.model.fingerprint == model.fingerprint != parse("m", cdf="1 - exp(-r*x^2)").fingerprint
    assert bt.fit(law.model, [1, 2, 3]).params == {"r": pytest.approx(0.5)}


@pytest.mark.parametrize("generator", bt.generators.__all__)
@pytest.mark.parametrize("base", ["lindley", "gamma", "gled4", "gev", "kumaraswamy"])
def test_a_generated_model_nests_its_base(generator, base):
    model, small = getattr(bt.generators, generator)(base), bt.MODELS[base]
    params = {name: 0.6 + 0.3 * i for i, name in enumerate(small.names)}
    (nest,) = model.nests
    law, times = model(**params, **nest.pins), small(**params).ppf([1e-4, 0.5, 0.999])
    np.testing.assert_allclose(law.logpdf(times), small(**params).logpdf(times), rtol=1e-9)


def test_generators_are_the_usual_transforms_and_compose():
    model = bt.generators.alpha_power(bt.generators.kumaraswamy("exponential"))
    case = Printed(
        "(alpha^(1 - (1 - (1 - exp(-rate*x))^a)^b) - 1)/(alpha - 1)",
        {"alpha": 4, "a": 2, "b": 0.3, "rate": 2},
    )
    assert worst_error(case, model(**case.params)) < 1e-11
    assert bt.generators.kumaraswamy("gled").names == ["a", "b2", "c", "b", "xi"]


def test_the_bound_on_the_error_holds_and_is_not_idle():
    formula, times = (1 - sp.cos(x)) / x**2 + sp.log(sp.exp(x) - x), np.geomspace(1e-6, 30, 60)
    values, errors = with_error(formula)({"x": times})
    with mp.workdps(60):
        true = np.array([float((1 - mp.cos(t)) / mp.mpf(t) ** 2 + mp.log(mp.exp(t) - t)) for t in times])
    assert (abs(values - true) <= errors + 1e-16 * true).all()
    assert (abs(values - true) / errors).max() > 0.05


def test_compiled_circular_functions():
    times = np.concatenate([np.linspace(-40, 40, 801), np.geomspace(1e-200, 1e4, 99), [np.pi, np.pi / 2]])
    found = compile_map([sp.sin(x), sp.cos(x), sp.atan(x)], ["a"], ["x"])(np.ones(1), times[None])
    np.testing.assert_allclose(
        found[:, :-2], [f(times[:-2]) for f in (np.sin, np.cos, np.arctan)], rtol=2e-15
    )
    np.testing.assert_allclose([found[0, -2], found[1, -1]], [np.sin(np.pi), np.cos(np.pi / 2)], atol=1e-23)
