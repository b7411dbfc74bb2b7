"""The values that a part starts with when it is added on the page. They are only plausible, and are to be replaced."""

from overbreak.io.toml_tables import Table

COVER = 10  # m, over a survey that has just been dropped
CENTRE = [0, -15]
OCTAGON = [[4, -15], [2.8, -12.2], [0, -11], [-2.8, -12.2], [-4, -15], [-2.8, -17.8], [0, -19], [2.8, -17.8]]

START_OF_VARIANT: dict[str, Table] = {
    "circle": {"center": CENTRE, "radius": 4},
    "ellipse": {"center": CENTRE, "semi_axes": [5, 4]},
    "half_ellipses": {"center": CENTRE, "left": 4, "right": 5, "half_height": 4},
    "rectangle": {"center": CENTRE, "width": 8, "height": 6},
    "d_shape": {"center": CENTRE, "radius": 4, "wall_height": 3},
    "horseshoe": {"center": CENTRE, "radius": 4},
    "polygon": {"points": [[-4, -18], [4, -18], [4, -13], [0, -11], [-4, -13]]},
    "polar": {"center": CENTRE, "radius": 4, "harmonics": [[5, 0.1, 0]]},
    "arch": {"crown": [0, -11], "radii": [4], "angles": [90], "wall_height": 3},
    "conformal": {"a": 14, "alpha": 0.14, "b": [0.2]},
    "spline": {"points": OCTAGON},
    "from_points": {"points": OCTAGON},
    "mohr_coulomb": {"cohesion": 100, "friction_angle": 30},
    "hoek_brown": {"sigma_ci": 50e3, "gsi": 45, "mi": 10},
}
# By the name of the table
START: dict[str, Table] = {
    "field_stress": {"major": 200, "minor": 100},
    "layer": {"top": -20, "young": 200e3, "poisson": 0.3, "unit_weight": 21, "k0": 0.6},
    "zone": {"shape": "circle", "center": [-14, -12], "radius": 3, "young": 500e3, "poisson": 0.25},
    "opening": {"shape": "circle", "center": [16, -15], "radius": 3},
    "design": {"shape": "circle", **START_OF_VARIANT["circle"], "align": True},
    "inner": {"shape": "circle", "center": CENTRE, "radius": 3.7},
    "lining": {"thickness": 0.3, "young": 30e6, "poisson": 0.2, "unit_weight": 25},
    "reinforcement": {"inner_area": 0.001, "outer_area": 0.001, "cover": 0.05},
    "ground_loss": {"percent": 1},
    "load": {"x": [2, 10], "pressure": 50},
    "earthquake": {"shear_strain": 0.001},
    "building": {"name": "building", "x": [4, 20], "height": 9},
    "strength": START_OF_VARIANT["mohr_coulomb"],
    "line": {"start": [8, 0], "end": [8, -20]},
}
