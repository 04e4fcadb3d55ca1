"""Running dbar as a user does, within limits, and reading what it wrote."""

from __future__ import annotations

import os
import resource
import shlex
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import h5py
import numpy as np

from hunt.cases import Case, Words
from hunt.potentials import Array, number

# One thread, and the quickest start that Open MPI has for a single process.
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self",
               "OMPI_MCA_ess_singleton_isolated": "1"}
MEMORY = "4G"
WALL_OVER_CPU = 20
DONE, REFUSED, FLAGGED = 0, 2, 3


class NoResult(Exception):
    def __init__(self, kind: str, message: str) -> None:
        self.kind, self.message = kind, message


@dataclass(frozen=True)
class Result:
    """Flat arrays with one entry for each value: all points of the first time or field, then of the next."""

    points: Array
    values: Array
    estimates: Array
    statuses: Array
    methods: Array
    mass: float  # of q, in a table of R


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Runner:
    """Runs the commands of one case in its folder, and keeps them as text."""

    program: Path
    folder: Path
    seconds: int
    commands: list[str] = field(default_factory=list)

    def run(self, *words: str) -> subprocess.CompletedProcess[str]:
        """The limit is on processor time, so that a busy machine gives the same results."""
        line, start = [str(self.program), *words], children_seconds()
        self.commands.append(shlex.join(line))
        try:
            done = subprocess.run(
                line, cwd=self.folder, env={**os.environ, **ENVIRONMENT}, stdin=subprocess.DEVNULL,
                capture_output=True, text=True, errors="replace", timeout=WALL_OVER_CPU * self.seconds,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (self.seconds, self.seconds)))
        except subprocess.TimeoutExpired:
            raise NoResult("time-out", f"still running after {WALL_OVER_CPU * self.seconds} s") from None
        if done.returncode in (DONE, FLAGGED):
            return done
        if done.returncode < 0 and children_seconds() - start > 0.9 * self.seconds:
            raise NoResult("time-out", f"more than {self.seconds} s of processor time")
        message = f"exit status {done.returncode}: " + "".join(done.stderr.strip().splitlines()[-1:])
        raise NoResult("refusal" if done.returncode == REFUSED else "crash", message)

    def compute(self, output: str, *words: str) -> Result:
        code = self.run(*words, "--memory", MEMORY, "-o", output, "--force").returncode
        try:
            result = read(self.folder / output)
        except (OSError, KeyError) as error:
            raise NoResult("crash", f"exit status {code}, but the output cannot be read: {error}") from None
        if (code == FLAGGED) != bool(result.statuses.any()):
            raise NoResult("crash", f"exit status {code} contradicts the statuses in the file")
        return result


def read(path: Path) -> Result:
    with h5py.File(path) as file:
        across, up = ("kx", "ky") if "kx" in file else ("x", "y")
        points = (file[across][()] + 1j * file[up][()][:, None] if across in file
                  else file["k" if "R" in file else "z"][()])
        values = np.concatenate([file[name][()].ravel() for name in ("R", "q", "Phi1", "Phi2") if name in file])
        estimates, statuses, methods = (np.resize(file[name][()], len(values))
                                        for name in ("error", "status", "method"))
        mass = float(file.attrs["potential_mass"]) / np.pi if "R" in file else np.nan
        return Result(np.resize(points, len(values)), values, estimates, statuses, methods, mass)


def potential_words(case: Case, folder: Path) -> Words:
    """Writes the file of samples, if the case has one."""
    q, samples = case.q, case.samples
    words: Words = ("--q", q.expression())
    if samples:
        axis = np.linspace(-samples.extent, samples.extent, samples.count)
        noise = np.random.RandomState(samples.count).standard_normal((samples.count, 2 * samples.count)).view(complex)
        values = q(axis + 1j * axis[:, None]) + samples.noise * q.peak * noise
        np.save(folder / "q.npy", values.astype(np.complex64) if samples.single else values)
        words = ("--q-file", str(folder / "q.npy"), "--axes", "yx", "--extent", number(samples.extent))
    if q.radius != 1:
        words += ("--radius", "auto" if q.radius is None else number(q.radius))
    return words + ("--sigma", "-1") * (q.sigma < 0)
