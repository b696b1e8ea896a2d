"""Laws built on a linear hazard: GLED, MGLED, NEGLED and their relatives."""

import math
from collections.abc import Callable

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from bathtub.engine.arrays import Array
from bathtub.engine.formula import TIME as x
from bathtub.engine.formula import LogAbs, LogCdf, Where
from bathtub.models.catalogue import transforms as make
from bathtub.models.catalogue.baselines import (
    EXPONENTIAL,
    FRECHET,
    LOG_LOGISTIC,
    RAYLEIGH,
    WEIBULL,
    rate,
    scale,
    shape,
)
from bathtub.models.catalogue.sources import GLED_PAPER, MGLED_PAPER, NEGLED_PAPER
from bathtub.models.model import Alias, Nest, Param, Start, SteepStart, Vetted
from bathtub.models.rough import Rough
from bathtub.models.symbols import CUMHAZARD as H
from bathtub.models.symbols import FAR, THRESHOLD

b, c, phi, t, xi = sp.symbols("b c phi t xi", real=True)
alpha, beta, lambda1, lambda2, lambda3 = sp.symbols("alpha beta lambda1 lambda2 lambda3", real=True)

_C, _B, _XI, _PHI = Param(c, closed=True), Param(b, closed=True), Param(xi), Param(phi)
_PHI_OR_ZERO = Param(phi, closed=True)

# The hazard c + b x. Factored, its integral has a finite log where x**2 underflows; and this form of the
# quadratic's root is stable as b tends to 0.
_LINEAR = {"cumhazard": x * (c + b * x / 2), "quantile": 2 * H / (c + sp.sqrt(c**2 + 2 * b * H))}
_GENERALIZED = make.raise_cumhazard(_LINEAR, xi)
_POWER = make.raise_cumhazard({"cumhazard": c * x, "quantile": H / c}, xi)
_MODIFIED = {"cumhazard": _GENERALIZED["cumhazard"] * sp.exp(phi * _LINEAR["cumhazard"])}

_AS_WEIBULL = {"c": 1 / scale, "xi": shape}
_EDGE_NOTE = "(c, 0, xi) and (0, 2 c^2, xi / 2) are one {} law; the form with b = 0 is reported"
_ON_THE_OTHER_EDGE = {"c": sp.sqrt(b / 2), "b": 0, "xi": 2 * xi}


def _start(**others: float) -> Callable[[Rough], Start]:
    """Half of the hazard from each term. `xi` is a multiple of the Weibull shape."""

    def start(rough: Rough) -> Start:
        shapes = {"xi": others["xi"] * rough.shape} if "xi" in others else {}
        return {"c": 0.5 / rough.scale, "b": rough.scale**-2, **others, **shapes}

    return start


def _hurried(rough: Rough, xi: float) -> Start:
    """A far steeper hazard, of which a small phi takes a small share."""
    pace = 30 * max(xi, 1) ** 0.5
    return {"c": 0.5 * pace / rough.scale, "b": pace / rough.scale**2, "xi": xi, "phi": 1 / pace}


def _beside_the_edge(rough: Rough, **others: float) -> list[Start]:
    """Just inside the edge c = 0 there is often a second optimum, with c x ruling the first few failures."""
    near: Start = {"b": 2 / rough.scale**2, "xi": rough.shape / 2, **others}
    first = rough.smallest / rough.scale
    shares = np.minimum(0.1, first**0.4), np.minimum(0.003, 3 * first)
    return [{"c": share / rough.scale, **near} for share in shares]


def _crossings(rough: Rough, unit: Array, **others: ArrayLike) -> list[Start]:
    """Over many decades there is an optimum for each place at which b x^2 / 2 overtakes c x: try three."""
    places = [rough.scale * (rough.smallest / rough.scale) ** power for power in (0.45, 0.75, 1)]
    return [{"c": place / unit**2, "b": 2 / unit**2, **others} for place in places]


def _long_odds(rough: Rough) -> Start:
    """Far along a Marshall-Olkin law's ridge: a large phi puts the median deep in the base law's tail."""
    depth = 10
    power = (rough.shape / depth).clip(0.02)
    pace = depth ** (1 / power) / rough.scale
    return {"c": pace, "b": pace / rough.scale, "xi": power, "phi": math.exp(depth)}


LFR = Vetted(
    "lfr",
    [_C, _B],
    title="linear failure rate",
    **_LINEAR,
    positive=c + b,
    start=_start(),
    nests=[Nest(EXPONENTIAL, {"c": rate, "b": 0}), Nest(RAYLEIGH, {"c": 0})],
    single_peak=True,
    source=f"{GLED_PAPER}, equation 6",
)
GLED = Vetted(
    "gled",
    [_C, _B, _XI],
    title="generalized linear exponential (GLED)",
    **_GENERALIZED,
    positive=c + b,
    start=lambda rough: [_start(xi=0.7)(rough), *_beside_the_edge(rough)],
    tuned_starts=True,
    nests=[
        Nest(WEIBULL, {**_AS_WEIBULL, "b": 0}),
        Nest(WEIBULL, {"c": 0, "b": 2 / scale**2, "xi": shape / 2}),
        Nest(LFR, {"xi": 1}),
    ],
    alias=Alias({"c": 0}, _ON_THE_OTHER_EDGE, _EDGE_NOTE.format("Weibull")),
    source=f"{GLED_PAPER}, equation 1",
)

_SUB_MODEL = f"{MGLED_PAPER}, Table 1"
NMED = Vetted(
    "nmed",
    [Param(c), _PHI_OR_ZERO],
    title="new modified exponential",
    cdf="1 - exp(-c*x*exp(phi*c*x))",
    start=lambda rough: {"c": 0.5 / rough.largest, "phi": 1},
    nests=[Nest(EXPONENTIAL, {"c": rate, "phi": 0})],
    source=_SUB_MODEL,
)
NMRD = Vetted(
    "nmrd",
    [Param(b), _PHI_OR_ZERO],
    title="new modified Rayleigh",
    **make.restrict(_MODIFIED, {c: 0, xi: 1}),
    start=lambda rough: {"b": rough.largest**-2, "phi": 1},
    nests=[Nest(RAYLEIGH, {"phi": 0})],
    source=_SUB_MODEL,
)
NMLED = Vetted(
    "nmled",
    [_C, _B, _PHI_OR_ZERO],
    title="new modified linear exponential",
    **make.restrict(_MODIFIED, {xi: 1}),
    positive=c + b,
    start=lambda rough: {"c": 0.5 / rough.largest, "b": rough.largest**-2, "phi": 1},
    nests=[Nest(LFR, {"phi": 0}), Nest(NMED, {"b": 0}), Nest(NMRD, {"c": 0})],
    source=_SUB_MODEL,
)
MWD = Vetted(
    "mwd",
    [Param(c), _XI, _PHI_OR_ZERO],
    title="modified Weibull",
    cdf="1 - exp(-(c*x)^xi*exp(phi*c*x))",
    start=lambda rough: {"c": 0.5 / rough.largest, "xi": 0.7 * rough.shape, "phi": 1},
    nests=[Nest(WEIBULL, {**_AS_WEIBULL, "phi": 0}), Nest(NMED, {"xi": 1})],
    source=_SUB_MODEL,
)
MGLED = Vetted(
    "mgled",
    [_C, _B, _XI, _PHI_OR_ZERO],
    title="modified GLED (MGLED)",
    **_MODIFIED,
    positive=c + b,
    start=lambda rough: [
        {"c": 0.5 / rough.largest, "b": rough.largest**-2, "xi": rough.shape / 2, "phi": 1},
        *_beside_the_edge(rough, phi=0),
        *_crossings(rough, 3 * rough.largest, xi=rough.shape / 3, phi=20),
    ],
    nests=[
        Nest(GLED, {"phi": 0}),
        Nest(NMLED, {"xi": 1}),
        Nest(MWD, {"b": 0}),
        Nest(NMRD, {"c": 0, "xi": 1}),
    ],
    alias=Alias({"c": 0, "phi": 0}, {**_ON_THE_OTHER_EDGE, "phi": 0}, _EDGE_NOTE.format("Weibull")),
    source=f"{MGLED_PAPER}, section 2",
)

_COMPETITOR = f"{MGLED_PAPER}, section 7"
ELFR = Vetted(
    "elfr",
    [_C, _B, _XI],
    title="exponentiated linear failure rate",
    cdf="(1 - exp(-c*x - b*x^2/2))^xi",
    quantile=make.exponentiate(_LINEAR, xi)["quantile"],
    positive=c + b,
    start=lambda rough: [_start(xi=1)(rough), *_crossings(rough, rough.largest, xi=rough.shape / 3)],
    nests=[Nest(LFR, {"xi": 1})],
    source=_COMPETITOR,
)
BLFR = Vetted(
    "blfr",
    [_C, _B, _XI, _PHI],
    title="beta linear failure rate",
    **make.beta(_LINEAR, xi, phi),
    positive=c + b,
    start=lambda rough: [_start(xi=1, phi=1)(rough), *(_hurried(rough, xi) for xi in (0.7, 1e3))],
    nests=[Nest(ELFR, {"phi": 1})],
    source=_COMPETITOR,
)
TLFR = Vetted(
    "tlfr",
    [_C, _B, Param(t, -1, 1, closed=True)],
    title="transmuted linear failure rate",
    **make.transmute(_LINEAR, t),
    positive=c + b,
    start=lambda rough: [_start(t=value)(rough) for value in (0.5, -0.5, 0.95)],
    nests=[Nest(LFR, {"t": 0})],
    alias=Alias(
        {"t": 1},
        {"c": 2 * c, "b": 2 * b, "t": 0},
        "(c, b, 0) and (c / 2, b / 2, 1) are one linear failure rate law; the form with t = 0 is reported",
    ),
    source=_COMPETITOR,
)
MO_LFR = Vetted(
    "mo_lfr",
    [_C, _B, _PHI],
    title="Marshall-Olkin linear failure rate",
    **make.marshall_olkin(_LINEAR, phi),
    positive=c + b,
    start=_start(phi=1),
    nests=[Nest(LFR, {"phi": 1})],
    source=_COMPETITOR,
)
MO_WEIBULL = Vetted(
    "mo_weibull",
    [Param(c), _XI, _PHI],
    title="Marshall-Olkin Weibull",
    **make.marshall_olkin(_POWER, phi),
    start=lambda rough: [{"c": 1 / rough.scale, "xi": rough.shape, "phi": 1}, _long_odds(rough)],
    nests=[
        Nest(WEIBULL, {**_AS_WEIBULL, "phi": 1}),
        Nest(LOG_LOGISTIC, {"c": FAR ** (-1 / shape) / scale, "xi": shape, "phi": 1 / FAR}),
    ],
    source=_COMPETITOR,
)
MO_GLED = Vetted(
    "mo_gled",
    [_C, _B, _XI, _PHI],
    title="Marshall-Olkin GLED",
    **make.marshall_olkin(_GENERALIZED, phi),
    positive=c + b,
    start=lambda rough: [_start(xi=0.7, phi=1)(rough), *_beside_the_edge(rough, phi=1), _long_odds(rough)],
    nests=[Nest(GLED, {"phi": 1}), Nest(MO_LFR, {"xi": 1}), Nest(MO_WEIBULL, {"b": 0})],
    alias=Alias({"c": 0}, _ON_THE_OTHER_EDGE, _EDGE_NOTE.format("Marshall-Olkin Weibull")),
    source=_COMPETITOR,
)

# The NEGLED paper's quadratic, lambda1 x**2 / 2 + lambda2 x - lambda3, factored at its positive root.
_L1, _L2, _L3 = (Param(symbol, closed=True) for symbol in (lambda1, lambda2, lambda3))
_QUADRATIC = make.restrict(_LINEAR, {c: lambda2, b: lambda1})
_SHIFTED = {
    "cumhazard": (x - THRESHOLD) * (lambda2 + lambda1 * (x + THRESHOLD) / 2),
    "quantile": _QUADRATIC["quantile"].xreplace({H: H + lambda3}),
}
_WITH_THRESHOLD = {
    "support": (Where(0, lambda3, _QUADRATIC["quantile"].xreplace({H: lambda3}), 0), sp.oo),
    "threshold": (lambda3, THRESHOLD * (lambda2 + lambda1 * THRESHOLD / 2)),
    "positive": lambda1 + lambda2,
}
_AS_GLED = {"lambda1": b, "lambda2": c, "alpha": xi}
_WEIBULL_EDGE = {"lambda1": 0, "lambda2": sp.sqrt(lambda1 / 2), "alpha": 2 * alpha}
_EDGES_AGREE = "with no threshold, the edges lambda1 = 0 and lambda2 = 0 give one law; the first is reported"
_NO_THRESHOLD = Alias({"lambda2": 0, "lambda3": 0}, {**_WEIBULL_EDGE, "lambda3": 0}, _EDGES_AGREE)


def _past(rough: Rough, share: float) -> tuple[Array, Rough]:
    """A threshold at this share of the first failure, and the times since then."""
    threshold = share * rough.smallest
    return threshold, rough.of(abs(rough.times - threshold[:, None]))


def _coefficients(square: Array, linear: Array, threshold: Array) -> Start:
    return {"lambda1": square, "lambda2": linear, "lambda3": threshold * (linear + square * threshold / 2)}


def _quadratic_start(rough: Rough, share: float, power: float | None = None) -> Start:
    """With half of the quadratic from each term."""
    threshold, past = _past(rough, share)
    linear, square = 0.5 / past.scale, 1 / (past.scale * (past.scale + 2 * threshold))
    return {**_coefficients(square, linear, threshold), "alpha": power or 0.7 * past.shape, "beta": 1}


def _threshold_starts(rough: Rough) -> list[Start]:
    # The last is on the way to an infinite density at the first failure, so that a fit notices it.
    return [
        _quadratic_start(rough, 0.8),
        _quadratic_start(rough, 0.3),
        _quadratic_start(rough, 1 - 1e-12, 0.3),
    ]


def _edge_start(rough: Rough, share: float, degree: int, steepness: float = 1) -> Start:
    """With a quadratic of one term, of this degree. A steep law is on its way to a sharp upper end."""
    threshold, past = _past(rough, share)
    scale = past.scale if steepness == 1 else past.largest
    linear, square = (2 - degree) / scale, 2 * (degree - 1) / (scale * (scale + 2 * threshold))
    shapes: Start = {"alpha": past.shape * steepness / degree, "beta": 1 / steepness}
    return {**_coefficients(square, linear, threshold), **shapes}


def _inner_start(rough: Rough, share: float, steepness: float, bend: float, beta: float) -> Start:
    """With both terms. At the last time, the square one is about `bend` times the linear one."""
    threshold, past = _past(rough, share)
    power, median_height = steepness * past.shape, math.log(1.4 * (1 + beta))
    linear = median_height ** (1 / power.clip(0.01)) / past.scale
    square = 2 * bend * linear / (past.largest + 2 * threshold)
    return {**_coefficients(square, linear, threshold), "alpha": power, "beta": beta}


def _mostly_square_start(rough: Rough) -> Start:
    """With no threshold, and a linear term that counts only among the first failures."""
    square = 2 * rough.scale**-2
    return {"lambda1": square, "lambda2": 0.01 / rough.scale, "lambda3": 0, "alpha": rough.shape / 2}


def _negled_starts(rough: Rough) -> list[Start]:
    """Each edge, and the way to each limit, holds optima which other starts seldom find."""
    middle, _, on_first_failure = _threshold_starts(rough)
    return [
        middle,
        on_first_failure,
        *(_edge_start(rough, *edge) for edge in ((0.9, 2, 1), (1 - 1e-6, 1, 4), (0, 1, 4))),
        *(SteepStart(_edge_start(rough, 0.9, degree, 300)) for degree in (1, 2)),
        _inner_start(rough, 0.95, 0.2, 15, 20),
        _inner_start(rough, 0.8, 0.1, 1e3, 1e4),
        SteepStart(_inner_start(rough, 0.9999, 30, 0.1, 0.03)),
    ]


def _frechet_limit(name: str, params: list[Param], base: make.Formulas, **options: object) -> Nest:
    """As beta grows and alpha shrinks, F tends to exp(-Q**-alpha)."""
    model = Vetted(
        name,
        params,
        title="Fréchet-type, F = exp(-Q^-alpha) for the same quadratic Q,",
        logcdf=-(base["cumhazard"] ** -alpha),
        quantile=base["quantile"].xreplace({H: (-LogCdf(H)) ** (-1 / alpha)}),
        **options,  # type: ignore[arg-type]
    )
    depth = LogAbs(FAR)
    scaled = {param.name: param.symbol * depth ** (depth / alpha) for param in params[:-1]}
    return Nest(model, {**scaled, "alpha": alpha / depth, "beta": FAR})


_FRECHET_TYPE = _frechet_limit(
    "inverse_gled",
    [_L1, _L2, Param(alpha)],
    _QUADRATIC,
    start=lambda rough: _quadratic_start(rough, 0),
    nests=[Nest(FRECHET, {"lambda1": 0, "lambda2": 1 / scale, "alpha": shape})],
)
EGLED = Vetted(
    "egled",
    [_L1, _L2, Param(alpha), Param(beta)],
    title="exponentiated GLED (EGLED)",
    **make.exponentiate(make.raise_cumhazard(_QUADRATIC, alpha), beta),
    positive=lambda1 + lambda2,
    start=lambda rough: [
        _quadratic_start(rough, 0),
        _inner_start(rough, 0, 0.2, 15, 20),
        _inner_start(rough, 0, 0.1, 1e3, 1e4),
        *(_edge_start(rough, 0, degree, 300) for degree in (1, 2)),
    ],
    nests=[
        Nest(GLED, {**_AS_GLED, "beta": 1}),
        Nest(ELFR, {**_AS_GLED, "alpha": 1, "beta": xi}),
        _FRECHET_TYPE,
    ],
    alias=Alias({"lambda2": 0}, _WEIBULL_EDGE, _EDGES_AGREE),
    source=f"{NEGLED_PAPER}, with lambda3 = 0",
)
GLED4 = Vetted(
    "gled4",
    [_L1, _L2, _L3, Param(alpha)],
    title="GLED with a threshold",
    **make.raise_cumhazard(_SHIFTED, alpha),
    **_WITH_THRESHOLD,
    start=_threshold_starts,
    nests=[
        Nest(GLED, {**_AS_GLED, "lambda3": 0}),
        Nest(WEIBULL, {"lambda1": 2 / scale**2, "lambda2": 0, "lambda3": 0, "alpha": shape / 2}),
    ],
    alias=_NO_THRESHOLD,
    source=f"{NEGLED_PAPER}, with beta = 1",
)
NEGLED = Vetted(
    "negled",
    [_L1, _L2, _L3, Param(alpha), Param(beta)],
    title="exponentiated GLED with a threshold (NEGLED)",
    **make.exponentiate(make.raise_cumhazard(_SHIFTED, alpha), beta),
    **_WITH_THRESHOLD,
    start=_negled_starts,
    tuned_starts=True,
    nests=[
        Nest(GLED4, {"beta": 1}),
        Nest(EGLED, {"lambda3": 0}),
        _frechet_limit(
            "inverse_gled4",
            [_L1, _L2, _L3, Param(alpha)],
            _SHIFTED,
            start=lambda rough: [*_threshold_starts(rough)[:2], _mostly_square_start(rough)],
            nests=[Nest(_FRECHET_TYPE.model, {"lambda3": 0})],
            **_WITH_THRESHOLD,
        ),
    ],
    alias=_NO_THRESHOLD,
    source=f"{NEGLED_PAPER}, section 1",
)
