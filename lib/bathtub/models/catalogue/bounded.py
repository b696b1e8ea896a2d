"""E-NPF and its competitors, on (0, 1) or between given end points."""

from typing import Any

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from bathtub.engine.arrays import Array
from bathtub.engine.formula import TIME as x
from bathtub.engine.formula import LogAbs, LogCdf, LogOdds, Softplus, log_abs
from bathtub.models.catalogue import transforms as make
from bathtub.models.catalogue.baselines import WEIBULL, rate, scale, shape
from bathtub.models.catalogue.sources import ENPF_PAPER
from bathtub.models.model import Alias, Nest, Param, Start, Vetted
from bathtub.models.rough import Rough
from bathtub.models.symbols import CUMHAZARD as H
from bathtub.models.symbols import FAR

eta, g, m, theta, zeta = sp.symbols("eta g m theta zeta", real=True)

_ETA, _ZETA, _THETA, _ABOVE_MINUS_ONE = Param(eta), Param(zeta), Param(theta), Param(eta, -1)
_G, _M = Param(g, given=True), Param(m, -np.inf, given=True)
_TABLE = f"{ENPF_PAPER}, Table 8"
_UNIT: dict[str, Any] = {"support": (0, 1), "source": _TABLE}

_ODDS = x / (1 - x)
_NPF = {"cumhazard": zeta * log1p((1 + eta) * _ODDS), "quantile": 1 / (1 + (1 + eta) / expm1(H / zeta))}
_LEHMANN1 = {"logcdf": eta * LogAbs(x), "quantile": sp.exp(LogCdf(H) / eta)}
_LEHMANN2 = {"cumhazard": -eta * log1p(-x), "quantile": -expm1(-H / eta)}
_GPF = {"cumhazard": eta * log1p((x - m) / (g - x)), "quantile": m - (g - m) * expm1(-H / eta)}
_ODDS_EXPONENTIAL = {"cumhazard": rate * _ODDS, "quantile": H / (H + rate)}


def _stretched(rough: Rough) -> Rough:
    """The times on (0, 1) as lifetimes: -log(1 - x)."""
    low, high = rough.given.get("m", 0), rough.given.get("g", 1)
    return rough.of(-np.log1p((low - rough.times) / (high - low)))


def _power_start(rough: Rough) -> Start:
    return {"eta": -1 / np.log(rough.mean)}


def _weibull_like(rough: Rough, power: str, multiple: str) -> Start:
    """For a cumulative hazard near multiple * x**power."""
    like = _stretched(rough)
    return {power: like.shape, multiple: -1 / np.log1p(-((-np.expm1(-like.scale)) ** like.shape))}


LEHMANN1 = Vetted(
    "lehmann1",
    [_ETA],
    title="Lehmann type I",
    cdf="x^eta",
    quantile=_LEHMANN1["quantile"],
    start=_power_start,
    single_peak=True,
    **_UNIT,
)
LEHMANN2 = Vetted(
    "lehmann2",
    [_ETA],
    title="Lehmann type II",
    **_LEHMANN2,
    start=lambda rough: {"eta": 1 / _stretched(rough).mean},
    single_peak=True,
    **_UNIT,
)
_LEHMANNS = [Nest(LEHMANN1, {"zeta": 1}), Nest(LEHMANN2, {"eta": 1, "zeta": eta})]
BETA = Vetted(
    "beta",
    [_ETA, _ZETA],
    title="beta",
    **make.beta(make.restrict(_LEHMANN2, {eta: 1}), eta, zeta),
    start=lambda rough: {
        "eta": (size := rough.mean * (1 - rough.mean) / rough.sd**2) * rough.mean,
        "zeta": size * (1 - rough.mean),
    },
    nests=_LEHMANNS,
    **_UNIT,
)
TOPP_LEONE = Vetted(
    "topp_leone",
    [_ETA],
    title="Topp-Leone",
    cdf="(2*x - x^2)^eta",
    quantile=-expm1(LogCdf(-LogCdf(H) / eta) / 2),
    start=_power_start,
    single_peak=True,
    **_UNIT,
)
KUMARASWAMY = Vetted(
    "kumaraswamy",
    [_ETA, _ZETA],
    title="Kumaraswamy",
    **make.exponentiate_survival(_LEHMANN1, zeta),
    start=lambda rough: _weibull_like(rough, "eta", "zeta"),
    nests=_LEHMANNS,
    **_UNIT,
)
MUSTAPHA2 = Vetted(
    "mustapha2",
    [_ETA],
    title="Mustapha type II",
    cdf="2^(x^eta) - 1",
    quantile=(log1p(-expm1(-H)) / sp.log(2)) ** (1 / eta),
    start=_power_start,
    **_UNIT,
)

GPF = Vetted(
    "gpf",
    [_ETA, _G, _M],
    title="generalized power function",
    **_GPF,
    support=(m, g),
    start=LEHMANN2.start,
    single_peak=True,
    source=_TABLE,
)
EPF = Vetted(
    "epf",
    [_ETA, _ZETA, _G, _M],
    title="exponentiated power function",
    **make.exponentiate(_GPF, zeta),
    support=(m, g),
    start=lambda rough: {"eta": 1 / _stretched(rough).mean, "zeta": 1},
    nests=[Nest(GPF, {"zeta": 1})],
    source=_TABLE,
)
_DEPTH = log1p((g - x) / x)  # log(g / x), with all its digits near g
KPF = Vetted(
    "kpf",
    [_ETA, _ZETA, _THETA, _G],
    title="Kumaraswamy power function",
    **make.exponentiate_survival(
        {"logcdf": -eta * zeta * _DEPTH, "quantile": g * sp.exp(LogCdf(H) / (eta * zeta))}, theta
    ),
    support=(0, g),
    start=lambda rough: {**_weibull_like(rough, "eta", "theta"), "zeta": 1},
    alias=Alias(
        {}, {"eta": eta * zeta, "zeta": 1}, "only eta times zeta is identified, so zeta is held at 1"
    ),
    source=_TABLE,
)
WPF = Vetted(
    "wpf",
    [_ETA, _ZETA, _THETA, _G],
    title="Weibull power function",
    cumhazard=eta * sp.exp(-theta * LogOdds(zeta * _DEPTH)),
    quantile=g * sp.exp(-Softplus(-log_abs(H / eta) / theta) / zeta),
    support=(0, g),
    start=lambda rough: {
        "eta": (odds := rough.of(rough.times / rough.given["g"]).odds).scale ** -odds.shape,
        "zeta": 1,
        "theta": odds.shape,
    },
    nests=[Nest(WEIBULL, {"eta": (g / scale) ** shape, "zeta": FAR, "theta": shape / FAR})],
    source=_TABLE,
)

_LIMIT_OF_NPF = Vetted(
    "odds_exponential",
    [Param(rate)],
    title="exponential-odds, F = 1 - exp(-rate x / (1 - x)),",
    **_ODDS_EXPONENTIAL,
    support=(0, 1),
    start=lambda rough: {"rate": 1 / rough.odds.mean},
    single_peak=True,
)
_EXPONENTIATED_LIMIT = Vetted(
    "exponentiated_odds_exponential",
    [Param(rate), _THETA],
    title="exponentiated exponential-odds, F = (1 - exp(-rate x / (1 - x)))^theta,",
    **make.exponentiate(_ODDS_EXPONENTIAL, theta),
    support=(0, 1),
    start=lambda rough: {"rate": 1 / rough.odds.mean, "theta": 1},
    nests=[Nest(_LIMIT_OF_NPF, {"theta": 1})],
)
_FRECHET_LIMIT = Vetted(
    "odds_frechet",
    [Param(scale), _ZETA],
    title="Fréchet-odds, F = exp(-(scale (1 - x) / x)^zeta),",
    logcdf=-((scale / _ODDS) ** zeta),
    quantile=1 / (1 + (-LogCdf(H)) ** (1 / zeta) / scale),
    support=(0, 1),
    start=lambda rough: {
        "scale": np.sqrt(rough.odds.smallest * rough.odds.scale),
        "zeta": rough.odds.shape,
    },
    single_peak=True,
)
_TO_ODDS = {"eta": 1 / FAR - 1, "zeta": rate * FAR}
NPF = Vetted(
    "npf",
    [_ABOVE_MINUS_ONE, _ZETA],
    title="new power function (NPF)",
    **_NPF,
    start=lambda rough: {"eta": 0, "zeta": 1 / _stretched(rough).mean},
    nests=[Nest(LEHMANN2, {"eta": 0, "zeta": eta}), Nest(_LIMIT_OF_NPF, _TO_ODDS)],
    **_UNIT,
)


def _in_log_odds(rough: Rough, size: float) -> tuple[Array, Rough]:
    """The 1 + eta that stretches the usual odds to this size, and the times as NPF then sees them."""
    stretch = size / rough.odds.scale
    return stretch, rough.of(np.log1p(stretch[:, None] * rough.odds.times))


def _at_the_bend(rough: Rough) -> Start:
    """Times that crowd towards 1 often have an optimum with eta near -1, which brings their odds to 1."""
    stretch, logs = _in_log_odds(rough, 1)
    return {"eta": stretch - 1, "zeta": 1 / logs.mean, "theta": 1}


def _near_frechet(rough: Rough) -> Start:
    """On the ridge towards the Fréchet limit, which often has a second peak. There log(odds) is Gumbel."""
    stretch, logs = _in_log_odds(rough, 1e5)
    power = 1.28 / logs.sd
    return {"eta": stretch - 1, "zeta": power, "theta": np.exp(np.minimum(power * logs.mean - 0.58, 50))}


ENPF = Vetted(
    "enpf",
    [_ABOVE_MINUS_ONE, _ZETA, _THETA],
    title="exponentiated new power function (E-NPF)",
    **make.exponentiate(_NPF, theta),
    support=(0, 1),
    start=lambda rough: [
        {"eta": 0, "zeta": 1 / _stretched(rough).mean, "theta": 1},
        _near_frechet(rough),
        _at_the_bend(rough),
    ],
    tuned_starts=True,
    nests=[
        Nest(NPF, {"theta": 1}),
        Nest(LEHMANN1, {"eta": 0, "zeta": 1, "theta": eta}),
        Nest(TOPP_LEONE, {"eta": 0, "zeta": 2, "theta": eta}),
        Nest(_EXPONENTIATED_LIMIT, _TO_ODDS),
        Nest(_FRECHET_LIMIT, {"eta": FAR / scale, "theta": FAR**zeta}),
    ],
    source=f"{ENPF_PAPER}, equation 1",
)
