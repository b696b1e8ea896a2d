"""minLLx, its two parents, and its competitors."""

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from bathtub.engine.formula import TIME as x
from bathtub.engine.formula import Guard, LogCdf, LogGap, LogOdds, Softplus, log_abs
from bathtub.models.catalogue import transforms as make
from bathtub.models.catalogue.baselines import EXPONENTIAL, WEIBULL, rate, scale, shape
from bathtub.models.catalogue.sources import MINLLX_PAPER
from bathtub.models.model import Nest, Param, Vetted
from bathtub.models.symbols import CUMHAZARD as H
from bathtub.models.symbols import FAR

a, alpha, b, beta, lam, theta = sp.symbols("a alpha b beta lam theta", real=True)

# theta x - log(1 + y) with y = theta x / (1 + alpha), as two positive terms.
_Y = theta * x / (1 + alpha)
_QUASI = {"cumhazard": alpha * _Y + LogGap(_Y)}
_LINDLEY = make.restrict(_QUASI, {alpha: theta})
_COMPETITOR = f"{MINLLX_PAPER}, section 6, which gives no formula; this one reproduces its likelihoods"

LINDLEY = Vetted(
    "lindley",
    [Param(theta)],
    title="Lindley",
    **_LINDLEY,
    start=lambda rough: {"theta": 1.5 / rough.scale},
    single_peak=True,
    source=f"{MINLLX_PAPER}, section 1",
)
LOMAX = Vetted(
    "lomax",
    [Param(shape), Param(scale)],
    title="Lomax",
    cumhazard=shape * log1p(x / scale),
    quantile=scale * expm1(H / shape),
    start=lambda rough: [{"shape": 2, "scale": 1.5 * rough.scale}, {"shape": 0.2, "scale": rough.smallest}],
    nests=[Nest(EXPONENTIAL, {"shape": FAR, "scale": FAR / rate})],
    source=f"{MINLLX_PAPER}, section 1",
)
QUASI_LINDLEY = Vetted(
    "quasi_lindley",
    [Param(theta), Param(alpha, closed=True)],
    title="quasi-Lindley",
    **_QUASI,
    # y**2 may underflow
    logcdf=Guard(_QUASI["cumhazard"], 1e-40, log_abs(_Y * (alpha + _Y / 2)), LogCdf(_QUASI["cumhazard"])),
    start=lambda rough: {"theta": 1.5 / rough.scale, "alpha": 1},
    nests=[Nest(LINDLEY, {"alpha": theta}), Nest(EXPONENTIAL, {"theta": rate * (1 + 1 / FAR), "alpha": FAR})],
    source=_COMPETITOR,
)
POWER_LINDLEY = Vetted(
    "power_lindley",
    [Param(alpha), Param(theta)],
    title="power Lindley",
    cdf="1 - (1 + theta*x^alpha/(1 + theta))*exp(-theta*x^alpha)",
    start=lambda rough: {"alpha": (power := 0.8 * rough.shape), "theta": 1.5 * rough.scale**-power},
    nests=[Nest(LINDLEY, {"alpha": 1})],
    source="the law of a Lindley lifetime to the power 1 / alpha",
)
POWER_LOMAX = Vetted(
    "power_lomax",
    [Param(alpha), Param(beta), Param(lam)],
    title="power Lomax",
    cumhazard=alpha * Softplus(log_abs(x**beta / lam)),
    quantile=sp.exp((LogOdds(H / alpha) + log_abs(lam)) / beta),
    start=lambda rough: {"alpha": 2, "beta": rough.shape, "lam": 1.5 * rough.scale**rough.shape},
    searched_as=(lam, lam**beta, lam ** (1 / beta)),
    nests=[
        Nest(LOMAX, {"alpha": shape, "beta": 1, "lam": scale}),
        Nest(WEIBULL, {"alpha": FAR, "beta": shape, "lam": FAR * scale**shape}),
    ],
    source=_COMPETITOR,
)
WEIBULL_LINDLEY = Vetted(
    "weibull_lindley",
    [Param(alpha), Param(a), Param(b)],
    title="Weibull-Lindley",
    **make.minimum(make.restrict(_LINDLEY, {theta: b}), {"cumhazard": (a * x) ** alpha}),
    start=lambda rough: [
        {"alpha": rough.shape, "a": 0.5 / rough.scale, "b": 1 / rough.scale},
        {"alpha": 4 * rough.shape, "a": 1 / rough.largest, "b": 1 / rough.scale},
        # On the way to an infinite density at the last failure, so that a fit notices it.
        {"alpha": 1e6, "a": 1 / rough.largest, "b": 1 / rough.scale},
    ],
    nests=[
        Nest(LINDLEY, {"alpha": 1, "a": theta / FAR, "b": theta}),
        Nest(WEIBULL, {"alpha": shape, "a": 1 / scale, "b": 1 / (FAR * scale)}),
    ],
    source=_COMPETITOR,
)
MINLLX = Vetted(
    "minllx",
    [Param(theta), Param(lam), Param(beta)],
    title="minimum Lindley Lomax (minLLx)",
    **make.minimum(_LINDLEY, {"cumhazard": beta * log1p(lam * x)}),
    start=lambda rough: [
        {"theta": 1 / rough.scale, "lam": 2 / rough.scale, "beta": 0.3},
        {"theta": 1.5 / rough.scale, "lam": 1 / rough.smallest, "beta": 0.01},
        {"theta": 1.5 / rough.scale, "lam": 20 / rough.smallest, "beta": 0.003},
        {"theta": 0.3 / rough.scale, "lam": 0.05 / rough.scale, "beta": 20},
    ],
    tuned_starts=True,
    nests=[
        Nest(EXPONENTIAL, {"theta": rate, "lam": rate / (1 + rate), "beta": 1}, singular=True),
        Nest(LINDLEY, {"lam": theta, "beta": 1 / FAR}),
        Nest(LOMAX, {"theta": shape / (FAR * scale), "lam": 1 / scale, "beta": shape}),
    ],
    source=f"{MINLLX_PAPER}, section 1",
)
