"""Hunts for wrong values: runs dbar on seeded potentials, and holds its values against independent oracles.

Exit status: 0 if all is well; 1 for a wrong value with status 0, an error above its estimate, a crash, or a
refusal of what dbar should answer; else 3 if too few flagged values have a useful estimate. Time-outs are
listed and counted, and are no fault unless they leave nothing to judge.
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import os
import sys
from functools import partial
from pathlib import Path

from hunt import ROOT, report
from hunt.families import FAMILIES
from hunt.trial import Settings, try_case

FAULT, USELESS_ESTIMATES = 1, 3


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("bench/hunt/run.sh", description=__doc__,
                                     epilog="Families: " + ", ".join(FAMILIES))
    add = parser.add_argument
    add("names", nargs="*", metavar="FAMILY[:SEED]", help="families or single cases (all families)")
    add("--share", type=float, default=1, help="run this multiple of each family's usual number of cases (1)")
    add("--first", type=int, default=0, metavar="SEED", help="the first seed of each family (0)")
    add("--program", type=Path, default=ROOT / "build/dbar", help="the dbar to try (build/dbar)")
    add("--workers", type=int, default=1, help="cases that run at once (1)")
    add("--seconds", type=int, default=5, help="processor time for each run of dbar; a few get more (5)")
    add("--folder", type=Path, default=ROOT / "build/hunt", help="for cached truths and samples (build/hunt)")
    add("--csv", type=Path, metavar="FILE", help="write every record there")
    add("--verbose", action="store_true", help="print every command and value")
    options = parser.parse_args()
    for family, colon, seed in (name.partition(":") for name in options.names):
        if family not in FAMILIES or (colon and not seed.isdigit()):
            parser.error(f"no family or case is named {family}{colon}{seed}; --help lists the families")
    if not (options.share > 0 and options.workers > 0 and options.seconds > 0 and options.first >= 0):
        parser.error("--share, --workers and --seconds must be positive, and --first not negative")
    if not (options.program.is_file() and os.access(options.program, os.X_OK)):
        parser.error(f"{options.program} is not a program")
    return options


def case_names(names: list[str], share: float, first: int) -> list[str]:
    cases = []
    for name in names or FAMILIES:
        cases += [name] if ":" in name else [f"{name}:{first + n}" for n in range(math.ceil(share * FAMILIES[name][1]))]
    return list(dict.fromkeys(cases))


def main() -> int:
    options = parse_arguments()
    settings = Settings(options.program.resolve(), options.folder.resolve(), options.seconds)
    outcomes = []
    with multiprocessing.Pool(options.workers) as pool:
        for outcome in pool.imap(partial(try_case, settings), case_names(options.names, options.share, options.first)):
            outcomes.append(outcome)
            if options.verbose:
                print(outcome.case, *outcome.commands, *map(report.describe, outcome.records), sep="\n  ")
            if text := report.finding(outcome):
                print(text, flush=True)
    useful = report.summarise(outcomes)
    if options.csv:
        report.write_csv(options.csv, outcomes)
    judged = any(record.judged for outcome in outcomes for record in outcome.records)
    if not judged or any(outcome.faulty for outcome in outcomes):
        return FAULT
    return 0 if useful else USELESS_ESTIMATES


if __name__ == "__main__":
    sys.exit(main())
