"""How often a search misses an optimum: a replicate's against `bt.fit`, and that against more starts.

Run it as `python benchmarks/optima.py [SAMPLES] [WIDENED]`. It times nothing, and prints Markdown.
"""

import itertools
import sys
from collections.abc import Iterator
from unittest import mock

import numpy as np
import pandas as pd
from designs import TRUTHS, Design, designs, is_worse

import bathtub as bt
from bathtub.inference.starts import _scatter as scatter
from bathtub.plots.shapes import hazard_shapes

SEED = 41  # the starts were chosen at the papers' own parameters, and at those of lower seeds
WIDER = 50 * 50  # scattered starts: the largest fits have 50 to 60 of all kinds
SLOW = "beta", "blfr"  # nothing of them is compiled
# Laws as a user might type them. The starts were chosen on other laws, and only their number on these.
TYPED = {
    "exponentiated Fréchet": ("1 - (1 - exp(-(s/x)^k))^a", {"s": 1, "k": 1.5, "a": 2}),
    "exponentiated half-logistic": (
        "((1 - exp(-(x/s)^k))/(1 + exp(-(x/s)^k)))^a",
        {"s": 3, "k": 2, "a": 0.7},
    ),
    "Gompertz-Makeham": ("1 - exp(-l*x - a/b*(exp(b*x) - 1))", {"l": 0.2, "a": 0.05, "b": 0.8}),
    "Lomax-Poisson": ("(1 - exp(-l*(1 - (1 + x/s)^(-k))))/(1 - exp(-l))", {"l": 1.5, "s": 4, "k": 3}),
    "Marshall-Olkin Chen": ("1/(1 + a/(exp(l*(exp(x^b) - 1)) - 1))", {"a": 0.5, "l": 0.3, "b": 0.7}),
    "odd Weibull": ("1 - 1/(1 + (exp((x/s)^k) - 1)^b)", {"s": 5, "k": 2, "b": 0.5}),
}


def moved(design: Design, rng: np.random.Generator) -> Design:
    """With each parameter up to twice as far from its lower bound, or half as far."""
    params, truth = {param.name: param for param in design.model.params}, {}
    for name, value in design.truth.items():
        low = params[name].low if params[name].low > -np.inf else 0
        truth[name] = min(low + (value - low) * 2 ** rng.uniform(-1, 1), params[name].high)
    return design._replace(truth=truth)


def other_laws() -> Iterator[Design]:
    """The rest of the catalogue, where a law can have two peaks: near two of its laws of unlike shapes."""
    for name, model in bt.MODELS.items():
        if not (model.single_peak or model.given or name in (*TRUTHS, *SLOW)):
            for law, n in zip(reversed(hazard_shapes(model).values()), (40, 150), strict=False):
                truth = {param: float(value) for param, value in law.params.items()}
                for method in ("mle", "cvm"):
                    yield Design(name, model, truth, n, {"method": method})


def typed_laws() -> Iterator[Design]:
    for name, (cdf, truth) in TYPED.items():
        for n, method in itertools.product((40, 150), ("mle", "cvm")):
            yield Design(name, bt.Model.parse("typed", cdf=cdf), truth, n, {"method": method})


def widely_scattered(count: int, p: int) -> np.ndarray:
    """Half as a fit scatters them, and half twice as far on the log scale."""
    return np.concatenate([scatter(count // 2, p), 2 * scatter(count // 2, p)])


def misses(ours: np.ndarray, best: np.ndarray) -> np.ndarray:
    """An unbounded likelihood has no best value: there two searches must only agree that it is so."""
    return is_worse(ours, best) | (np.isinf(ours) != np.isinf(best))


def measure(design: Design, samples: int, widened: int) -> dict:
    study = design.simulate(samples, seed=SEED)
    options = {name: value for name, value in design.options.items() if name != "censored"}

    def fits(count: int) -> np.ndarray:
        return np.array(
            [bt.fit(design.model, x, study.event, **options).objective for x in study.samples()[:count]]
        )

    full = fits(samples)
    with (
        mock.patch("bathtub.inference.search._SCATTERED", WIDER),
        mock.patch("bathtub.inference.starts._scatter", widely_scattered),
    ):
        widest = fits(widened)
    return {
        "pair": design.pair,
        "replicate": misses(study.estimates["objective"].to_numpy(), full).mean(),
        "fit": misses(full[:widened], widest).mean(),
    }


def main(samples: int = 200, widened: int = 2) -> None:
    rng = np.random.default_rng(SEED)
    for chosen, count in ((designs(), samples), (other_laws(), samples // 2), (typed_laws(), samples)):
        show(pd.DataFrame([measure(moved(design, rng), count, widened) for design in chosen]))


def show(rows: pd.DataFrame) -> None:
    print("\n| Law and estimator | A replicate misses | In its worst design | `bt.fit` misses |")
    print("|---|--:|--:|--:|")
    for pair, own in [*rows.groupby("pair", sort=False), (f"All {len(rows)} designs", rows)]:
        replicate = own["replicate"]
        print(f"| {pair} | {replicate.mean():.2%} | {replicate.max():.1%} | {own['fit'].mean():.1%} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
