"""R(k) from Python: every kind of q and k, and what becomes of bad input."""

import pickle
from pathlib import Path

import exact
import h5py
import numpy as np
import pytest
from support import GAUSS, SKEW, reference_cases

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CASES = reference_cases()
K, R = CASES["skew"].k, CASES["skew"].R


def skew(z):
    return 1 + 0.5 * z + 0.25j * np.conj(z) ** 2 - 0.5 * abs(z) ** 2


def square(extent, count=65):
    x = np.linspace(-extent, extent, count)
    return x + 1j * x[:, None]


def assert_within(values, truth, tol=1e-12):
    assert np.shape(values) == np.shape(truth)
    assert np.max(np.abs(values - np.asarray(truth))) <= tol


@pytest.mark.parametrize("name", ["skew", "step", "gauss", "focusing-skew"])
def test_expression_with_diagnostics(dbar, name):
    case = CASES[name]
    radius, sigma = float(case.options[1]), int(case.options[3])
    found = dbar.reflection(case.q, case.k, radius=radius, sigma=sigma, full_output=True)
    assert_within(found.value, case.R)
    assert np.all(abs(found.value - case.R) <= found.error + case.uncertainty)
    assert np.all(found.status == dbar.Status.OK) and np.all(found.method == dbar.Method.ITERATIVE)
    assert np.all(found.condition > 0.5 if sigma < 0 else np.isnan(found.condition))


def test_function(dbar):
    assert_within(dbar.reflection(skew, K), R)
    step = CASES["step"]
    assert_within(dbar.reflection(lambda z: np.where(abs(z) < 0.5, 2, 1), step.k, breaks=[0.5]), step.R)


def test_breaks_reveal_a_ring_that_no_node_falls_in(dbar):
    def q(z):
        return np.where((abs(z) > 0.4) & (abs(z) < 0.40001), 3, 1)

    truth = exact.rings([("0.4", "1"), ("0.40001", "3"), ("1", "1")], 2)
    assert_within(dbar.reflection(q, 2, breaks=[0.4, 0.40001]), complex(truth))
    assert abs(dbar.reflection(q, 2) - truth) > 1e-6


@pytest.mark.parametrize("q", [1, 1 + 0j, lambda z: 1, lambda z: abs(z) < 2, np.ones((9, 9), int)])
def test_constant(dbar, q):
    assert_within(dbar.reflection(q, CASES["disk"].k[:5]), CASES["disk"].R[:5])


def test_automatic_radius(dbar):
    plan = dbar.Plan(GAUSS, radius="auto", tol=1e-9)
    assert 4 < plan.radius < 8
    assert dbar.Plan(GAUSS, radius="auto", tol=1e-3).radius < plan.radius
    assert_within(plan.reflection(CASES["gauss"].k), CASES["gauss"].R, 1e-9)


def test_samples_in_either_order_and_of_any_stride(dbar):
    assert_within(dbar.reflection(skew(square(1)), K, axes="yx", tol=1e-9), R, 1e-9)
    assert_within(dbar.reflection(skew(square(1.5)).T, K, axes="xy", extent=1.5, tol=1e-9), R, 1e-9)


def test_single_precision_samples_count_as_such(dbar):
    with pytest.warns(dbar.AccuracyWarning, match="potential"):
        found = dbar.reflection(skew(square(1)).astype(np.complex64), K, axes="yx", full_output=True)
    assert np.all(abs(found.value - R) <= found.error) and np.all(found.error < 1e-4)


def test_samples_on_polar_nodes(dbar):
    z = dbar.polar_nodes(12, 16, breaks=[0.5])
    assert z.shape == (24, 16)
    assert_within(dbar.reflection(skew(z), K, axes="polar", breaks=[0.5]), R)


@pytest.mark.parametrize("name", ["q.npy", Path("q.npy"), "q.h5:/inner/q"])
def test_samples_in_a_file(dbar, name):
    np.save("q.npy", skew(square(1)))
    with h5py.File("q.h5", "w") as file:
        file["inner/q"] = skew(square(1))
    assert_within(dbar.reflection(name, K, axes="yx", tol=1e-9), R, 1e-9)


def test_result_has_the_shape_of_k(dbar):
    plan = dbar.Plan(SKEW)
    k, truth = np.array(K), np.array(R)
    for view in (lambda a: a[2], lambda a: a.reshape(2, 1, 3), lambda a: a.reshape(2, 3).T, lambda a: a[::-2]):
        values = plan.reflection(view(k))
        assert values.dtype == np.complex128
        assert_within(values, view(truth))
    assert plan.reflection(np.empty((0, 3))).shape == (0, 3)
    assert plan.reflection(0, full_output=True).status.shape == ()


def test_solver_options_arrive(dbar):
    line = np.linspace(0, 1, 300)
    assert dbar.Method.INTERPOLATED in dbar.reflection(1, line, tol=1e-6, full_output=True).method
    solved = dbar.reflection(1, line, tol=1e-6, interpolate=False, full_output=True)
    assert np.all(solved.method == dbar.Method.ITERATIVE)
    far = dbar.reflection(1, 1000, method="asymptotic", tol=1e-4, full_output=True)
    assert far.method == dbar.Method.ASYMPTOTIC and abs(far.value - CASES["disk"].R[-1]) <= far.error


def test_missed_tolerance_warns_at_the_callers_line(dbar):
    with pytest.warns(dbar.AccuracyWarning, match="1 of 1 values missed.*unresolved") as caught:
        found = dbar.reflection(SKEW, K[-1], nr=12, nphi=16, full_output=True)
    assert [warning.filename for warning in caught] == [__file__]
    assert found.status == dbar.Status.UNRESOLVED and 1e-12 < abs(found.value - R[-1]) <= found.error < np.inf


@pytest.mark.parametrize("q, k, options, message", [
    ("1 +", 1, {}, "position 4"), ("missing.npy", 1, {}, "cannot open"), (None, 1, {}, "must be numbers"),
    ([1, 2, 3], 1, {}, "two axes"), (skew(square(1)), 1, {}, "which index"), (1, np.nan, {}, "not finite"),
    (1, "1", {}, "k must be numbers"), (lambda z: None, 1, {}, "not None"), (lambda z: z[:0], 1, {}, "shape"),
    (lambda z: np.nan, 1, {}, "NaN"), (1, 1, {"tol": 0.5}, "tolerance"), (1, 1, {"radius": -1}, "positive"),
    (1, 1, {"radius": "big"}, "positive"), (1, 1, {"sigma": 0}, "sigma"), (1, 1, {"breaks": [2]}, "inside"),
    (1, 1, {"breaks": [0.5j]}, "real"), (1, 1, {"method": "fast"}, "'iterative'"), (1, 1, {"axes": "ij"}, "'yx'"),
    (1, 1, {"nr": 2}, "nr from 4")])
def test_bad_input(dbar, q, k, options, message):
    with pytest.raises(ValueError, match=message) as caught:
        dbar.reflection(q, k, **options)
    assert isinstance(caught.value, dbar.Error)
    assert type(pickle.loads(pickle.dumps(caught.value))) is dbar.InputError


@pytest.mark.parametrize("radius", [1, "auto"])
@pytest.mark.parametrize("failure", [ZeroDivisionError("mine"), KeyboardInterrupt()])
def test_exception_in_the_function_propagates(dbar, failure, radius):
    calls = []

    def q(z):
        calls.append(z)
        if len(calls) == 2:
            raise failure
        return np.exp(-abs(z) ** 2)

    with pytest.raises(type(failure)) as caught:
        dbar.reflection(q, 1, radius=radius)
    assert caught.value is failure and len(calls) == 2
