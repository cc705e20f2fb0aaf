"""The default bounds of surpyval and reliability, beside ours on the same samples."""

import os
import warnings
from concurrent.futures import ProcessPoolExecutor

os.environ |= {"MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

import numpy as np
import surpyval
from designs import B10, Design, heading, misses, table
from reliability.Fitters import Fit_Weibull_2P

import weibullkit as wk

SAMPLES = 1000
DESIGNS = [Design("complete", 5, 5), Design("failure", 20, 6), Design("time", 20, 5), Design("random", 20, 12)]


def ends(time: np.ndarray, failed: np.ndarray) -> list[tuple[float, float]]:
    """90% two-sided bounds on B10. The peers refuse a single failure, which is not counted as a miss."""
    ours = wk.fit(wk.LifeData.from_times(time, failed)).b_life(10)
    if failed.sum() < 2:
        return [(ours.lower, ours.upper), (np.nan, np.nan), (np.nan, np.nan)]
    second = surpyval.Weibull.fit(time, (~failed).astype(int)).quantile_cb(0.1, alpha_ci=0.1).ravel()
    quiet = {"show_probability_plot": False, "print_results": False}
    third = Fit_Weibull_2P(time[failed], None if failed.all() else time[~failed], CI=0.9, quantiles=[0.1], **quiet)
    return [
        (ours.lower, ours.upper),
        tuple(second),
        tuple(third.quantiles[["Lower Estimate", "Upper Estimate"]].iloc[0]),
    ]


def row(design: Design) -> list[object]:
    warnings.simplefilter("ignore")
    found = [ends(1000 * time, failed) for time, failed in zip(*design.draw(SAMPLES), strict=True)]
    return [design, *misses(np.array(found, dtype=float), np.full(3, 1000 * B10))]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        header = ["Sample", "weibullkit", "surpyval", "reliability"]
        table(heading("B10 beside the peers' defaults", SAMPLES), header, pool.map(row, DESIGNS))
