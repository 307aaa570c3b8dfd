"""Supports as linear conditions on a field: each row's product with the displacements is zero."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from compas_stm.arrays import Array
from compas_stm.continuum.vector_kernels import add_rank_ones


class Restraints:
    """Holds a field to the conditions by projection, and recovers the forces that do so."""

    def __init__(self, conditions: sparse.csr_matrix) -> None:
        self._mixing = _orthonormalising(conditions)
        self.rows = (self._mixing @ conditions).tocsr()
        self._minus_ones = -np.ones(self.rows.shape[0])

    def project(self, field: Array) -> Array:
        """Remove, in place, what breaks the conditions."""
        add_rank_ones(field, field, self.rows.indptr, self.rows.indices, self.rows.data, self._minus_ones)
        return field

    def multipliers(self, reactions: Array) -> Array:
        """The share of each original condition in a field of reactions."""
        return self._mixing.T @ (self.rows @ reactions.ravel())


def _orthonormalising(conditions: sparse.csr_matrix) -> sparse.csr_matrix:
    """The matrix that makes the rows orthonormal, and drops those that repeat others."""
    gram = (conditions @ conditions.T).tocsr()
    gram.data[np.abs(gram.data) < 1e-14] = 0
    gram.eliminate_zeros()
    group_of = connected_components(gram, directed=False)[1]
    alone = np.bincount(group_of)[group_of] == 1
    identity = sparse.identity(len(alone), format="csr")
    blocks = [sparse.diags(gram.diagonal()[alone] ** -0.5) @ identity[alone]] if alone.any() else []
    for group in np.unique(group_of[~alone]):
        rows = np.flatnonzero(group_of == group)
        values, vectors = np.linalg.eigh(gram[rows][:, rows].toarray())
        kept = values > 1e-10 * values[-1]
        blocks.append(sparse.csr_matrix((vectors[:, kept] / np.sqrt(values[kept])).T) @ identity[rows])
    return sparse.vstack(blocks, format="csr")
