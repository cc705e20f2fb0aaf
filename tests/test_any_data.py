"""Whatever the lives and options, there is a coherent result or a deliberate refusal."""

import json
import os
from contextlib import suppress

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from support import CENSORINGS, observed

import weibullkit as wk

OPTIONS = [
    *({"model": model} for model in ("weibull", "exponential", "lognormal", "loglogistic", "normal", "gumbel")),
    *({"model": model} for model in ("mixture", "defective")),
    *({"method": method} for method in ("rrx", "rry", "mps", "moments", "dubey", "lloyd-lipow")),
    *({"gamma": gamma} for gamma in ("auto", "mle", "mps", "correlation", "david")),
    *({"bounds": bounds} for bounds in ("likelihood", "fisher", "bootstrap")),
    {"gamma": "auto", "negative_gamma": True},
    {"gamma": "auto", "beta": 1.5},
    {"beta": 2},
    {"beta": 0.5, "bounds": "likelihood", "sides": "upper"},
    {"confidence": 0.999},
    {"confidence": 0.3, "sides": "lower"},
    {"group_size": 8},
]


def awkward_lives(random):
    life = stats.weibull_min(random.choice([0.2, 0.7, 1, 3, 40]), scale=10 ** random.uniform(-9, 9))
    data = observed(life, random.choice([2, 3, 4, 6, 12, 40]), random.choice(CENSORINGS), random)
    counts = random.choice([1, 1, 2, 30 if random.random() < 0.2 else 1], data.lower.size)
    return wk.LifeData.from_intervals(data.lower, data.upper, counts if random.random() < 0.3 else None, data.entry)


#: Seeds whose bounds do not exist, sit beside a cliff, or span hundreds of decades.
EXTREME = (352, 1588, 2398)


@pytest.mark.parametrize("seed", sorted({*range(int(os.environ.get("WEIBULLKIT_SWEEP", 4 * len(OPTIONS)))), *EXTREME}))
def test_a_result_or_a_refusal(seed):
    random, options = np.random.default_rng(seed), OPTIONS[seed % len(OPTIONS)]
    data = awkward_lives(random)
    try:
        result = wk.analyze(data, at=[0, data.lower.max()], **options)
    except wk.WeibullkitError as refusal:
        assert str(refusal).endswith(".")
        return
    json.dumps(result.to_dict(), allow_nan=False)
    assert "nan" not in result.to_text().split()
    result.plot(Figure().add_subplot())
    for estimate in (*result.parameters.values(), *result.b_life.values(), *result.reliability.values()):
        if None not in (estimate.lower, estimate.upper):
            assert estimate.lower <= estimate.upper
    lowers = [life.lower for life in result.b_life.values() if life.lower is not None]
    assert result.bounds == "fisher" or lowers == sorted(lowers)
    with suppress(wk.WeibullkitError):
        ahead = wk.forecast(result.fit, horizon=data.lower.max(), periods=1) if seed % 5 == 0 else None
        assert ahead is None or 0 <= ahead.failures.lower <= ahead.failures.upper <= result.data.suspensions
