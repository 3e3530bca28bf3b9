"""The simple methods that a model has to beat."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from citenet.models.network import Network, row_shares


def one_matrix(authors: sparse.csr_array, citers: sparse.csr_array) -> sparse.csr_array:
    """(p, p): the share of each author's papers that each other author cites."""
    return row_shares(authors.T.tocsr()) @ citers


def k_matrices(topics: NDArray, citers: NDArray) -> NDArray:
    """(K, p): one author's rows of the K matrices, by least squares on that author's papers."""
    return np.clip(np.linalg.lstsq(topics, citers, rcond=None)[0], 0, 1)


def citation_counts(network: Network) -> NDArray:
    """(p, K): citations shared among co-authors, the same for every topic."""
    return _for_each_topic(network.shares.T @ network.times_cited(), network)


def topic_counts(network: Network) -> NDArray:
    """(p, K): citations shared among co-authors and among the cited paper's topics."""
    return network.shares.T @ (network.topics * network.times_cited()[:, None])


def h_index(network: Network) -> NDArray:
    """(p, K): the largest h such that h papers have h citations, the same for every topic."""
    paper, author = network.authors.tocoo().coords
    cited = network.times_cited()[paper]
    order = np.lexsort((-cited, author))
    author, cited = author[order], cited[order]
    place = np.arange(len(author)) - np.searchsorted(author, author) + 1
    return _for_each_topic(np.bincount(author, cited >= place, network.authors.shape[1]), network)


def topic_pagerank(network: Network) -> NDArray:
    """(p, K): PageRank on the author graph of each topic, restarting at those who write on it."""
    import networkx as nx

    written, columns = network.shares.T @ network.topics, []
    citations = network.citations().T.tocsr()
    for k, shares in enumerate(network.topics.T):
        weights = network.shares.T @ citations.multiply(shares[None, :]) @ network.shares
        graph = nx.from_scipy_sparse_array(weights, create_using=nx.DiGraph)
        scores = nx.pagerank(
            graph, personalization=dict(enumerate(written[:, k])), tol=1e-9, max_iter=500
        )
        columns.append([scores[author] for author in range(len(written))])
    return np.array(columns).T


def _for_each_topic(scores: NDArray, network: Network) -> NDArray:
    return np.repeat(scores[:, None], network.topics.shape[1], axis=1)
