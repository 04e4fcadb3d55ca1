"""dbar plot: what the pictures show, down to their pixels, and what it refuses."""

import io
import os
import re
import shutil
import struct
import zlib
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from scipy import ndimage

from support import EXCEPTIONAL, ITERATIVE, SKEW, dbar

DARKEST, BRIGHTEST, RED = (0x44, 0x01, 0x54), (0xfd, 0xe7, 0x25), (255, 0, 0)
BLUE, ORANGE, SKY, PHASE_ZERO = (0x00, 0x72, 0xb2), (0xe6, 0x9f, 0x00), (0x56, 0xb4, 0xe9), (0xdd, 0xd0, 0x7e)
SVG = "{http://www.w3.org/2000/svg}"


def write_table(values, points="grid", extent=4.0, k=None, times=None, potential="made up", **columns):
    """A table in dbar's format with known content, as table.h5."""
    shape = values.shape[times is not None:]
    with h5py.File("table.h5", "w") as file:
        file.attrs.update(format_version=1, content="reflection" if times is None else "potential", points=points,
                          points_shape=(*shape, 1)[:2], points_extent=extent, potential=potential, sigma=1)
        if points == "polar":
            k = np.outer(np.linspace(0, extent, shape[0]), np.exp(2j * np.pi * np.arange(shape[1]) / shape[1]))
        cells = {"R" if times is None else "q": values.astype(complex), "error": np.full(values.shape, 1e-13),
                 "status": np.zeros(values.shape, "u1"), "method": np.full(values.shape, ITERATIVE, "u1"),
                 "k": None if k is None else np.asarray(k, complex), "t": times, **columns}
        file.update({name: data for name, data in cells.items() if data is not None})


def plot(output, *words, table="table.h5"):
    assert dbar("plot", table, "-o", output, "--force", *words).stderr == ""
    return Path(output).read_bytes()


def texts(*words, **options):
    root = ElementTree.fromstring(plot("out.svg", *words, **options))
    return ["".join(part.strip("\n\t") for part in text.itertext()) for text in root.iter(SVG + "text")]


def decode_png(data):
    """[row, column, colour]. A pixel depends on those above and to its left, so diagonals are undone at once."""
    width, height, depth, kind = struct.unpack(">IIBB", data[16:26])
    assert data[:4] == b"\x89PNG" and depth == 8 and kind in (2, 6)
    at, packed = 8, b""
    while at < len(data):
        size, name = struct.unpack(">I4s", data[at:at + 8])
        packed += data[at + 8:at + 8 + size] if name == b"IDAT" else b""
        at += size + 12
    rows = np.frombuffer(zlib.decompress(packed), "u1").reshape(height, -1)
    uses = [np.repeat(rows[:, :1] == number, 3, axis=1).astype("i2") for number in range(5)]
    sheared = np.zeros((width + height + 2, height + 1, 3), "i2")
    y, x = np.ogrid[:height, :width]
    sheared[x + y + 2, y + 1] = rows[:, 1:].reshape(height, width, -1)[..., :3]
    for i in range(2, len(sheared)):
        left, up, corner = sheared[i - 1, 1:], sheared[i - 1, :-1], sheared[i - 2, :-1]
        a, b, c = abs(up - corner), abs(left - corner), abs(left + up - 2 * corner)
        paeth = np.where((a <= b) & (a <= c), left, np.where(b <= c, up, corner))
        sheared[i, 1:] += uses[1] * left + uses[2] * up + uses[3] * (left + up >> 1) + uses[4] * paeth
        sheared[i] &= 255
    return sheared[x + y + 2, y + 1]


def read_gif(data):
    """The loop counts, the delays, and for each picture the arguments of decode_gif."""
    stream, loops, delays, pictures = io.BytesIO(data), [], [], []

    def table(flags):
        return stream.read(6 << (flags & 7)) if flags & 128 else None

    def chunks():
        return b"".join(iter(lambda: stream.read(stream.read(1)[0]), b""))

    magic, width, height, flags = struct.unpack("<6sHHB2x", stream.read(13))
    shared = table(flags)
    while (kind := stream.read(1)) != b";":
        if kind == b",":
            *place, flags = struct.unpack("<4HB", stream.read(9))
            assert place == [0, 0, width, height] and not flags & 64
            pictures.append((width, table(flags) or shared, stream.read(1)[0], chunks()))
            continue
        label, body = stream.read(1), chunks()
        if label == b"\xf9":
            delays.append(int.from_bytes(body[1:3], "little"))
        elif body.startswith(b"NETSCAPE2.0"):
            loops.append(int.from_bytes(body[12:14], "little"))
    assert magic == b"GIF89a" and not stream.read()
    return loops, delays, pictures


def decode_gif(width, colours, bits, packed):
    """[row, column, colour], from LZW codes."""
    clear, at, out, words, last = 1 << bits, 0, [], [], b""
    while True:
        size = min(12, max(bits + 1, len(words).bit_length()))
        code = int.from_bytes(packed[at // 8:at // 8 + 3], "little") >> at % 8 & (1 << size) - 1
        at += size
        if code == clear + 1:
            indices = np.frombuffer(b"".join(out), "u1").reshape(-1, width)
            return np.frombuffer(colours, "u1").reshape(-1, 3).astype("i2")[indices]
        if code == clear:
            words, last = [bytes([i % 256]) for i in range(clear + 2)], b""
            continue
        word = words[code] if code < len(words) else last + last[:1]
        if last:
            words.append(last + word[:1])
        out.append(last := word)


def animation(*words):
    return [decode_gif(*picture) for picture in read_gif(plot("out.gif", *words))[2]]


def panes(*words, **options):
    return panes_of(decode_png(plot("out.png", *words, **options)))


def panes_of(pixels):
    """The insides of the picture's frames, in reading order and with row 0 at the bottom."""
    ink = ndimage.label(pixels.min(axis=2) < 200)[0]
    boxes = [box for box in ndimage.find_objects(ink) if min(pixels[box].shape[:2]) > 200]
    # Only a frame is inked all along its top; a disk inside one is not.
    return [pixels[box][::-1] for box in boxes if (ink[box][:4] > 0).any(axis=0).mean() > 0.9]


def coloured(pane, colour):
    return abs(pane - colour).max(axis=2) < 12


def position(pane, colour):
    """The centre of what has that colour, as x + iy with the pane from -1 to 1."""
    rows, columns = np.nonzero(coloured(pane, colour))
    assert len(rows) > 0
    return complex(2 * columns.mean() / pane.shape[1] - 1, 2 * rows.mean() / pane.shape[0] - 1)


def near(point):
    return pytest.approx(point, abs=0.04)


def test_map_has_the_peak_of_a_real_sweep_in_its_place():
    dbar("sweep", "--q", "0.1*exp((2+i)*z - conj((2+i)*z))", "--grid", 41, "--kmax", 4, "--tol", 1e-4, "-o", "table.h5")
    modulus, phase = panes()
    assert modulus.shape[0] == pytest.approx(modulus.shape[1], abs=1)
    assert position(modulus, BRIGHTEST) == near((2 + 1j) / 4.1)
    row, column = (int((1 + place / 4.1) / 2 * len(phase)) for place in (1, 2))
    assert coloured(phase, PHASE_ZERO)[row, column]
    assert {"|R|", "arg R", "Re k", "Im k", "π/2", "q = 0.1*exp((2+i)*z - conj((2+i)*z))"} <= set(texts())


def test_polar_map_is_a_disk_with_angles_counterclockwise():
    values = np.zeros((9, 24))
    values[6, 8] = 1
    write_table(values, "polar")
    pane, = panes("--show", "modulus")
    assert position(pane, BRIGHTEST) == near(0.75 * np.exp(2j * np.pi / 3))
    assert coloured(pane, DARKEST).mean() == pytest.approx(np.pi / 4, abs=0.04)


def test_scattered_points_are_dots_in_their_places():
    write_table(np.array([0, 0, 0, 1]), "list", k=[-1 - 1j, 1 + 1j, 1 - 1j, -0.5 + 0.25j])
    pane, = panes("--show", "modulus")
    assert position(pane, BRIGHTEST) == near((-0.5 + 0.25j) / 1.08)
    assert ndimage.label(ndimage.binary_opening(coloured(pane, DARKEST)))[1] == 3


def test_shard_fills_only_its_part():
    dbar("sweep", "--q", 0, "--grid", 16, "--kmax", 1, "--shard", "0/4", "-o", "table.h5")
    pane, = panes("--show", "modulus")
    assert position(pane, DARKEST) == near(-0.75j)


@pytest.mark.parametrize("view, bad, colour", [("status", EXCEPTIONAL, SKY), ("error", 1e-3, BRIGHTEST),
                                               ("condition", np.inf, RED)])
def test_one_bad_value_among_a_million_is_seen(view, bad, colour):
    cells = np.zeros((1100, 1100), "u1" if view == "status" else float)
    cells[275, 1099] = bad
    write_table(np.zeros(cells.shape), **{view: cells})
    pane, = panes("--show", view)
    assert position(pane, colour) == near(1 - 0.5j) and coloured(pane, colour).mean() < 0.001


def test_codes_have_a_legend():
    write_table(np.zeros((4, 4)))
    assert {"ok", "rounding", "exceptional", "truncated"} <= set(texts("--show", "status"))
    assert {"fundamental", "iterative", "interpolated"} <= set(texts("--show", "method"))
    assert coloured(panes("--show", "method")[0], ORANGE).mean() > 0.95


def test_asymptotic_formula_meets_the_cut():
    dbar("sweep", "--q", "r < 1 ? 1 : 0.5 + 0.1*z", "--radius", 2, "--sigma", -1, "--line", "20i:22i:9", "--tol", 1e-6,
         "-o", "table.h5")
    assert {"Re R", "Im R", "Re asymptotic", "|R - asymptotic|", "Im k, at Re k = 0"} <= set(texts())
    lower = panes()[1]
    # The lower chart is logarithmic, and the remainder lies decades below R.
    assert position(lower, BLUE).imag - position(lower, ORANGE).imag > 0.7


@pytest.mark.parametrize("potential", ["samples.npy", "2"])
def test_no_formula_for_a_potential_from_a_file(potential):
    dbar("sweep", "--q", 1, "--line", "5:6:3", "-o", "table.h5")
    with h5py.File("table.h5", "r+") as file:
        file.attrs["potential"] = potential
    os.mkfifo(potential)  # opening it would hang
    shown = texts()
    assert "Re R" in shown and not any("asymptotic" in text for text in shown)


def test_long_shuffled_line_keeps_its_spike_and_stays_small():
    order = np.random.default_rng(1).permutation(10**6)
    values = 0.1 * np.sin(order)
    values[order == 750000] = 1
    values[order == 250000] = np.nan
    write_table(values, "list", k=(2 + 1j) * order)
    pane, = panes("--show", "modulus")
    assert position(pane[len(pane) // 2:], BLUE).real == near(0.5)
    assert position(pane, RED).real == near(-0.5)
    assert len(plot("out.svg")) < 200e3 and len(plot("out.pdf")) < 200e3


def test_solution_has_fields_coefficients_and_history():
    dbar("solve", "--q", "r < 0.5 ? 2 : 1", "--k", "3+i", "--grid", 21, "--zmax", 2, "--psi", "--coefficients",
         "--method", "iterative", "-o", "table.h5")
    assert {"|Φ1|", "arg Φ1", "|Φ2|", "arg Φ2", "x", "y"} <= set(texts())
    assert {"|ψ1|", "arg ψ2"} <= set(texts("--show", "psi"))
    assert {"Fourier mode n", "|coefficients| of Φ2, 0.5 ≤ r ≤ 1"} <= set(texts("--show", "coefficients"))
    pane = panes("--show", "coefficients")[0][10:-10, 10:-10]
    largest = position(pane, max(pane.reshape(-1, 3)[::7], key=lambda colour: colour[1]))
    assert abs(largest.real) < 0.05 and largest.imag < -0.9
    assert {"step", "relative residual"} <= set(texts("--show", "history"))
    rows, columns = np.nonzero(coloured(panes("--show", "history")[0], BLUE))
    assert np.corrcoef(rows, columns)[0, 1] < -0.9


def test_inverse_and_evolution():
    dbar("sweep", "--q", SKEW, "--grid", 33, "--kmax", 3, "--tol", 1e-4, "-o", "R.h5")
    dbar("invert", "R.h5", "--grid", 3, "--zmax", 1, "--tol", 0.1, "-o", "table.h5", status=(0, 3))
    assert {"q from R.h5", "|q|", "arg q", "x", "y"} <= set(texts())
    dbar("evolve", "--q", "exp(-r^2)", "--radius", "auto", "--time", "0,0.05", "--line", "0:1:3", "--tol", 0.01,
         "-o", "frames.h5", status=(0, 3))
    assert {"t = 0", "t = 0.05", "|q|", "x, at y = 0"} <= set(texts(table="frames.h5"))


def test_many_frames_are_thinned_and_share_a_scale():
    times = np.arange(300.0)
    write_table(times[:, None, None] * np.ones((3, 3)), times=times)
    frames = panes()
    assert len(frames) == 12
    assert coloured(frames[0], DARKEST).mean() > 0.9 and coloured(frames[-1], BRIGHTEST).mean() > 0.9
    assert np.all(np.diff([frame[100, 100, 1] for frame in frames]) > 0)
    write_table(times[:, None] * np.ones(2), "list", z=[0j, 1], times=times)
    assert [text for text in texts() if text.startswith("t =")] == [f"t = {t}" for t in (0, 60, 120, 179, 239, 299)]


@pytest.mark.parametrize("value, shape", [(0, (1,)), (np.inf, (1,)), (5e-324, (1,)), (0, (3, 3)), (np.nan, (3, 3)),
                                          (1.7e308, (3, 3))])
def test_degenerate_values(value, shape):
    write_table(np.full(shape, value), *(("list", 1, [2 + 1j]) if shape == (1,) else ()))
    shown = texts()
    assert "|R|" in shown
    assert any("not finite" in text for text in shown) == (not np.isfinite(value))


def test_vector_maps_embed_images_and_stay_small():
    k = np.linspace(-8, 8, 1024) + 1j * np.linspace(-8, 8, 1024)[:, None]
    write_table(np.sinc(abs(k)) * np.exp(1j * k.real))
    pdf, svg = plot("out.PDF", "--show", "phase"), plot("out.svg", "--show", "phase")
    assert pdf.startswith(b"%PDF") and pdf.rstrip().endswith(b"%%EOF") and len(pdf) < 500e3
    assert len(re.findall(rb"/Subtype /Image[^>]*/Width 600[^>]*/DeviceRGB", pdf)) == 1
    assert len(list(ElementTree.fromstring(svg).iter(SVG + "image"))) == 1 and len(svg) < 500e3


@pytest.mark.parametrize("text, shown", [
    ("`touch made`", None), ("'; system 'touch made'; '", None), ('"; system "touch made"; "', None),
    ("a_1^2 {/Symbol p} @x ~y \\140 %s # \\", None), ("<b>&amp;</b> é", None),
    ("a\nsystem 'touch made'", "a?system 'touch made'"), ("&#x0; ]]>", "& #x0; ]] >"), ("z" * 9000, "z" * 72 + "...")],
    ids=range(8))
def test_potential_stays_text(text, shown):
    write_table(np.ones((2, 2)), potential=text)
    assert f"q = {shown or text}" in texts("--show", "status")
    assert sorted(os.listdir()) == ["out.svg", "table.h5"]


def test_names_stay_names():
    write_table(np.ones((2, 2)))
    table, output = "<touch made `touch made`'.h5", "|touch made \"`touch made`'\n.png"
    os.rename("table.h5", table)
    assert plot(output, table=table).startswith(b"\x89PNG")
    assert sorted(os.listdir()) == [table, output]


@pytest.mark.parametrize("words, message", [
    ("table.h5", "add -o"), ("table.h5 -o out.jpg", ".png, .pdf or .svg"), ("table.h5 -o none/out.png", "cannot write"),
    ("table.h5 -o old.png", "--force"), ("none.h5 -o out.png", "cannot read"), ("old.png -o out.png", "not an HDF5"),
    ("table.h5 -o out.png --show all", "one of values, modulus"), ("table.h5 -o out.png --show psi", "solve --psi"),
    ("table.h5 -o out.png --show condition", "--sigma -1"), ("table.h5 -o out.png --show history", "dbar solve"),
    ("table.h5 -o old.png --force --show coefficients", "solve --coefficients"),
    ("table.h5 -o out.gif", "no times to animate"), ("table.h5 -o out.png --fps 5", "end the output in .gif")])
def test_refusals_leave_everything_as_it_was(words, message):
    write_table(np.ones((2, 2)))
    Path("old.png").write_text("old")
    assert message in dbar("plot", *words.split(), status=2).stderr
    assert sorted(os.listdir()) == ["old.png", "table.h5"] and Path("old.png").read_text() == "old"


@pytest.mark.parametrize("script, message", [(None, "cannot start gnuplot"), ("exit 0", "drew nothing"),
                                             ("echo half; echo no cairo >&2; exit 1", "gnuplot failed: no cairo")])
def test_missing_or_failing_gnuplot_spares_the_old_picture(script, message):
    write_table(np.ones((2, 2)))
    Path("old.png").write_text("old")
    Path("bin").mkdir()
    if script:
        Path("bin/gnuplot").write_text(f"#!{shutil.which('sh')}\n{script}\n")
        Path("bin/gnuplot").chmod(0o755)
    done = dbar("plot", "table.h5", "-o", "old.png", "--force", status=1, env={"PATH": str(Path("bin").resolve())})
    assert message in done.stderr and "gnuplot-nox" in done.stderr
    assert sorted(os.listdir()) == ["bin", "old.png", "table.h5"] and Path("old.png").read_text() == "old"


def fake_gnuplot(script):
    """An environment in which gnuplot is this shell script, and $real is the real one."""
    Path("bin").mkdir()
    Path("bin/gnuplot").write_text(f"#!{shutil.which('sh')}\nreal='{shutil.which('gnuplot')}'\n{script}\n")
    Path("bin/gnuplot").chmod(0o755)
    return {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}


@pytest.mark.parametrize("words, delay", [("", 10), ("--fps 50", 2), ("--fps 6", 17), ("--fps 0.01", 10000)])
def test_animation_loops_at_its_rate(words, delay):
    write_table(np.ones((2, 2)), "list", z=[0j, 1], times=[0.0, 1])
    loops, delays, pictures = read_gif(plot("out.GIF", *words.split()))
    assert (loops, delays, len(pictures)) == ([0], [delay] * 2, 2)
    assert pictures[0] != pictures[1]  # by their times alone


@pytest.mark.parametrize("points, shape, z", [("grid", (3, 3), None), ("polar", (3, 4), None),
                                              ("list", (3,), [0, 1, 1j])])
def test_animated_map_is_in_order_of_time_on_one_scale(points, shape, z):
    times = np.array([2.0, 0, 1])
    if points == "polar":
        z = np.outer([0, 2, 4], [1, 1j, -1, -1j])
    write_table(np.multiply.outer(times, np.ones(shape)), points, times=times, **{"z": z} if z is not None else {})
    with h5py.File("table.h5", "r+") as file:
        file.pop("k", None)
    pictures = animation()
    assert len(pictures) == 3
    for picture, colour in zip(pictures, (DARKEST, (0x21, 0x91, 0x8c), BRIGHTEST)):
        assert coloured(panes_of(picture)[0], colour).sum() > 300
        assert np.array_equal(picture[:, -100:], pictures[0][:, -100:])  # the bar


def test_long_animated_cut_keeps_its_order_and_axis():
    times = np.arange(53.0)[::-1]  # more than gnuplot draws in one run
    write_table(times[:, None] * np.ones(2), "list", z=[0j, 1], times=times)
    loops, delays, pictures = read_gif(plot("out.gif"))
    assert (loops, delays, len(pictures)) == ([0], [10] * 53, 53)
    for time in (0, 26, 49, 50, 52):
        pane, = panes_of(decode_gif(*pictures[time]))
        assert position(pane, BLUE).imag == near(2 * time / (52 * 1.04) - 1)


@pytest.mark.parametrize("shape, points", [((3, 3), {}), ((3,), {"points": "list", "z": [0j, 1, 2]})])
def test_animation_flags_only_the_frame_at_fault(shape, points):
    values, status = np.ones((3, *shape)), np.zeros((3, *shape), "u1")
    values[1, ..., 2], status[1, ..., 2] = np.nan, EXCEPTIONAL
    write_table(values, times=[0.0, 1, 2], status=status, **points)
    pictures = animation()
    assert [coloured(picture, RED).any() for picture in pictures] == [False, True, False]
    assert position(panes_of(pictures[1])[0], RED).real > 0.6
    if not points:
        shares = [coloured(panes_of(picture)[0], SKY).mean() for picture in animation("--show", "status")]
        assert shares == near([0, 1 / 3, 0])


def test_potential_stays_text_in_an_animation():
    write_table(np.ones((2, 2, 2)), times=[0.0, 1], potential="`touch made`\"; system 'touch made'\n'")
    assert len(read_gif(plot("out.gif"))[2]) == 2 and sorted(os.listdir()) == ["out.gif", "table.h5"]


@pytest.mark.parametrize("words, message", [
    ("--fps 0", "from 0.01 to 50"), ("--fps 51", "from 0.01 to 50"), ("--fps nan", "a finite number"),
    ("--show history", "cannot be animated"), ("--show coefficients", "cannot be animated"),
    ("--show condition", "--sigma -1")])
def test_refused_animation_leaves_nothing(words, message):
    write_table(np.ones((2, 2, 2)), times=[0.0, 1])
    assert message in dbar("plot", "table.h5", "-o", "out.gif", *words.split(), status=2).stderr
    assert os.listdir() == ["table.h5"]


@pytest.mark.parametrize("script, message", [
    ("sed 's/ gif / absent /' | \"$real\"", "cannot write a GIF; install gnuplot 5.4 or later with its gif terminal"),
    ('"$real" | head -c 2000', "incomplete animation")])
def test_gnuplot_that_cannot_animate_spares_the_old_picture(script, message):
    write_table(np.ones((2, 2, 2)), times=[0.0, 1])
    Path("old.gif").write_text("old")
    assert message in dbar("plot", "table.h5", "-o", "old.gif", "--force", status=1, env=fake_gnuplot(script)).stderr
    assert sorted(os.listdir()) == ["bin", "old.gif", "table.h5"] and Path("old.gif").read_text() == "old"
