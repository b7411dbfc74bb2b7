"""The compiled return of stress, against the conditions that define it. Tension is positive, and σ1 ≥ σ2 ≥ σ3."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import nnls

import overbreak as ob
from overbreak.methods.elements.plasticity import envelope_of

SHEAR_MODULUS = 1000.0
COUNT = 1500
CRITERIA = {
    "soil": ob.MohrCoulomb(20, 30),
    "associated": ob.MohrCoulomb(20, 30, tensile_strength=10, dilation_angle=30),
    "tip": ob.MohrCoulomb(20, 35, tensile_strength=1e6, dilation_angle=10),
    "tip without dilation": ob.MohrCoulomb(20, 35, tensile_strength=1e6),
    "sand": ob.MohrCoulomb(0, 33, dilation_angle=5),
    "clay": ob.MohrCoulomb(40, 0, tensile_strength=25),
    "rock": ob.HoekBrown(300, mb=2, s=0.02, a=0.5, dilation_angle=10),
    "rock with a cut-off": ob.HoekBrown(300, mb=2, s=0.1, a=0.55, tensile_strength=5),
    "crushed rock": ob.HoekBrown(300, mb=1, s=0, a=0.6),
}
every_criterion = pytest.mark.parametrize("criterion", CRITERIA.values(), ids=CRITERIA)
every_poisson = pytest.mark.parametrize("poisson", [0, 0.3, 0.49])


def lame_of(poisson):
    return 2 * SHEAR_MODULUS * poisson / (1 - 2 * poisson)


def ratio(angle):
    return math.tan(math.radians(45 + angle / 2)) ** 2


def capacity(criterion, s1):
    """The greatest σ1 - σ3, as textbooks give it."""
    if isinstance(criterion, ob.HoekBrown):
        base = np.maximum(criterion.s - criterion.mb * s1 / criterion.sigma_ci, 0)
        return criterion.sigma_ci * base**criterion.a
    passive = ratio(criterion.friction_angle)
    return 2 * criterion.cohesion * math.sqrt(passive) - (passive - 1) * s1


def cutoff(criterion):
    if isinstance(criterion, ob.HoekBrown):
        tip = criterion.s * criterion.sigma_ci / criterion.mb
    else:
        tip = criterion.cohesion / math.tan(math.radians(criterion.friction_angle) or 1e-30)
    return min(criterion.tensile_strength, tip)


def trials(seed=0):
    """Rows of xx, yy, xy and zz."""
    random = np.random.default_rng(seed)
    stress = random.normal(size=(4, COUNT)) * 10 ** random.uniform(0.5, 2.5, COUNT)
    stress[[0, 1, 3]] += random.uniform(-250, 120, COUNT)
    return stress


def returned(criterion, trial, poisson, water=0.0):
    count = trial.shape[1]
    stress, tangent, mode = trial.copy(), np.full((9, count), np.nan), np.empty(count, np.uint8)
    constants = (np.full(count, value, float) for value in (SHEAR_MODULUS, lame_of(poisson), water))
    envelope_of(criterion).return_stress(np.arange(count), *constants, stress, tangent, mode)
    return stress, tangent.reshape(3, 3, count), mode


def tensors(stress):
    xx, yy, xy, zz = stress
    return np.array([[xx, xy, 0 * xx], [xy, yy, 0 * xx], [0 * xx, 0 * xx, zz]]).transpose(2, 0, 1)


def principal(stress):
    return np.linalg.eigvalsh(tensors(stress))[:, ::-1]


@every_criterion
@every_poisson
def test_stress_ends_within_the_strength_and_then_stays(criterion, poisson):
    stress, _, _ = returned(criterion, trials(), poisson)
    s1, _, s3 = principal(stress).T
    assert (s1 <= cutoff(criterion) + 1e-9).all()
    assert (s1 - s3 <= capacity(criterion, s1 - 1e-9) + 1e-8).all()
    assert returned(criterion, stress, poisson)[0] == pytest.approx(stress, abs=1e-6)


@every_criterion
def test_only_stress_beyond_the_strength_changes(criterion):
    trial = trials()
    stress, _, mode = returned(criterion, trial, 0.3)
    s1, _, s3 = principal(trial).T
    is_within = (s1 <= cutoff(criterion)) & (s1 - s3 <= capacity(criterion, s1))
    assert 0.1 < is_within.mean() < 0.9
    assert ((mode == 0) == is_within).all()
    assert (stress[:, is_within] == trial[:, is_within]).all()


@every_criterion
@every_poisson
def test_plastic_strain_is_a_positive_sum_of_the_flows_of_the_active_surfaces(criterion, poisson):
    trial = trials()
    stress, _, mode = returned(criterion, trial, poisson)
    axes = np.linalg.eigh(tensors(trial))[1]
    before, after = (axes.transpose(0, 2, 1) @ tensors(each) @ axes for each in (trial, stress))
    assert np.abs(after * (1 - np.eye(3))).max() < 1e-8  # the principal axes do not turn
    stiffness = lame_of(poisson) + 2 * SHEAR_MODULUS * np.eye(3)
    unit, seen = np.eye(3), set()
    for point in np.flatnonzero(mode):
        s = after[point].diagonal()
        cracks = [unit[i] for i in range(3) if s[i] > cutoff(criterion) - 1e-7]
        shears = [
            ratio(criterion.dilation_angle) * unit[i] - unit[k]
            for i, k in itertools.permutations(range(3), 2)
            if s[i] - s[k] > capacity(criterion, s[i] + 1e-9) - 1e-7
        ]
        flows = shears + cracks
        assert cracks if mode[point] == 2 else shears
        _, misfit = nnls(stiffness @ np.array(flows).T, before[point].diagonal() - s)
        assert misfit < 1e-6
        seen.add((len(shears), len(cracks)))
    assert {(1, 0), (2, 0)} <= seen  # a face and an edge
    assert any(cracks == 3 for _, cracks in seen)  # the tip


@every_criterion
@every_poisson
def test_tangent_matches_finite_differences(criterion, poisson):
    trial = trials()
    _, tangent, mode = returned(criterion, trial, poisson)
    lame, step = lame_of(poisson), 1e-5 / (lame_of(poisson) + SHEAR_MODULUS)
    axial = lame + 2 * SHEAR_MODULUS
    by_strain = np.array([[axial, lame, 0, lame], [lame, axial, 0, lame], [0, 0, SHEAR_MODULUS, 0]])
    for column, change in enumerate(step * by_strain):
        ahead, behind = (returned(criterion, trial + sign * change[:, None], poisson)[0] for sign in (1, -1))
        slope = (ahead - behind)[:3] / (2 * step)
        assert np.abs(slope - tangent[:, column])[:, mode > 0].max() < 1e-4 * axial


@every_criterion
def test_equal_principal_stresses_give_finite_results(criterion):
    levels = [-300.0, -10.0, 0.0, 50.0]
    trial = np.array([(xx, yy, 0, zz) for xx, yy, zz in itertools.product(levels, repeat=3)]).T.copy()
    stress, tangent, mode = returned(criterion, trial, 0.3)
    assert np.isfinite(tangent[..., mode > 0]).all()
    nearby = returned(criterion, trial + 1e-9 * np.array([[1], [-2], [3], [0]]), 0.3)[0]
    assert stress == pytest.approx(nearby, abs=1e-4)


def test_strength_is_that_of_effective_stress():
    normal = np.array([[1], [1], [0], [1]])
    dry = returned(CRITERIA["soil"], trials(), 0.3)[0]
    wet = returned(CRITERIA["soil"], trials() - 80 * normal, 0.3, water=80)[0]
    assert wet + 80 * normal == pytest.approx(dry, abs=1e-9)
