"""bathtub beside R's `survreg` and `nlminb`, on the same samples and one core.

Run it as `python benchmarks/peers.py` on an idle machine. It prints Markdown.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import one_core  # noqa: F401 (before NumPy loads)

# isort: split
import numpy as np

import bathtub as bt

TRUTH = {"c": 0.5, "b": 0.5, "xi": 2}  # peers.R starts there


def compare(title: str, job: str, samples: np.ndarray, ours: Callable[[], float]) -> None:
    """`ours` fits every sample, and gives the mean log-likelihood."""
    with tempfile.TemporaryDirectory() as scratch:
        samples.tofile(file := Path(scratch) / "samples")
        words = ["Rscript", Path(__file__).with_suffix(".R"), job, file, str(samples.shape[1])]
        theirs, reached = map(float, subprocess.run(words, capture_output=True, check=True).stdout.split())
    loglik, turns = ours(), []  # and this warms it
    for _ in range(3):
        began = time.process_time()
        ours()
        turns.append((time.process_time() - began) / len(samples))
    seconds = statistics.median(turns)
    cells = f"{1000 * seconds:.3g} ({loglik:.4f}) | {1000 * theirs:.4g} ({reached:.4f})"
    print(f"| {title} | {cells} | {theirs / seconds:.1f} |")


def censored_weibull(n: int, count: int) -> None:
    law = bt.MODELS["weibull"](shape=1.5, scale=2)
    lives, end = law.rvs((count, n), 1), law.ppf(0.7)
    times, failed = np.minimum(lives, end), lives < end

    def ours() -> float:
        fits = [bt.fit("weibull", *sample) for sample in zip(times, failed, strict=True)]
        return statistics.fmean(fit.loglik for fit in fits if fit.se)

    compare(f"`survreg`, n = {n:,}", "weibull", np.where(failed, times, -times), ours)


def simulated_gled(title: str, **options: object) -> None:
    def study() -> bt.Study:
        return bt.simulate("gled", TRUTH, 50, replicates=2000, workers=1, **options)

    compare(title, "gled", study().samples(), lambda: -study().estimates["objective"].mean())


if __name__ == "__main__":
    if not shutil.which("Rscript"):
        print("Skipped: the peers are in R, and Rscript is not on the path.")
        sys.exit()
    print("| Peer | bathtub | R | Ratio |\n|---|--:|--:|--:|")
    if subprocess.run(["Rscript", "-e", "library(survival)"], capture_output=True).returncode:
        print("| `survreg` | skipped: R's package survival is not installed | | |")
    else:
        censored_weibull(100, 500)
        censored_weibull(1_000_000, 1)
    simulated_gled("`nlminb`, n = 50")
    simulated_gled("`nlminb`, n = 50, and we too start at the truth", start=TRUTH)
