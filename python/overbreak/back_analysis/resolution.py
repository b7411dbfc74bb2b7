"""What the readings can tell of each unknown, from the Jacobian at the best fit.

An unknown's independence is the share of its effect on the readings that no change of the others can imitate: the
sine of the angle between its column and theirs. Its standard error is what it would be alone, over that share.
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Mask, Real

# A column is no more accurate than this, so a lesser independence cannot be told from none.
LEAST_INDEPENDENCE = 2e-3
PARTNER_SHARE = 0.1  # of an effect that is imitated: an unknown that supplies less is not named as a partner


@dataclass(frozen=True)
class Resolution:
    """Row k of `trades` is how the others' positions best follow a unit move of position k."""

    jacobian: Real
    independence: Real
    trades: Real

    @property
    def sensitivity(self) -> Real:
        """The length of each column."""
        return np.asarray(np.linalg.norm(self.jacobian, axis=0))

    @property
    def felt(self) -> Mask:
        """Whether each unknown changes the readings at all."""
        return self.sensitivity > 0

    @property
    def determined(self) -> Mask:
        """Whether each has an effect of its own."""
        return self.independence > LEAST_INDEPENDENCE

    @property
    def basis(self) -> Real:
        """Orthonormal columns that span the changes which the unknowns can make to the readings."""
        felt = self.felt
        vectors, sizes, _ = np.linalg.svd(self.jacobian[:, felt] / self.sensitivity[felt], full_matrices=False)
        return np.asarray(vectors[:, sizes > LEAST_INDEPENDENCE / 2])

    def groups(self, doubtful: Mask) -> list[list[int]]:
        """Each doubtful unknown with those that imitate it. Groups that overlap are joined."""
        groups: list[set[int]] = []
        for index in np.flatnonzero(doubtful):
            shares = np.abs(self.trades[index]) * self.sensitivity / self.sensitivity[index]
            group = set(np.flatnonzero(shares > PARTNER_SHARE).tolist())
            joined = group.union(*(other for other in groups if other & group))
            groups = [other for other in groups if not other & group] + [joined]
        return sorted(sorted(group) for group in groups)


def resolution_of(jacobian: Real) -> Resolution:
    """Regress each column on the others."""
    count = jacobian.shape[1]
    lengths = np.linalg.norm(jacobian, axis=0)
    felt = np.flatnonzero(lengths)
    independence = np.zeros(count)
    trades = np.eye(count)
    for index in felt:
        others = felt[felt != index]
        own = jacobian[:, index] / lengths[index]
        theirs = jacobian[:, others] / lengths[others]
        weights = np.linalg.lstsq(theirs, own, rcond=LEAST_INDEPENDENCE / 2)[0]
        independence[index] = np.linalg.norm(own - theirs @ weights)
        trades[index, others] = -weights * lengths[index] / lengths[others]
    return Resolution(jacobian, independence, trades)
