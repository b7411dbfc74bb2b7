from overbreak.arrays import Complex, Real

def measure(sigma: Complex, slope: Complex, radius: float) -> tuple[Real, Complex]: ...
def load(
    sigma: Complex,
    z: Complex,
    slope: Complex,
    radius: float,
    level: float,
    removed_weight: float,
    k0: float,
    support: float,
) -> Complex: ...
def residual(field: Real, tangent: Complex, kept_weight: float, k0: float, support: float) -> tuple[float, float]: ...
