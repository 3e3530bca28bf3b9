"""Bootstrap intervals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

RESAMPLES = 1000


def resamples(size: int, seed: int, how_many: int = RESAMPLES) -> Iterator[NDArray]:
    """Yield how many times each of ``size`` items occurs in a resample."""
    rng = np.random.default_rng(seed)
    for _ in range(how_many):
        yield np.bincount(rng.integers(size, size=size), minlength=size)


def resampled_means(values: NDArray, seed: int) -> NDArray:
    """Return the column means of ``values`` in each resample of its rows, so they stay paired."""
    return np.array([times @ values for times in resamples(len(values), seed)]) / len(values)


def interval(draws: NDArray) -> tuple[NDArray, NDArray]:
    """Return the ends of the central 95% of each column."""
    low, high = np.percentile(draws, [2.5, 97.5], axis=0)
    return low, high


def against_baseline(
    methods: list[str], measure: str, values: NDArray, draws: NDArray, baseline: str
) -> pd.DataFrame:
    """Tabulate each method's measure and its ratio to the baseline's, with paired intervals."""
    column = methods.index(baseline)
    low, high = interval(draws)
    with np.errstate(divide="ignore", invalid="ignore"):  # a baseline can score nothing
        ratio = values / values[column]
        ratio_low, ratio_high = interval(draws / draws[:, [column]])
    columns = {"method": methods, measure: values, "low": low, "high": high, "ratio": ratio}
    return pd.DataFrame(columns | {"ratio_low": ratio_low, "ratio_high": ratio_high})
