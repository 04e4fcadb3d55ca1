"""What R holds far from k = 0, and what a table of R cannot show of itself. Only the spectrum of q tells."""

import re
import shlex

import h5py
import numpy as np
import pytest
from scipy.special import gamma, ive, jn_zeros, jv

from support import ASYMPTOTIC, assert_promise, compute, dbar, listed, sweep

AUTO = ["--radius", "auto"]


@pytest.mark.parametrize("size, carrier, kmax, tol, peak", [(0.1, 30, 45, 1e-7, 0.089394), (1, 20, 30, 1e-3, 0.896854)])
def test_a_carrier_moves_r_and_the_table_follows(size, carrier, kmax, tol, peak):
    table = compute("sweep", "--q", f"{size}*exp(-r^2)*exp({carrier}i*(x+y))", *AUTO, "--grid", 128, "--kmax", kmax,
                    "--tol", tol)
    assert np.abs(table.R).max() == pytest.approx(peak, abs=1e-6 + tol) and not table.status.any()
    shifted = table.k - 0.5 * carrier * (1 + 1j)
    near = np.abs(shifted) < 7
    plain = sweep(f"{size}*exp(-r^2)", shifted[near], "--radius", 7, "--tol", 1e-10)
    assert np.all(np.abs(table.R[near] - plain.R) <= table.error[near] + plain.error)
    assert np.all(np.abs(table.R[np.abs(shifted) > 12]) <= table.error[np.abs(shifted) > 12] + 1e-18)


def test_two_carriers_scatter_at_their_combinations():
    q, options = "exp(-r^2) * (exp(10i*y) + exp(20i*y))", ["--radius", 5, "--tol", 1e-6]
    table = compute("sweep", "--q", q, *options, "--line", "-10:25:1401")
    chosen = [200, 400, 1000, 1200]  # 2 k1 - k2 and 2 k2 - k1, and the next order beside them
    fresh = sweep(q, table.k[chosen], "--radius", 5, "--method", "iterative", "--no-interpolate", "--tol", 1e-9)
    assert np.all(np.abs(table.R[chosen] - fresh.R) <= table.error[chosen] + fresh.error)
    assert np.all(np.abs(fresh.R[1:3]) > 1e-4)


def cusp(k):
    return 2 / (1 + 4 * k**2)**1.5


def vortex(k):
    return np.sqrt(np.pi) / 2 * k * (ive(0, k**2 / 2) - ive(1, k**2 / 2))


def power_edge(k, power=1.5):
    return gamma(1 + power) * jv(1 + power, 2 * k) / k**(1 + power)


@pytest.mark.parametrize("q, options, line, transform", [
    ("exp(-r)", AUTO, "0:100:101", cusp), ("exp(i*phi)*exp(-r^2)", AUTO, "0:600:7", vortex),
    ("(1-r^2)^1.5", [], "0:10000:41", power_edge)])
def test_singularities_other_than_jumps_reach_large_k(q, options, line, transform):
    """There R is the Fourier transform, but for a share that falls like 1 / |k|."""
    table = compute("sweep", "--q", q, *options, "--line", line, "--tol", 1e-6)
    far = table.k.real >= 50
    k, first_order = table.k[far].real, np.abs(transform(table.k[far].real))
    assert not table.status.any() and first_order.max() > 1e-8
    assert np.all(np.abs(np.abs(table.R[far]) - first_order) <= table.error[far] + first_order.max() / k)


@pytest.mark.parametrize("sigma", [1, -1])
def test_a_power_at_the_edge_is_served_where_no_grid_would_fit(sigma):
    k = np.array([2500, 1e4, 3e5])
    table = sweep("0.1 * (1-r^2)^0.25", k, "--sigma", sigma, "--tol", 1e-9, "--memory", "1G")
    assert np.all(np.abs(table.R - sigma * 0.1 * power_edge(k, 0.25)) <= table.error)
    assert np.all(np.abs(table.R) > 5 * table.error) and not table.status.any()


def test_the_first_order_of_a_strong_q_is_within_its_estimate():
    q, k = "3 * (1 + z) * (1 - r^2)^0.5 + exp(i*phi) * (1 - r^2)^2", [400 + 410j, -250 + 501j]
    table, solved = sweep(q, [*k, 1e4], "--tol", 1e-5), sweep(q, k, "--tol", 1e-9, "--method", "iterative")
    assert np.all(table.method == ASYMPTOTIC) and np.all(np.abs(table.R[:2] - solved.R) <= table.error[:2])


def test_a_forced_asymptotic_formula_admits_what_it_leaves_out():
    k = np.array([60, 100, 400])
    table = sweep("exp(-r)", k, "--radius", 20, "--method", "asymptotic", "--tol", 1e-8, status=3)
    assert_promise(table, cusp(k), tol=1e-8, uncertainty=cusp(k) / k)
    assert table.status.all()


def test_a_multiple_exceptional_point_lies_within_its_error():
    found = dbar("exceptional", "--q", repr(jn_zeros(3, 1)[0]), "--kmax", 0.5).stdout.splitlines()
    rows = np.genfromtxt(found, delimiter=",", names=True, ndmin=1)
    assert rows.size == 1 and abs(rows["k_re"] + 1j * rows["k_im"]) <= rows["error"] < 0.1


Z = np.array([0, 1, 0.4 - 0.7j])


def round_trip(q, words, tol, status, forget=()):
    dbar("sweep", "--q", q, *AUTO, *words, "-o", "table.h5", "--force")
    with h5py.File("table.h5", "r+") as file:
        for name in [name for name in file.attrs if name.startswith(forget)]:
            del file.attrs[name]
    return compute("invert", "table.h5", "--z", listed(Z), "--tol", tol, status=status)


BLIND_TABLES = [
    ("z^6*exp(-r^2)/5", Z**6 / 5, ["--polar", "100x8", "--kmax", 10, "--tol", 1e-7], 1e-3),
    ("exp(-r^2)*(1+0.003*cos(14*y))", 1 + 0.003 * np.cos(14 * Z.imag),
     ["--grid", 41, "--kmax", 4, "--tol", 1e-5], 1e-3),
    ("exp(-r^2)", 1, ["--grid", 21, "--kmax", 7, "--tol", 1e-8], 1e-5),
    ("exp(-r^2)", 1, ["--grid", 81, "--kmax", 2.5, "--tol", 1e-8], 1e-5)]


@pytest.mark.parametrize("q, factor, words, tol", BLIND_TABLES, ids=["modes", "ripple", "coarse", "short"])
def test_a_table_that_hides_part_of_q_is_flagged_and_the_advice_cures(q, factor, words, tol):
    truth = factor * np.exp(-np.abs(Z)**2)
    first = round_trip(q, words, tol, status=3)
    assert first.status.all() and np.all(np.abs(first.q - truth) <= first.error)
    advice = shlex.split(re.search("a sweep with (.*) should", first.stderr)[1])
    cured = round_trip(q, advice if "--tol" in advice else advice + words[-2:], tol, status=0)
    assert np.all(np.abs(cured.q - truth) <= np.minimum(tol, cured.error))


@pytest.mark.parametrize("forget", [(), ("spectrum_", "potential_profile")], ids=["recorded", "older-file"])
def test_a_ripple_far_beyond_the_table_is_counted(forget):
    result = round_trip("exp(-r^2)*(1+0.001*cos(30*y))", ["--grid", 65, "--kmax", 6, "--tol", 1e-6], 1e-4, 3, forget)
    miss = np.abs(result.q - (1 + 0.001 * np.cos(30 * Z.imag)) * np.exp(-np.abs(Z)**2))
    assert np.all(miss <= result.error) and np.all(result.error < 100 * miss.max())


def test_a_table_without_its_potential_says_what_could_not_be_checked():
    axis = np.linspace(-6, 6, 121)
    np.save("R.npy", 1e-4 * np.exp(-axis**2 - axis[:, None]**2))
    result = compute("invert", "R.npy", "--extent", 6, "--z", listed(Z), "--tol", 1e-5)
    assert result.q == pytest.approx(1e-4 * np.exp(-np.abs(Z)**2), abs=1e-9)
    assert "could not be checked" in result.stderr
