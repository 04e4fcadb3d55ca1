"""The CGO solutions, exceptional points and the inverse from Python."""

import numpy as np
import pytest
import support
from scipy.special import i0, i1, j1, jn_zeros

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_fields_at_zero_are_bessel_functions(dbar):
    z = np.linspace(0.01, 3, 1500).reshape(3, -1) * np.exp(0.7j)  # more than one batch of points
    r = np.minimum(abs(z), 1)
    solution = dbar.solve(1, 0)
    first, second = solution.phi(z)
    assert first.shape == second.shape == z.shape
    assert np.max(abs(first - i0(r) / i0(1))) <= 1e-12
    assert np.max(abs(second - i1(r) / i0(1) * r / np.conj(z))) <= 1e-12
    assert abs(solution.R - 2 * i1(1) / i0(1)) <= solution.error <= 1e-12
    assert (solution.status, solution.method) == (dbar.Status.OK, dbar.Method.ITERATIVE)


def test_psi_coefficients_and_residuals(dbar):
    k, z = 1 + 0.5j, 0.3 - 0.4j
    solution = dbar.solve(support.SKEW, k, breaks=[0.25])
    phi = solution.phi(z)
    np.testing.assert_allclose(solution.psi(z), phi * np.exp([k * z, np.conj(k * z)]), rtol=1e-14)
    ring, = (ring for ring in solution.coefficients() if ring.inner < abs(z) < ring.outer)
    assert ring.inner == 0.25
    place = 2 * (abs(z) - ring.inner) / (ring.outer - ring.inner) - 1
    for value, c in zip(phi, (ring.Phi1, ring.Phi2)):
        waves = np.exp(1j * np.angle(z) * (np.arange(len(c)) - len(c) // 2))
        assert abs(np.polynomial.chebyshev.chebval(place, waves @ c) - value) < 1e-13
    assert solution.residuals[0] > 1e-3 and solution.residuals[-1] < 1e-12


def test_solve_warns_and_refuses(dbar):
    with pytest.warns(dbar.AccuracyWarning):
        assert dbar.solve(1, 10, nr=8, nphi=8).status != dbar.Status.OK
    with pytest.raises(dbar.InputError, match="one k"):
        dbar.solve(1, [1, 2])
    with pytest.raises(dbar.InputError, match="finite"):
        dbar.solve(1, 1).phi([0, np.inf])


def test_exceptional_points(dbar):
    plan = dbar.Plan(jn_zeros(0, 1)[0], sigma=-1)
    points = plan.exceptional_points(1)
    assert points.value.shape == (1,) and abs(points.value[0]) <= points.error[0] < 1e-9
    with pytest.warns(dbar.AccuracyWarning, match="exceptional"):
        plan.reflection(0)
    assert dbar.exceptional_points(1, 1, sigma=-1).value.shape == (0,)


@pytest.mark.parametrize("sigma", [1, -1])
def test_inverse_from_a_file_and_from_an_array(dbar, sigma):
    table = support.compute("sweep", "--q", "0.5*exp(-abs(z - 0.3i)^2)", "--radius", "auto", "--sigma", sigma,
                            "--grid", 61, "--kmax", 4.5, "--tol", 1e-6)
    z = np.array([[0, 0.3j, 1 - 0.5j]])
    truth = 0.5 * np.exp(-abs(z - 0.3j) ** 2)
    array = {"extent": 4.5, "sigma": sigma}
    for R, options in [("result.h5", {}), (table.R, {**array, "axes": "yx"}), (table.R.T, {**array, "axes": "xy"})]:
        found = dbar.invert(R, z, tol=1e-2, full_output=True, **options)
        assert found.value.shape == z.shape and np.all(abs(found.value - truth) <= found.error)

    later = support.dbar("invert", "result.h5", "--time", 0.1, "--kcut", 4, "--z", support.listed(z), "--tol", 1e-2,
                         "-o", "later.h5")
    evolved = dbar.invert("result.h5", z, time=0.1, kcut=4, tol=1e-2)
    assert np.max(abs(evolved - support.load("later.h5").q)) < 1e-6, later.stderr
    assert np.max(abs(evolved - truth)) > 1e-2
    with pytest.warns(dbar.AccuracyWarning, match="truncated"):
        dbar.invert("result.h5", 0, kcut=1, tol=1e-2)


@pytest.mark.parametrize("R, options, message", [
    ("missing.h5", {}, "missing.h5"), (np.ones(9), {}, "two axes"), (np.ones((9, 9)), {"axes": "yx"}, "extent"),
    (np.ones((9, 9)), {"axes": "yx", "extent": 1, "time": np.nan}, "time")])
def test_inverse_refuses(dbar, R, options, message):
    with pytest.raises(dbar.InputError, match=message):
        dbar.invert(R, 0, **options)


def test_evolve_gives_a_frame_for_each_time(dbar, caplog):
    z = np.array([[0, 0.3 + 0.2j], [0.6, 1.5j]])
    frames = dbar.evolve(1, z, time=[0.1, 0.2], tol=1e-7)
    assert frames.shape == (2, 2, 2) and abs(frames[0, 0, 0] - 1.43116668014) < 1e-7
    assert np.abs(dbar.evolve("1", z, 0.2, tol=1e-4) - frames[1]).max() < 1e-4 and not caplog.records
    with pytest.warns(dbar.AccuracyWarning):
        values = dbar.evolve(1, [0, 1], time=[0], tol=1e-2, full_output=True)
    assert values.status.tolist() == [[dbar.Status.OK, dbar.Status.TRUNCATED]] and "out of reach" in caplog.text
    with pytest.raises(dbar.InputError, match="time"):
        dbar.evolve(1, 0, time=[1j])


def test_invert_tapers_for_its_points(dbar):
    axis = np.linspace(-60, 60, 361)
    size = np.maximum(np.hypot(axis, axis[:, None]), 1e-9)
    q = dbar.invert(1e-6 * j1(2 * size) / size, [0, 0.5j, 1.5], extent=60, axes="yx", tol=1e-4)
    assert np.abs(q - [1e-6, 1e-6, 0]).max() < 1e-10
