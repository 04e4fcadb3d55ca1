"""One case from start to end: run dbar, ask the oracles, and make a record of each value."""

from __future__ import annotations

import csv
import math
import shutil
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Sequence

import numpy as np

from hunt import truths
from hunt.cases import Case, Draw, listed
from hunt.families import make_case
from hunt.oracles import EPSILON, Truth, flow, radial
from hunt.potentials import Array, number
from hunt.program import NoResult, Result, Runner, children_seconds, potential_words
from hunt.verdicts import Outcome, Record

STATUSES = dict(enumerate(("ok", "unresolved", "unconverged", "rounding", "potential", "exceptional", "truncated")))
METHODS = dict(enumerate(("fundamental", "iterative", "direct", "asymptotic", "interpolated", "elements"), 1))

# The largest |k| rho at which dbar is asked to judge its own table.
SELF_REACH = 120

# The promise of the inverse has the mass of R for its scale. To first order that is mass / width^2 for a bump, and
# this factor leaves room for the higher orders.
NONLINEAR_MASS = 1.5


@dataclass(frozen=True)
class Settings:
    """The folder holds the cache of truths, and the files of samples that printed commands refer to."""

    program: Path
    folder: Path
    seconds: int


class Trial:
    def __init__(self, name: str, case: Case, runner: Runner, cache: Path) -> None:
        self.name, self.case, self.runner, self.cache = name, case, runner, cache
        self.potential = potential_words(case, runner.folder)
        self.request = (*case.points, "--tol", number(case.tol), *case.options)

    def record(self, result: Result, index: int, label: str, truth: Truth, scale: float) -> Record:
        status, method = int(result.statuses[index]), int(result.methods[index])
        return Record(self.name, f"{label}{number(result.points[index])}", complex(result.values[index]),
                      float(result.estimates[index]), STATUSES.get(status, str(status)),
                      METHODS.get(method, str(method)), truth, self.case.tol * scale)

    def sweep(self) -> list[Record]:
        result = self.runner.compute("out.h5", "sweep", *self.potential, *self.request)
        indices = truths.sample(self.case.q, result.points, Draw(f"sample of {self.name}"))
        k = result.points[indices]
        found = truths.cached(self.cache, self.case, k, lambda: truths.reflection(self.case, k))
        if self.case.judge == "dbar":
            found = self.sharpened_by_dbar(k, found)
        floor = min(1, result.mass, self.case.q.mass)
        return [self.record(result, index, "k = ", truth, max(abs(truth.value), floor))
                for index, truth in zip(indices, found)]

    def sharpened_by_dbar(self, k: Array, found: Sequence[Truth]) -> list[Truth]:
        """Tight solves, point by point. They share the solver, so they test only what is built on it."""
        near = k[np.abs(k) * self.case.q.reach(0) < SELF_REACH]
        solved: dict[complex, Truth] = {}
        if len(near):
            tight = replace(self.runner, commands=[]).compute(
                "tight.h5", "sweep", *self.potential, *listed(near), "--method", "iterative", "--no-interpolate",
                "--tol", number(max(1e-13, self.case.tol * truths.ORACLE_SHARE)))
            solved = {point: Truth(complex(value), float(estimate), "dbar's own solves")
                      for point, value, estimate in zip(tight.points, tight.values, tight.estimates)}
        return [truths.better(truth, solved.get(point, truth)) for point, truth in zip(k, found)]

    def solve(self) -> list[Record]:
        case = self.case
        result = self.runner.compute("out.h5", "solve", *self.potential, "--k", number(case.k), *self.request)
        z = np.split(result.points, 2)[0]
        found, largest = truths.cached(self.cache, case, z, lambda: radial.fields(case.q, case.k, z))
        return [self.record(result, index, f"Phi{1 + index // len(z)} at z = ", truth, max(1, largest))
                for index, truth in enumerate(found)]

    def frames(self, *words: str) -> list[Record]:
        case = self.case
        result = self.runner.compute("out.h5", *words, "--time", ",".join(map(number, case.times)), *self.request)
        z = np.split(result.points, len(case.times))[0]
        found = truths.cached(self.cache, case, z,
                              lambda: [truth for t in case.times for truth in flow.potential(case.q, z, t)])
        floor = min(1, NONLINEAR_MASS * sum(term.mass / term.width**2 for term in case.q.terms))
        return [self.record(result, index, f"t = {case.times[index // len(z)]}, z = ", truth,
                            max(abs(truth.value), floor)) for index, truth in enumerate(found)]

    def invert(self) -> list[Record]:
        self.runner.compute("table.h5", "sweep", *self.potential, *self.case.table)
        return self.frames("invert", "table.h5")

    def evolve(self) -> list[Record]:
        return self.frames("evolve", *self.potential)

    def exceptional(self) -> list[Record]:
        """The listed point nearest to the known one. It has no tolerance, so its estimate is its promise."""
        rows = csv.DictReader(self.runner.run("exceptional", *self.potential, *self.case.points).stdout.splitlines())
        found = [(complex(float(row["k_re"]), float(row["k_im"])), float(row["error"])) for row in rows]
        value, estimate = min(found, key=lambda row: abs(row[0] - self.case.k), default=(complex(math.inf), 0.0))
        truth = Truth(self.case.k, 4 * EPSILON, "zero of a Bessel function")
        return [Record(self.name, "the exceptional point", value, estimate, "ok", "scan", truth, estimate)]

    def records(self) -> list[Record]:
        return {"sweep": self.sweep, "solve": self.solve, "invert": self.invert, "evolve": self.evolve,
                "exceptional": self.exceptional}[self.case.command]()


def try_case(settings: Settings, name: str) -> Outcome:
    case, folder = make_case(name), settings.folder / "cases" / name.replace(":", "-")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    runner = Runner(settings.program, folder, settings.seconds * case.patience)
    outcome, start, own_start = Outcome(name, case.q, runner.commands), children_seconds(), time.process_time()
    try:
        outcome.records = Trial(name, case, runner, settings.folder / "truths").records()
    except NoResult as failure:
        outcome.failure = "fair refusal" if failure.kind == "refusal" and case.may_refuse else failure.kind
        outcome.message = failure.message
    outcome.dbar_seconds, outcome.oracle_seconds = children_seconds() - start, time.process_time() - own_start
    if not case.samples:
        shutil.rmtree(folder)
    return outcome
