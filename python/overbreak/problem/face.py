"""How much of the relief has happened at a distance from the face of a round tunnel under uniform stress.

X   the distance behind the face, in radii
ρ   the radius of the plastic zone round the unsupported tunnel, in radii
U   the wall's movement over its final movement with no support

    Panet (1995)                          U = 1 - 0.75 (3 / (3 + 4X))²
    Vlachopoulos and Diederichs (2009)    U0 = exp(-0.15ρ) / 3 at the face
                                          U = U0 exp(X) ahead of it, and 1 - (1 - U0) exp(-1.5X / ρ) behind it
"""

import math
from typing import Literal

from overbreak.checks import Checks

PROFILES = ("panet", "vlachopoulos_diederichs")


def relief_behind_face(
    distance: float,
    radius: float,
    method: Literal["panet", "vlachopoulos_diederichs"] | None = None,
    *,
    plastic_radius: float | None = None,
) -> float:
    """The share of the wall's final movement that has happened at a distance behind the face.

    In elastic ground that is the share of relief, so it serves as a lining's `installed_at` or a stage's `relief`. The
    formulas are for a deep, round, unsupported tunnel under uniform stress. Less relief puts more load on the lining.

    Parameters
    ----------
    distance : float
        From the face back to where the ring is closed, in m. Panet's formula takes no negative distance, which is one
        ahead of the face.
    radius : float
        The tunnel's, in m. For another shape, take that of the circle with the same area.
    method : {"panet", "vlachopoulos_diederichs"}, optional
        The default is Panet's (1995), which is for elastic ground. With a `plastic_radius` it is that of Vlachopoulos
        and Diederichs (2009).
    plastic_radius : float, optional
        From the centre to the edge of the yielded ground round the unsupported tunnel, in m. The default is `radius`.
        A plastic solve gives it, as `radius` plus the `depth` of its `yielded_zone`.
        Ground that yields has shed a greater share of its stress than of its movement, so the result is then less
        than its true relief.

    Returns
    -------
    float
        From 0 to 1.

    Examples
    --------
    >>> round(ob.relief_behind_face(3, radius=3), 4), round(ob.relief_behind_face(3, radius=3, plastic_radius=6), 4)
    (0.8622, 0.6443)
    """
    if method is None:
        method = "panet" if plastic_radius is None else "vlachopoulos_diederichs"
    with Checks() as check:
        distance = check.number("distance", distance)
        radius = check.positive("radius", radius)
        is_panet = check.choice("method", method, PROFILES) == "panet"
        yielded = radius if plastic_radius is None else check.positive("plastic_radius", plastic_radius)
        if yielded < radius:
            check.fail(f"plastic_radius is {yielded:g}, less than radius. Give it in m, from the tunnel's centre.")
        if is_panet and yielded > radius:
            check.fail("Panet's formula is for elastic ground. With plastic_radius, use 'vlachopoulos_diederichs'.")
        if is_panet and distance < 0:
            check.fail(f"distance is {distance:g}, which is ahead of the face. There, use 'vlachopoulos_diederichs'.")
    if is_panet:
        return _panet(distance / radius)
    return _vlachopoulos_diederichs(distance / radius, yielded / radius)


def _panet(radii_behind: float) -> float:
    return 1 - 0.75 * (3 / (3 + 4 * radii_behind)) ** 2


def _vlachopoulos_diederichs(radii_behind: float, plastic_radii: float) -> float:
    at_face = math.exp(-0.15 * plastic_radii) / 3
    if radii_behind < 0:
        return at_face * math.exp(radii_behind)
    return 1 - (1 - at_face) * math.exp(-1.5 * radii_behind / plastic_radii)
