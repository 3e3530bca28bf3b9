"""n observed networks on the same p nodes, behind the few operations that the model needs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from citenet.models.paper.stacks import DenseStack, SparseStack, Stack


@dataclass(frozen=True)
class Networks(ABC):
    """What every form of storage shares. Entries that are not modelled are stored as zero."""

    p: int
    squares: np.ndarray  # ‖X_i‖² for each network
    mask: sparse.csr_array | None  # n × p indicator of the rows that are modelled; None for all
    self_links: bool  # whether the diagonal is modelled

    @property
    def n(self) -> int:
        return len(self.squares)

    @abstractmethod
    def sums(self, weights: np.ndarray) -> Stack:
        """Return Σ_i weights[i, k] X_i for every k."""

    @abstractmethod
    def overlaps(self, influence: np.ndarray, receptivity: np.ndarray) -> np.ndarray:
        """Return b1_kᵀ X_i b2_k as an n × K array."""


@dataclass(frozen=True)
class DenseNetworks(Networks):
    """Row i of ``values`` is X_i, flattened."""

    values: np.ndarray

    def sums(self, weights: np.ndarray) -> DenseStack:
        return DenseStack((weights.T @ self.values).reshape(-1, self.p, self.p))

    def overlaps(self, influence: np.ndarray, receptivity: np.ndarray) -> np.ndarray:
        return self.values @ topic_networks(influence, receptivity).T


@dataclass(frozen=True)
class SparseNetworks(Networks):
    """X_i is ``rows.T @ diag(values[i]) @ columns``: a weighted sum of shared rank-1 terms.

    For general networks a term is one link that occurs anywhere. For citations it is a paper:
    its authors times its citers.
    """

    values: sparse.csr_array
    rows: sparse.csr_array
    columns: sparse.csr_array

    def sums(self, weights: np.ndarray) -> SparseStack:
        return SparseStack(self.rows, self.values.T @ weights, self.columns)

    def overlaps(self, influence: np.ndarray, receptivity: np.ndarray) -> np.ndarray:
        terms = self.rows @ influence
        terms *= self.columns @ receptivity
        return self.values @ terms


def topic_networks(influence: np.ndarray, receptivity: np.ndarray) -> np.ndarray:
    """Return Θ_k = b1_k b2_kᵀ, flattened, as the rows of a dense K × p² array."""
    left, right = np.ascontiguousarray(influence.T), np.ascontiguousarray(receptivity.T)
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)
