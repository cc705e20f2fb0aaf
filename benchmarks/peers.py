"""Each peer's plainest way to beta and eta, from times and failure flags."""

import os
import warnings

os.environ["MPLBACKEND"] = "Agg"

import lifelines
import numpy as np
import predictr
import reliability.Fitters
import scipy.stats
import surpyval

warnings.simplefilter("ignore")


def surpyval_model(time: np.ndarray, failed: np.ndarray):
    return surpyval.Weibull.fit(time, (~failed).astype(int))


def reliability_model(time: np.ndarray, failed: np.ndarray, **options):
    running = None if failed.all() else time[~failed]
    return reliability.Fitters.Fit_Weibull_2P(
        failures=time[failed], right_censored=running, show_probability_plot=False, print_results=False, **options
    )


def by_surpyval(time: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    return tuple(surpyval_model(time, failed).params[::-1])


def by_reliability(time: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    model = reliability_model(time, failed)
    return model.beta, model.alpha


def by_lifelines(time: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    model = lifelines.WeibullFitter().fit(time, failed)
    return model.rho_, model.lambda_


def by_predictr(time: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    model = predictr.Analysis(df=time[failed].tolist(), ds=time[~failed].tolist() or None)
    model.mle()
    return model.beta, model.eta


def by_scipy(time: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    beta, _gamma, eta = scipy.stats.weibull_min.fit(scipy.stats.CensoredData.right_censored(time, ~failed), floc=0)
    return beta, eta


PEERS = {
    "predictr": by_predictr,
    "surpyval": by_surpyval,
    "SciPy": by_scipy,
    "lifelines": by_lifelines,
    "reliability": by_reliability,
}
