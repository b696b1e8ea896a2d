"""A family of laws: its parameters, one formula, and where to start looking for estimates."""

from __future__ import annotations

import hashlib
import math
import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from bathtub.arguments import require_choice
from bathtub.engine.arrays import Array
from bathtub.engine.formula import TIME, Checked, Guard, LogCdf, log_abs, log_slope, tidy
from bathtub.engine.graph import numeric
from bathtub.engine.special import Special
from bathtub.models.evaluation import Evaluation
from bathtub.models.law import Law
from bathtub.models.nests import Nest as Nest
from bathtub.models.nests import read_nests
from bathtub.models.parameters import Param as Param
from bathtub.models.parameters import examples
from bathtub.models.parsing import as_formula, names_in, read_domain, read_formula
from bathtub.models.rough import Rough
from bathtub.models.symbols import CUMHAZARD, THRESHOLD
from bathtub.models.validation import NotADistribution, require_agreement, require_distribution

Start = Mapping[str, ArrayLike]


class SteepStart(dict[str, ArrayLike]):
    """A start on the way to a limit in which the law has a sharp end."""


# The forms in which a law may be given, and its survival function from each.
_SURVIVAL: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    "cdf": lambda cdf: 1 - cdf,
    "sf": lambda sf: sf,
    "cumhazard": lambda cumhazard: sp.exp(-cumhazard),
    "logcdf": lambda logcdf: 1 - sp.exp(logcdf),
}
_FORMS = (*_SURVIVAL, "pdf", "logpdf", "quantile")


class Alias(NamedTuple):
    """Where several parameter sets give one law: which of them a fit reports.

    With no `when` it applies everywhere, and the parameters reported as numbers are not estimated.
    """

    when: Mapping[str, float]
    report: Mapping[str, sp.Expr | float]
    note: str


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A family of laws. Call it with its parameters to get one law.

    Give its `cdf`, `sf`, `cumhazard` or `logcdf` as a SymPy formula in the parameters and a symbol `x`, or
    use `parse`. All else is derived, so a `pdf`, `logpdf` or `quantile` (the time at which the cumulative
    hazard is a symbol `H`) is only checked. `start` turns a rough description of a sample into starting
    values, or into a list of them. `nests` lists sub-models, or maps each to the values that give it.
    """

    name: str
    params: Sequence[Param]
    _: KW_ONLY
    cdf: sp.Expr | str | None = None
    sf: sp.Expr | str | None = None
    cumhazard: sp.Expr | str | None = None
    logcdf: sp.Expr | str | None = None
    pdf: sp.Expr | str | None = None
    logpdf: sp.Expr | str | None = None
    quantile: sp.Expr | str | None = None
    support: tuple[Any, Any] = (0, sp.oo)
    start: Callable[[Rough], Start | Sequence[Start]] | None = None
    nests: Sequence[Nest] = ()
    source: str = ""
    # The rest serve the catalogue, and are not part of the stable interface.
    title: str = ""
    positive: sp.Expr | None = None  # a formula in the parameters that must exceed zero
    threshold: tuple[sp.Symbol, sp.Expr] | None = None  # a parameter, and its value for a given THRESHOLD
    # A positive parameter that is better searched for as another: itself in that one, and that one in itself.
    searched_as: tuple[sp.Symbol, sp.Expr, sp.Expr] | None = None
    alias: Alias | None = None
    single_peak: bool = False  # the likelihood has at most one local maximum, so one start will do
    tuned_starts: bool = False  # its starts were chosen against the wide search, and need few others
    unbounded: bool = False  # the likelihood of every sample is
    _formulas: dict[str, sp.Expr] = field(default_factory=dict, init=False)
    _is_a_law: bool = field(default=False, init=False)  # at some parameters, as far as we have seen
    is_checked: ClassVar[bool] = True  # each value that it computes is, against a bound on its error

    def __post_init__(self) -> None:
        self._assign("params", tuple(p if isinstance(p, Param) else Param(p) for p in self.params))
        self._assign("title", self.title or self.name)
        if not self.names or len(set(self.names)) < len(self.names):
            raise ValueError(f"{self.name} needs at least one parameter, and none twice")
        if not isinstance(self.support, tuple | list) or len(self.support) != 2:
            raise ValueError(f"the support of {self.name} must be a pair (low, high), not {self.support!r}")
        self._assign("support", tuple(map(as_formula if self.is_checked else tidy, self.support)))
        if all(getattr(self, form) is None for form in _SURVIVAL):
            raise ValueError(f"{self.name} needs a formula: {', '.join(_SURVIVAL)}")
        if self.threshold is None and self.support[0] in [p.symbol for p in self.params if not p.given]:
            self._assign("threshold", (self.support[0], THRESHOLD))
        if self.is_checked:
            self._admit()

    def _assign(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _admit(self) -> None:
        """Check what a user gave, and keep the one formula from which the rest is derived."""
        for symbol in set().union(*(end.free_symbols for end in self.support)):
            require_choice(f"parameter in the support of {self.name}:", symbol.name, self.names)
        stated = {form: self._read(form) for form in _FORMS if getattr(self, form) is not None}
        chosen = next(iter(stated))
        for form in _FORMS:
            self._assign(form, stated.pop(form) if form == chosen else None)
        if stated:
            for law in self._some_laws():
                require_agreement(law, stated)
        self._assign("nests", read_nests(self, self.nests))

    def _read(self, form: str) -> sp.Expr:
        formula, argument = as_formula(getattr(self, form)), "H" if form == "quantile" else TIME.name
        used = {symbol.name for symbol in formula.free_symbols}
        if strange := sorted(used - {*self.names, argument, *([THRESHOLD.name] if self.threshold else [])}):
            raise ValueError(
                f"the {form} of {self.name} uses {strange[0]}, which is not {argument} or a parameter"
            )
        if argument not in used - set(self.names):
            raise ValueError(f"the {form} of {self.name} must depend on a symbol called {argument}")
        return formula.xreplace({sp.Symbol("H", real=True): CUMHAZARD} if form == "quantile" else {})

    def _some_laws(self) -> list[Evaluation]:
        laws: list[Evaluation] = []
        columns = examples(self.params, 20, 0.5)
        for row in zip(*columns.values(), strict=True):
            try:
                laws.append(self._evaluation(dict(zip(columns, row, strict=True))))
            except ValueError:
                continue
            if len(laws) == 3:
                break
        return laws

    @classmethod
    def parse(
        cls,
        name: str,
        *,
        domains: Mapping[str, Any] | None = None,
        support: tuple[Any, Any] = (0, math.inf),
        **options: Any,
    ) -> Model:
        """A model from the text of its `cdf`, `sf` or `cumhazard`, as its paper prints it.

        The time is `x`. Every other name but `pi` and the functions is a parameter. It is positive, unless
        `domains` maps it to an open interval `(low, high)`, or to text such as "[-1, 1]" or "real". An end of
        the `support` may be the text of a formula too. Other `options` are those of `Model`.
        """
        text = next((options[form] for form in _SURVIVAL if options.get(form) is not None), None)
        if text is None:
            raise ValueError(f"{name} needs the text of a formula: {', '.join(_SURVIVAL)}")
        used = {symbol.name for symbol in read_formula(text).free_symbols}
        names = [own for own in names_in(text) if own in used - {TIME.name}]
        if TIME.name not in used:
            raise ValueError(f"the formula of {name} must depend on the time, which is called x")
        if not isinstance(domains, Mapping | None):
            raise ValueError(f"domains must map the names of parameters to intervals, not {domains!r}")
        for own in domains or {}:
            require_choice(f"{name} parameter", own, names)
        ends = {own: read_domain(own, (domains or {}).get(own, "positive")) for own in names}
        params = [
            Param(sp.Symbol(own), low, high, closed=closed) for own, (low, high, closed) in ends.items()
        ]
        return cls(name, params, support=support, **options)

    @cached_property
    def fingerprint(self) -> str:
        """The same for two models only if all their formulas are. It derives nothing."""
        given = [getattr(self, form) for form in _FORMS]
        params = [(p.name, p.low, p.high, p.closed, p.given) for p in self.params]
        about = (self.is_checked, given, params, self.support, self.threshold, self.searched_as)
        return hashlib.sha256(_spelt(about).encode()).hexdigest()[:32]

    def __call__(self, /, **params: ArrayLike) -> Law:
        return Law(self, dict(self._evaluation(params).values), strict=True)

    def _evaluation(self, params: Mapping[str, ArrayLike]) -> Evaluation:
        values = self.check(params)
        if missing := [name for name in self.names if name not in values]:
            raise ValueError(f"{self.name} needs a value for {', '.join(missing)}")
        law = Evaluation(self, {name: values[name] for name in self.names}, strict=True)
        if not np.all(np.less(*law.ends)):
            raise ValueError(f"{self.name} needs {self.support[0]} < {self.support[1]}")
        if self.is_checked:
            require_distribution(law)
        return law

    def require_some_law(self, points: Sequence[Mapping[str, ArrayLike]]) -> None:
        """Refuse a formula that is a distribution at none of these points, as its fit would look like any."""
        refusals = []
        for point in () if self._is_a_law else points:
            try:
                self._evaluation({name: point[name] for name in self.names})
                return self._assign("_is_a_law", True)
            except NotADistribution as refusal:
                refusals.append(refusal)
            except ValueError:  # a point outside the domain says nothing
                continue
        if refusals:
            raise refusals[0]

    def check(self, params: Mapping[str, ArrayLike]) -> dict[str, Array]:
        """Some or all of the parameters as arrays, or a ValueError for one outside its domain."""
        for name in params:
            require_choice(f"{self.name} parameter", name, self.names)
        values = {p.name: p.check(params[p.name]) for p in self.params if p.name in params}
        decidable = self.positive is not None and all(s.name in values for s in self.positive.free_symbols)
        if decidable and not np.all(numeric(self.positive)(values) > 0):
            raise ValueError(f"{self.name} needs {self.positive} > 0")
        return values

    @cached_property
    def names(self) -> list[str]:
        return [param.name for param in self.params]

    @cached_property
    def given(self) -> list[str]:
        return [param.name for param in self.params if param.given]

    @cached_property
    def moving_ends(self) -> list[bool]:
        """Whether each end of the support depends on parameters that are estimated."""
        return [any(s.name not in self.given for s in end.free_symbols) for end in self.support]

    @cached_property
    def kind(self) -> str:
        """Which times it can describe: "positive", "bounded" or "real"."""
        low, high = self.support
        if not (any(self.moving_ends) or low.is_infinite or high.is_infinite):
            return "bounded"
        floor = self.params[self.names.index(self.threshold[0].name)].low if self.threshold else low
        return "positive" if sp.sympify(floor).is_nonnegative else "real"

    @cached_property
    def is_elementary(self) -> bool:
        return not self.formula("cumhazard").has(Special)

    @cached_property
    def survival(self) -> sp.Expr:
        """The survival function as it was given."""
        form = next(form for form in _SURVIVAL if getattr(self, form) is not None)
        given = getattr(self, form)
        return _SURVIVAL[form](read_formula(given) if isinstance(given, str) else given)

    def formula(self, name: str) -> sp.Expr:
        """One of cumhazard, log_cumhazard, logcdf, logpdf, loghazard and quantile, given or derived."""
        if name not in self._formulas:
            if name != "quantile" and (self.is_checked or self.cumhazard is self.logcdf is None):
                self._formulas.update(self._from_printed())
            else:
                given = getattr(self, name, None)
                self._formulas[name] = self._derive(name) if given is None else tidy(given)
        return self._formulas[name]

    def _from_printed(self) -> dict[str, sp.Expr]:
        from bathtub.models.printed.derivation import derive

        params, low = list(self.params), self.support[0]
        if self.threshold and self.survival.has(THRESHOLD) and THRESHOLD.name not in self.names:
            params, low = [*params, Param(THRESHOLD, closed=True)], THRESHOLD
        formulas = derive(self.survival, (low, self.support[1]), examples(params, 400, 12))
        return {name: Checked(f) if self.is_checked and f.has(TIME) else f for name, f in formulas.items()}

    def _derive(self, name: str) -> sp.Expr:
        """From a formula that was arranged by hand."""
        formula = self.formula
        match name:
            case "cumhazard":
                return -LogCdf(-formula("logcdf"))
            case "logcdf":
                return LogCdf(formula("cumhazard"))
            case "log_cumhazard" if self.cumhazard is not None and self.logcdf is not None:
                return Guard(formula("logcdf"), -40, formula("logcdf"), log_abs(formula("cumhazard")))
            case "log_cumhazard":
                return log_abs(formula("cumhazard"))
            case "loghazard" if self.cumhazard is not None and self.logpdf is None:
                return log_slope(formula("cumhazard"))
            case "loghazard":
                return formula("logpdf") + formula("cumhazard")
            case "logpdf" if self.cumhazard is not None:
                return formula("loghazard") - formula("cumhazard")
            case "logpdf":
                return formula("logcdf") + log_slope(formula("logcdf"))
        raise KeyError(name)

    def __getstate__(self) -> dict[str, Any]:
        import cloudpickle  # as `start` is usually a lambda

        return {**vars(self), "_formulas": {}, "start": cloudpickle.dumps(self.start)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, start=pickle.loads(state["start"]))

    def __repr__(self) -> str:
        return f"<model {self.name}({', '.join(self.names)})>"


class Vetted(Model):
    """A model of the catalogue, which the tests compare with mpmath.

    Its `cdf` is text, which is read when it is first needed. A `cumhazard`, `logcdf`, `logpdf` or `quantile`
    is arranged by hand, and is used as it is given.
    """

    is_checked = False


def _spelt(value: object) -> str:
    """Like SymPy's srepr, without the time that it spends on ordering terms."""
    if isinstance(value, list | tuple):
        return f"({','.join(map(_spelt, value))})"
    if isinstance(value, sp.Basic):
        if value.args:
            return type(value).__name__ + _spelt(value.args)
        return value.name if value.is_Symbol else sp.srepr(value)
    return repr(value)
