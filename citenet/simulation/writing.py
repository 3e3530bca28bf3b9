"""Runs the experiments, and writes their tables and figures."""

from pathlib import Path

import pandas as pd
from scipy import stats
from threadpoolctl import threadpool_limits

from citenet.progress import log
from citenet.simulation.figures import prediction_figure, theorem_figure
from citenet.simulation.study import Design, prediction_errors, running_times
from citenet.simulation.theorems import convergence, estimation_errors
from citenet.storage.csvfile import write_csv


def write_simulation(design: Design, seed: int, folder: Path) -> str:
    """Fill ``folder`` with the results, and return the main tables as text."""
    with threadpool_limits(1):  # results and times then do not depend on the number of cores
        log.info("Comparing prediction errors")
        errors = prediction_errors(design, seed)
        log.info("Checking the theorems")
        paths, distances = convergence(design, seed), estimation_errors(design, seed)
        log.info("Timing the solvers")
        times = running_times(design, seed)

    errors = errors[["topics", *errors.columns.drop("topics")]]
    summary = mean_errors(errors)
    summary = summary.sort_values("topics", kind="stable")
    tables = {
        "prediction_error": summary,
        "replicates": errors,
        "convergence": paths,
        "estimation_error": _quartiles(distances),
        "running_time": times,
    }
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv", float_format="%.6g")
    prediction_figure(summary).savefig(folder / "prediction_error.png", dpi=130)
    theorem_figure(paths, tables["estimation_error"]).savefig(folder / "theorems.png", dpi=130)

    means = summary.pivot(index=["topics", "data", "method"], columns="n", values="mean")
    return (
        f"Mean test error over {design.replicates} replicates "
        f"(p = {design.p}, K = {design.n_topics})\n"
        f"{means.to_string(float_format='{:,.0f}'.format)}\n"
        "With unknown topics, each test network's mixture is fitted on that network.\n\n"
        "Processor time of a whole fit (n = 500, T = 50)\n"
        f"{times.to_string(index=False, float_format='{:.2f}'.format)}"
    )


def mean_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return the mean over replicates, with its 95% t interval."""
    values = errors.groupby(["topics", "data", "method", "n"], sort=False)["error"]
    mean, margin = values.mean(), values.sem() * stats.t.ppf(0.975, values.size() - 1)
    return pd.DataFrame({"mean": mean, "low": mean - margin, "high": mean + margin}).reset_index()


def _quartiles(distances: pd.DataFrame) -> pd.DataFrame:
    """At small n a topic can be missing altogether, and one such replicate would rule a mean."""
    values = distances.groupby(["topics", "n"])["squared_distance"]
    levels = {"median": 0.5, "low": 0.25, "high": 0.75}
    return pd.DataFrame({name: values.quantile(q) for name, q in levels.items()}).reset_index()
