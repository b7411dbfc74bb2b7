from overbreak.arrays import Complex, Real

def sample(q: Complex, a: float, h: float, radii: Real, sigma: Complex) -> Complex: ...
def coefficients(unknowns: Complex, plemelj: Complex, radius: float, rho: float) -> Complex: ...
def series(
    unknowns: Complex,
    plemelj: Complex,
    radius: float,
    radii: Real,
    coupling: Complex,
    lanczos: bool,
    kappa: float,
    compliance: float,
) -> Complex: ...
def components(sums: Complex, sigma: Complex, mapped: Complex, center: complex) -> Real: ...
