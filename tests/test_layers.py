"""The folders of src/ depend one way only."""

import re

from support import ROOT

LAYERS = ["base", "text", "potential", "spectral", "result", "polar", "distributed", "table", "methods",
          "sweep", "inverse", "output"]


def includes():
    for path in (ROOT / "src").rglob("*.[ch]"):
        for name in re.findall(r'#include [<"](.*)[>"]', path.read_text()):
            yield path.relative_to(ROOT / "src"), name


def depth(folder):
    return LAYERS.index(folder) if folder in LAYERS else len(LAYERS)


def test_no_layer_includes_a_later_one():
    folders = {path.name for path in (ROOT / "src").iterdir()}
    used = [(path, name.split("/")[0]) for path, name in includes() if name.split("/")[0] in folders]
    assert len(used) > 100
    assert [(path, folder) for path, folder in used
            if folder != path.parts[0] and depth(folder) >= depth(path.parts[0])] == []


def test_the_solver_knows_nothing_of_mpi():
    users = {path.parts[0] for path, name in includes() if re.search(r"mpi|petsc", name)}
    assert min(map(depth, users)) == depth("distributed")
