"""Where the solvers start."""

import numpy as np

from citenet.models.paper.loss import Loss
from citenet.models.paper.stacks import Stack

_POWER_STEPS = 30
# Without a mask the ridge only picks the shortest of equally good solutions. With one, a row seen
# in about K networks is fitted exactly by huge values, and would be the whole singular vector.
_RIDGE, _MASKED_RIDGE = 1e-9, 0.1


def convex_start(loss: Loss) -> tuple[np.ndarray, np.ndarray]:
    """Fit an unconstrained matrix per topic, and take the best rank-1 part of each."""
    ridge = _MASKED_RIDGE if loss.masked else _RIDGE
    return rank_one(loss.sums.solved(loss.gram, ridge), loss.shape)


def rank_one(stack: Stack, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """Return non-negative factors from the leading singular pair of each matrix.

    All matrices go through the power method together. It needs only products, has no random
    part, and gives zeros for a zero matrix, which ARPACK refuses.
    """
    # Not constant, so that rows which sum to zero cannot hide the leading vector.
    right = np.tile(1 + np.cos(np.arange(shape[0]))[:, None] / 10, shape[1])
    values = np.zeros(shape[1])
    for _ in range(_POWER_STEPS):
        left, _ = unit_columns(stack.times(right))
        previous = values
        right, values = unit_columns(stack.transposed_times(left))
        if np.allclose(values, previous, rtol=1e-6, atol=0):
            break
    return positive_parts(left, values, right)


def positive_parts(
    left: np.ndarray, values: np.ndarray, right: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Scale singular vectors by √value, and clip them under the sign that keeps the most."""

    def kept(sign: int) -> np.ndarray:
        lengths = [np.linalg.norm(np.maximum(sign * side, 0), axis=0) for side in (left, right)]
        return lengths[0] * lengths[1]

    scale = np.where(kept(1) >= kept(-1), 1, -1) * np.sqrt(values)
    return np.maximum(left * scale, 0), np.maximum(right * scale, 0)


def unit_columns(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the columns at length 1 (zero columns stay zero), and their lengths."""
    lengths = np.linalg.norm(matrix, axis=0)
    return matrix / np.where(lengths > 0, lengths, 1), lengths
