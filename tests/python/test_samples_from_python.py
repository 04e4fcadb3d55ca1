"""Arrays that know more than their values, and the names of files."""

import logging

import numpy as np
import pytest
import xarray as xr

x = np.linspace(-2, 2, 23)
Z = x + 1j * x[:, None]
Q = 1 + Z.real / 2 + Z.imag**2 / 4
GRID = {"axes": "yx", "extent": 2}


def assert_is_q(dbar, q, **options):
    assert abs(dbar.reflection(q, 1j, tol=1e-8, **options) - dbar.reflection("1 + x/2 + y^2/4", 1j)) < 1e-8


def test_masks_are_kept(dbar):
    assert_is_q(dbar, np.ma.masked_where(abs(Z) > 1, Q), **GRID)
    holed = np.ma.masked_where(abs(Z) < 0.1, Q)
    for q in (holed, list(holed), holed.astype(int)):
        with pytest.raises(dbar.InputError, match="NaN or missing"):
            dbar.Plan(q, **GRID)
    with pytest.raises(dbar.InputError, match="NaN|finite"):
        dbar.Plan(lambda z: np.ma.masked_where(abs(z) < 0.5, z))
    with pytest.raises(dbar.InputError, match="masked"):
        dbar.reflection("1", np.ma.masked_equal([1, 2], 2))


def test_labels_must_agree_with_the_keywords(dbar):
    labelled = xr.DataArray(Q, {"y": x, "x": x}, ("y", "x"))
    assert_is_q(dbar, labelled.expand_dims("t"), **GRID)
    for q in (labelled, labelled.to_pandas()):
        with pytest.raises(dbar.InputError, match="coordinates from -2 to 2"):
            dbar.Plan(q, axes="yx")
        with pytest.raises(dbar.InputError, match="axes=xy"):
            dbar.Plan(q.T, **GRID)


@pytest.mark.parametrize("name", ["q.nc", "q.frame"])
def test_file_names_are_no_expressions(dbar, name):
    xr.DataArray(Q, {"y": x, "x": x}, ("y", "x"), name="q").to_netcdf(name, engine="scipy")
    assert_is_q(dbar, name)
    assert_is_q(dbar, name + ":q")
    with pytest.raises(dbar.InputError, match="cannot open"):
        dbar.Plan("absent.npz")


def test_the_reading_of_an_even_array_is_told(dbar, caplog):
    side = np.linspace(-2, 2, 24, endpoint=False)
    q = 1 + side / 2 + side[:, None]**2 / 4
    with caplog.at_level(logging.WARNING, "dbar"):
        assert_is_q(dbar, q, periodic=True, **GRID)
        assert "both ends included" in dbar.Plan(q, periodic=False, **GRID).notes
        assert "from -2 to 2" in dbar.Plan(Q, **GRID).notes
        assert caplog.text == ""
        dbar.Plan(q, **GRID)
        assert "both ends included" in caplog.text


def test_a_table_on_an_fft_grid(dbar):
    side = np.linspace(-5, 5, 64, endpoint=False)
    R = 1e-3 * np.exp(-side**2 - side[:, None]**2)  # so weak that q is its Fourier transform
    q = dbar.invert(R, 0.5, extent=5, axes="yx", periodic=True, tol=1e-3)
    assert abs(q - 1e-3 * np.exp(-0.25)) < 1e-6
