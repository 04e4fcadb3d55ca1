"""Running dbar and farm_rate under a launcher, and reading their timings."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Sequence

import h5py

ACTIVITIES = ("setup", "solving", "waiting", "writing", "saving")

# For Open MPI: the path that a message takes between nodes, here over loopback.
TCP = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo"}
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"} if os.geteuid() == 0 else {}


@dataclass(frozen=True)
class Timing:
    """One sweep. The seconds of each activity are means over the ranks; saving is a part of writing."""

    ranks: int
    values: int
    solves: int
    rounds: int
    size: int
    wall: float
    seconds: Mapping[str, float]

    @property
    def per_solve(self) -> float:
        return self.seconds["solving"] * self.ranks / self.solves

    @property
    def saving_share(self) -> float:
        return self.seconds["saving"] / self.seconds["solving"]


@dataclass(frozen=True)
class Runner:
    dbar: str
    launcher: str
    potential: Sequence[str]
    folder: Path

    def launch(self, ranks: int, words: Sequence[object], env: Mapping[str, str]) -> str:
        line = [*shlex.split(self.launcher), "-n", str(ranks), *map(str, words)]
        done = subprocess.run(line, env={**os.environ, **AS_ROOT, **env}, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True)
        if done.returncode not in (0, 3):  # a table that missed its tolerance has timings too
            sys.exit(f"{shlex.join(line)} ended with status {done.returncode}:\n{done.stderr}")
        return done.stdout

    def sweep(self, ranks: int, *words: object) -> Timing:
        # In the output folder, since that is on the file system whose speed matters.
        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            table = Path(scratch, "table.h5")
            self.launch(ranks, [self.dbar, "sweep", *self.potential, *words, "--quiet", "-o", table], {})
            with h5py.File(table) as file:
                facts = file.attrs
                return Timing(ranks, file["R"].size, int(facts["solves_by_method"].sum()), int(facts["rounds"]),
                              table.stat().st_size, float(facts["time_total"]),
                              {name: float(facts[f"time_{name}"].mean()) for name in ACTIVITIES})

    def farm(self, program: Path, words: Sequence[object], env: Mapping[str, str]) -> dict[str, float]:
        lines = self.launch(2, [program, *words], env).splitlines()
        return {name: float(value) for name, value in map(str.split, lines)}


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown."""
    print(f"{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(f'{cell:.3g}' if isinstance(cell, float) else str(cell) for cell in row)} |")
    print(flush=True)
