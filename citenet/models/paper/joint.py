"""Unknown topics: the paper's Algorithm 2, from several starts."""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from citenet.models.paper.loss import Loss
from citenet.models.paper.mixtures import minimise_on_simplex, mixture_hessians
from citenet.models.paper.networks import Networks
from citenet.models.paper.solvers import Factors, Iterate, Settings, iterates, settled
from citenet.models.paper.stacks import with_ridge
from citenet.models.paper.starts import anchor_start, svd_start
from citenet.progress import track

# Neither half is solved to the end in one round, because the other half moves next anyway.
_MIXTURE_STEPS = 30
_FACTOR_STEPS = {"fast": 1, "gradient": 30}


def fit_jointly(
    networks: Networks, n_topics: int, settings: Settings, n_init: int, rng: np.random.Generator
) -> tuple[Factors, np.ndarray]:
    """Return the factors and mixtures with the lowest objective among ``n_init`` starts."""

    def starts() -> Iterator[tuple[np.ndarray, np.ndarray]]:
        yield svd_start(networks, n_topics, rng)
        yield anchor_start(networks, n_topics, None)
        while True:
            yield anchor_start(networks, n_topics, rng)

    fits = (alternate(networks, start, settings) for start in islice(starts(), n_init))
    return min(fits, key=lambda fit: fit[0].objective[-1])


def alternate(
    networks: Networks, start: tuple[np.ndarray, np.ndarray], settings: Settings
) -> tuple[Factors, np.ndarray]:
    """Run rounds until the objective settles. The history has one value per round."""
    history: list[float] = []
    at_zero = float(networks.squares.mean()) / 2
    steps = islice(rounds(networks, start, settings), settings.max_iter + 1)
    for result in track(steps, "rounds of topics and factors"):
        history.append(result[0].objective)
        if converged := settled(history, at_zero, settings.tol):
            break
    (influence, receptivity, _), topics = result
    return Factors(influence, receptivity, np.array(history), converged), topics


def rounds(
    networks: Networks, start: tuple[np.ndarray, np.ndarray], settings: Settings
) -> Iterator[tuple[Iterate, np.ndarray]]:
    """Yield the factors and mixtures at the start and after every round, without end."""
    (influence, receptivity), topics = start, None
    for number in count():
        topics, scale = _update_mixtures(networks, influence, receptivity, topics, settings)
        scaled = influence * scale, receptivity * scale
        steps = iterates(Loss(networks, topics), scaled, settings)
        # The start is only made feasible, so that every later gain includes new mixtures.
        last = next(islice(steps, _FACTOR_STEPS[settings.solver] if number else 0, None))
        yield last, topics
        influence, receptivity, _objective = last


def _update_mixtures(
    networks: Networks,
    influence: np.ndarray,
    receptivity: np.ndarray,
    topics: np.ndarray | None,
    settings: Settings,
) -> tuple[np.ndarray, np.ndarray]:
    """Return better mixtures, and what to multiply each column of both factors by.

    A topic's size trades off against its share in every mixture, and plain alternation creeps
    along that valley. So the fast solver also tries the sizes at which the unconstrained mixtures
    come nearest to summing to 1, and takes them if the objective is lower.
    """
    overlaps = networks.overlaps(influence, receptivity)
    hessians = mixture_hessians(networks, influence, receptivity)
    mass = influence.sum(axis=0) + receptivity.sum(axis=0)

    def attempt(sizes: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        curvature, linear = hessians * np.outer(sizes, sizes), overlaps * sizes
        mixtures, values = minimise_on_simplex(curvature, linear, topics, _MIXTURE_STEPS)
        return values.mean() + settings.l1 * mass @ np.sqrt(sizes), mixtures, np.sqrt(sizes)

    attempts = [attempt(np.ones(len(mass)))]
    if settings.solver == "fast":
        inverse = np.linalg.inv(with_ridge(hessians.T, 1e-6))
        precision = inverse.sum(axis=(1, 2))[:, None] ** -0.5 * overlaps.any(axis=1, keepdims=True)
        free = (inverse @ overlaps[:, :, None])[:, :, 0]
        change = np.linalg.lstsq(free * precision, (1 - free.sum(axis=1)) * precision[:, 0])[0]
        attempts.append(attempt(1 / np.clip(1 + change, 0.5, 2)))
    return min(attempts, key=lambda result: result[0])[1:]
