"""Speed of the paper's model against a plain loop, and its cost on large sparse networks."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from citenet import InfluenceReceptivity
from citenet.models.paper.inputs import dense_networks
from citenet.models.paper.loss import Loss, squared_errors
from citenet.models.paper.solvers import balance_weight, hard_threshold
from citenet.models.paper.starts import convex_start
from citenet.simulation.generator import draw_factors, draw_networks, draw_topics

ITERATIONS = 50


def measure() -> dict[str, float]:
    """Return processor times on one thread, their ratios, memory and accuracy."""
    with threadpool_limits(1):
        return _dense() | _sparse()


def _dense(p: int = 400, n_topics: int = 40, n: int = 500) -> dict[str, float]:
    rng = np.random.default_rng(0)
    topics = draw_topics(n, n_topics, rng)
    observed = draw_networks(draw_factors(p, n_topics, rng), topics, "real", rng)
    networks = dense_networks(observed)
    loss = Loss(networks, topics)
    start = convex_start(loss)  # the loop gets its start for free; citenet's fits do not
    loop, factors = _timed(lambda: _plain_loop(observed, topics, start, balance_weight(loss)))
    results = {
        "dense p=400: plain loop, seconds": loop,
        "dense p=400: plain loop, training error": squared_errors(
            networks, topics, *factors
        ).mean(),
    }
    for solver in ("fast", "gradient"):
        model = InfluenceReceptivity(sparsity=4 * p, solver=solver, max_iter=ITERATIONS, tol=0)
        seconds, _ = _timed(lambda model=model: model.fit(observed, topics))
        results[f"dense p=400: {solver} solver, seconds"] = seconds
        results[f"dense p=400: {solver} solver, times faster than the loop"] = loop / seconds
        results[f"dense p=400: {solver} solver, training error"] = -model.score(observed, topics)
    return results


def _plain_loop(
    observed: np.ndarray, topics: np.ndarray, start: tuple[np.ndarray, np.ndarray], weight: float
) -> tuple[np.ndarray, np.ndarray]:
    """Algorithm 1 as one would first write it, with the step of the paper's Theorem 1."""
    b1, b2 = start
    n, p, _ = observed.shape
    step = 1 / (32 * np.linalg.norm(np.vstack(start), 2) ** 2)
    for _ in range(ITERATIONS):
        gap = 2 * weight * np.sum(b1**2 - b2**2, axis=0)
        slope1, slope2 = gap * b1, -gap * b2
        for network, mixture in zip(observed, topics, strict=True):
            residual = (b1 * mixture) @ b2.T - network
            slope1 += residual @ (b2 * mixture) / n
            slope2 += residual.T @ (b1 * mixture) / n
        b1 = hard_threshold(np.maximum(b1 - step * slope1, 0), 4 * p)
        b2 = hard_threshold(np.maximum(b2 - step * slope2, 0), 4 * p)
    return b1, b2


def _sparse(p: int = 100_000, n_topics: int = 10, n: int = 100) -> dict[str, float]:
    """Each topic links 100 influencers to 100 receivers, among 20,000 stray links per network."""
    rng = np.random.default_rng(0)
    truth = np.zeros((2, p, n_topics))
    for factor in truth:
        for column in factor.T:
            column[rng.choice(p, 100, replace=False)] = rng.uniform(1, 2, 100)
    topics = draw_topics(n, n_topics, rng)
    observed = [
        sparse.csr_array(truth[0] * mixture) @ sparse.csr_array(truth[1].T)
        + sparse.coo_array((rng.random(20_000), tuple(rng.integers(p, size=(2, 20_000)))), (p, p))
        for mixture in topics
    ]
    results = {"sparse p=100,000: links": float(sum(network.nnz for network in observed))}
    for name, given in (("known", topics), ("unknown", None)):
        model = InfluenceReceptivity(n_topics, sparsity=2000, n_init=1)
        tracemalloc.start()
        seconds, _ = _timed(lambda model=model, given=given: model.fit(observed, given))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        label = f"sparse p=100,000, {name} topics"
        results[f"{label}: seconds"] = seconds
        results[f"{label}: peak memory of the fit, MB"] = peak / 1e6
        results[f"{label}: lowest cosine with the truth"] = model.compare(*truth).cosines.min()
    return results


def _timed(work: Callable[[], object]) -> tuple[float, object]:
    began = time.process_time()
    result = work()
    return time.process_time() - began, result
