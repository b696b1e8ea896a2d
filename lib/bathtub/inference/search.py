"""The one search, for a user's sample and for a batch of replicates: many starts, and the nested models.

It depends on a sample alone. A thorough one starts from the best fit of every sub-model and limiting law too,
and follows each descent to its end. A quick one has fewer starts, drops a descent that has joined an earlier
one or cannot catch up, and then sees whether a limiting law does better.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from bathtub.engine.arrays import Array
from bathtub.inference.admission import admit
from bathtub.inference.estimates import Estimates, estimate, value_at
from bathtub.inference.estimator import Estimator
from bathtub.inference.nested import NEARLY_THERE, ON_THE_WAY, Found, margin, with_nested, within
from bathtub.inference.objectives import Objective, objective_of
from bathtub.inference.sample import Sample
from bathtub.inference.starts import most_promising, starts_of
from bathtub.inference.status import CODE, Status
from bathtub.models.model import Model, Nest, Start, SteepStart

__all__ = ["Found", "plain_estimator", "search", "search_batch"]

_THIN = 1000  # groups into which a long sample is merged for the many starts
_SCATTERED, _SCATTERED_SLOWLY = 24, 6  # starts; the second where nothing is compiled
# Beside a model's tuned starts, a quick search scatters more on a small sample, which has more optima and
# costs less: so many observations' worth in all. Any other model starts on its ridges instead.
_TUNED_BUDGET, _LEAST_TUNED = 250, 4
_PER_LINEAR = 3  # scattered for each parameter with no lower bound, which has no start on a ridge
_VERY_FAR = 1e90  # times a parameter's typical size
_GUESSES = 4  # the best of a model with no starts of its own, which are followed


@lru_cache(maxsize=512)
def plain_estimator(model: Model, method: str) -> Estimator:
    return Estimator(model, method)


@np.errstate(all="ignore")
def search(
    estimator: Estimator,
    sample: Sample,
    near: Sequence[Start] = (),
    known: dict[Model, Found | None] | None = None,
) -> Found:
    """For a user's sample, in order. `near` adds starts, and `known` holds other models' fits."""
    admitted = admit(estimator, sample)
    objective = objective_of(estimator, admitted)
    found = _Thorough(sample, True, {} if known is None else known).run(estimator, admitted, objective, near)
    if found.status == Status.LIMIT and not (found.limit or estimator.start):
        found.lower_peak = _lower_peak(found, admitted, objective)
    found.searched = objective if objective.size + len(sample.count) < _THIN else None
    return found


@np.errstate(all="ignore")
def search_batch(estimator: Estimator, sample: Sample, wide: bool = False) -> tuple[Objective, Estimates]:
    """For samples that the model itself has drawn. With `wide` it is as thorough as for a user's."""
    objective = objective_of(estimator, sample)
    if wide:
        return objective, _Thorough(sample, False, {}).run(estimator, sample, objective).estimates
    found = _quick(estimator, sample, objective).estimates
    # Beside an unbounded likelihood, a peak counts only if no sub-model does better.
    rows = np.flatnonzero(found.only_local & (found.status <= CODE[Status.LIMIT]))
    for nest in (nest for nest in _nests(estimator) if len(rows) and not nest.is_limit):
        inner, since = _for_nest(estimator, nest.model), None if sample.since is None else sample.since[rows]
        some, bar = replace(sample, times=sample.times[rows], since=since), found.objective[rows]
        theirs = _quick(inner, some, objective_of(inner, some), bar).estimates
        outdone = (theirs.status <= CODE[Status.LIMIT]) & (
            theirs.objective < bar - margin(estimator, objective, bar)
        )
        found.status[rows[outdone]], found.objective[rows[outdone]] = CODE[Status.UNBOUNDED], -np.inf
    return objective, found


def _lower_peak(found: Found, sample: Sample, objective: Objective) -> Found | None:
    """Beside a very far limit, the optimum near the first start. That is the one that a paper would print."""
    estimator = found.estimator
    starts = starts_of(estimator, objective, _own_points(estimator, sample, objective)[:1])
    factors = abs(found.estimates.theta) / starts.typical
    if not ((factors > _VERY_FAR) | ((factors > 0) & (factors < 1 / _VERY_FAR))).any():
        return None
    peak = Found(estimator, estimate(estimator, objective, starts))
    return peak if peak.status == Status.CONVERGED and peak.value > found.value else None


def _own_points(estimator: Estimator, sample: Sample, objective: Objective) -> list[Start]:
    """A model's starts, or else guesses with the best first. The first sets each parameter's typical size."""
    points = estimator.points(sample)
    return points if estimator.model.start else most_promising(estimator, objective, points)


def _nests(estimator: Estimator) -> Sequence[Nest]:
    usable = estimator.region.whole and not (estimator.start or callable(estimator.method))
    return estimator.model.nests if usable else ()


def _one_start_will_do(estimator: Estimator) -> bool:
    return bool(estimator.start) or (estimator.model.single_peak and estimator.method == "mle")


def _most_scattered(objective: Objective) -> int:
    return _SCATTERED if objective.is_compiled else _SCATTERED_SLOWLY


def _few_scattered(estimator: Estimator, own: int, n: int) -> int:
    """For a quick search, beside the model's `own` starts."""
    if not estimator.model.tuned_starts:
        return _PER_LINEAR * len(estimator.region.chart.unbounded)
    wanted = max(_TUNED_BUDGET // n, _LEAST_TUNED) - own
    return wanted if wanted > 1 else 0  # a single one would repeat the first


def _for_nest(estimator: Estimator, model: Model) -> Estimator:
    plain = estimator.weights is None and estimator.positions is None and not model.given
    return plain_estimator(model, estimator.method) if plain else estimator.for_model(model)


def _quick(estimator: Estimator, sample: Sample, objective: Objective, to_beat: Array | None = None) -> Found:
    """With `to_beat`, this is the fit of a limiting law, which matters only where it does better."""
    model, points = estimator.model, _own_points(estimator, sample, objective)
    points = points if model.start else points[:_GUESSES]
    if _one_start_will_do(estimator):
        starts = starts_of(estimator, objective, points[:1])
    else:
        # Inside the region, a face is no nearer to a second optimum than any other place.
        ends = {param.name: (param.low, param.high) for param in model.params}
        edges = [nest.pins for nest in model.nests if any(v in ends[name] for name, v in nest.pins.items())]
        scatter = 0 if to_beat is not None else _few_scattered(estimator, len(points), sample.times.shape[1])
        scatter = min(scatter, _most_scattered(objective))
        if estimator.method == "mle" and objective.density_at_origin and estimator.region.whole:
            # The density can be infinite at the first failure, and a sharp end is only a way up to that.
            points = [point for point in points if not isinstance(point, SteepStart)]
        ridges = to_beat is None and not model.tuned_starts
        starts = starts_of(estimator, objective, points, edges, scatter, ridges)
    found = estimate(estimator, objective, starts, short=True, to_beat=np.inf if to_beat is None else to_beat)
    bar = np.fmin(found.objective, np.inf if to_beat is None else to_beat)
    bar += margin(estimator, objective, bar.clip(0))  # a limit is also wanted where we were on the way to it
    if to_beat is None:
        bar[found.status > CODE[Status.BOUNDARY]] = np.inf  # there a limit's slow start may yet win
    limits = [(nest, _for_nest(estimator, nest.model)) for nest in _nests(estimator) if nest.is_limit]
    nested = [(nest, _quick(inner, sample, objective_of(inner, sample), bar)) for nest, inner in limits]
    return with_nested(Found(estimator, found), objective, nested)


@dataclass
class _Thorough:
    sample: Sample
    is_users: bool  # it is a single sample, which may be long, and which a model may be unable to describe
    known: dict[Model, Found | None]

    def run(
        self, estimator: Estimator, admitted: Sample, objective: Objective, near: Sequence[Start] = ()
    ) -> Found:
        points, first = _own_points(estimator, admitted, objective), None
        if _one_start_will_do(estimator):
            first = self._descents(
                estimator, objective, points[:1], near if estimator.start else (), many=False
            )
            if estimator.start or max(first.status.tolist()) <= CODE[Status.BOUNDARY]:
                return Found(estimator, first)
        nested = [
            (nest, inner) for nest in _nests(estimator) if (inner := self._inner(estimator, nest.model))
        ]
        points += [within(estimator, nest, inner, ON_THE_WAY) for nest, inner in nested if nest.is_limit]
        best = [*near, *(within(estimator, nest, inner, NEARLY_THERE) for nest, inner in nested)]
        found = Found(estimator, self._descents(estimator, objective, points, best, many=True))
        found = with_nested(found, objective, nested)
        if first is not None:  # so that a sample's fit is the same whichever others are in its batch
            regular = first.status <= CODE[Status.BOUNDARY]
            found.estimates.put(regular, first.take(regular))
        return _within_floats(found, objective, points[0]) if self.is_users else found

    def _inner(self, estimator: Estimator, model: Model) -> Found | None:
        if model not in self.known:
            try:
                inner = _for_nest(estimator, model)
                admitted = admit(inner, self.sample) if self.is_users else self.sample
                self.known[model] = self.run(inner, admitted, objective_of(inner, admitted))
            except ValueError:  # such as a sub-model on the positive times, for a sample with negative ones
                self.known[model] = None
        return self.known[model]

    def _descents(
        self,
        estimator: Estimator,
        objective: Objective,
        points: list[Start],
        best: Sequence[Start],
        many: bool,
    ) -> Estimates:
        """From `points`, from the `best` fits known, and if `many` from the faces and all around."""
        faces = [nest.pins for nest in estimator.model.nests if many and nest.pins]
        scatter = _most_scattered(objective) * many
        starts = starts_of(estimator, objective, [*points, *best], faces, scatter, ridges=many)
        thin = objective.thinned(_THIN) if self.is_users else None
        rough = estimate(estimator, thin or objective, starts)
        if thin is None:
            return rough
        # The whole sample finishes the best descent. A sub-model's fit is a start only if it is still ahead.
        theta = np.concatenate([rough.theta[:, None], starts.theta[:, len(points) :][:, : len(best)]], axis=1)
        values = [value_at(estimator, objective, point, starts.typical[0]) for point in theta[0]]
        theta = theta[:, [i for i, value in enumerate(values) if i == 0 or value < values[0]]]
        found = estimate(estimator, objective, starts._replace(theta=np.ascontiguousarray(theta)))
        return found._replace(only_local=found.only_local | rough.only_local)


def _within_floats(found: Found, objective: Objective, start: Start) -> Found:
    """A parameter that is searched for as another may overflow on the way to a limit. Stop before it does."""
    model = found.estimator.model
    if found.status == Status.LIMIT and model.searched_as:
        name = model.searched_as[0].name
        if not 1e-300 < found.params[name] < 1e300:
            inside = replace(found.estimator, bounds={**found.estimator.region.bounds, name: (1e-300, 1e300)})
            objective = replace(objective, chart=inside.region.chart)
            found.estimates.params[:] = estimate(
                inside, objective, starts_of(inside, objective, [start], scatter=_SCATTERED)
            ).params
    return found
