"""The parts of a problem that each have one material."""

from dataclasses import dataclass

from overbreak.problem.initial import InitialState
from overbreak.problem.materials import Material


@dataclass(frozen=True)
class Region:
    """One body of material.

    Attributes
    ----------
    name : str
        What messages call it.
    material : Material
        Its stiffness.
    initial : InitialState
        The stress in it from which strain and displacement are counted.
    is_ring : bool
        Whether it is a ring of lining, and so not ground.
    """

    name: str
    material: Material
    initial: InitialState
    is_ring: bool = False
