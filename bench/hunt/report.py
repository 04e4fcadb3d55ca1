"""The hunt's findings: each fault with its command, tables in Markdown, and all records as CSV."""

from __future__ import annotations

import csv
from collections import Counter
from pathlib import Path
from typing import Callable, Sequence

from hunt.verdicts import USEFUL_FACTOR, USEFUL_SHARE, Outcome, Record

FAILURES = ("refusal", "fair refusal", "crash", "time-out")

LEGEND = f"""\
values: judged, by an oracle twice as sharp as dbar's claim; unjudged ones are in no other column.
wrong: with status 0. above: errors above their estimate. measured: errors over twice the judge's uncertainty, of
which median to max give true error over estimate. Flagged values have an estimate within {USEFUL_FACTOR} times the true
error, beyond that, or the judge is too coarse to say. good: flagged, yet within the tolerance."""


def family(case: str) -> str:
    return case.partition(":")[0]


def describe(record: Record) -> str:
    return (f"{record.where}: {record.value:.15g} +- {record.estimate:.1e}, {record.status}, {record.method}; "
            f"true {record.truth.value:.15g} +- {record.truth.uncertainty:.1e} ({record.truth.judge}); "
            f"error {record.error:.1e}, allowed {record.allowed:.1e}")


def finding(outcome: Outcome) -> str:
    """What went amiss in a case, with its worst value and its commands; or nothing."""
    faults = outcome.faults
    useless = [record for record in outcome.records if record.flagged and record.usefulness == "beyond"]
    if outcome.failure:
        title, detail = outcome.failure, outcome.message
    elif faults:
        title = (f"{sum(record.wrong for record in faults)} wrong with status 0, "
                 f"{sum(record.underestimated for record in faults)} above the estimate")
        detail = describe(max(faults, key=lambda record: (record.wrong, record.least_error)))
    elif useless:
        title = f"{len(useless)} flagged with an estimate over {USEFUL_FACTOR} times the error"
        detail = describe(min(useless, key=lambda record: record.error / record.estimate))
    else:
        return ""
    return f"{'FAULT' if outcome.faulty else 'note'} {outcome.case}: {title}\n  {detail}\n  " + " &&\n  ".join(
        outcome.commands)


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(len(row[n]) for row in cells) for n in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    print()
    for row in cells:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")


def figures(records: Sequence[Record]) -> dict[str, object]:
    judged = [record for record in records if record.judged]
    ratios = sorted(record.ratio for record in judged if record.ratio is not None)
    quantiles = {name: f"{ratios[min(int(share * len(ratios)), len(ratios) - 1)]:.2g}" if ratios else ""
                 for name, share in (("median", 0.5), ("90%", 0.9), ("99%", 0.99), ("max", 1))}
    flagged = Counter(record.usefulness for record in judged if record.flagged)
    return {"values": len(judged), "unjudged": len(records) - len(judged),
            "wrong": sum(record.wrong for record in judged), "above": sum(record.underestimated for record in judged),
            "measured": len(ratios), **quantiles, "flagged": sum(flagged.values()),
            **{name: flagged[name] for name in ("within", "beyond", "unknown")},
            "good": sum(record.needlessly_flagged for record in judged)}


def print_figures(title: str, records: Sequence[Record], key: Callable[[Record], str]) -> None:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    print_table([title, *figures([])], [[name, *figures(group).values()] for name, group in groups.items()])


def print_runs(outcomes: Sequence[Outcome]) -> None:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(family(outcome.case), []).append(outcome)
    print_table(["family", "cases", "faulty", *FAILURES, "dbar s", "oracles s"], [
        [name, len(group), sum(outcome.faulty for outcome in group),
         *(sum(outcome.failure == failure for outcome in group) for failure in FAILURES),
         f"{sum(outcome.dbar_seconds for outcome in group):.1f}",
         f"{sum(outcome.oracle_seconds for outcome in group):.1f}"]
        for name, group in {**groups, "all": list(outcomes)}.items()])


def summarise(outcomes: Sequence[Outcome]) -> bool:
    """Prints the tables and the totals. Returns whether the estimates of flagged values are useful often enough;
    those that the judge cannot decide count as not useful."""
    records = [record for outcome in outcomes for record in outcome.records]
    print(f"\n{LEGEND}")
    print_figures("family", records, lambda record: family(record.case))
    print_figures("method", records, lambda record: record.method)
    print_figures("status", records, lambda record: record.status)
    print_figures("judge", records, lambda record: record.truth.judge)
    print_runs(outcomes)
    total = figures(records)
    potentials = len({outcome.q for outcome in outcomes if any(record.judged for record in outcome.records)})
    print(f"\n{total['values']} values judged from {potentials} potentials: {total['wrong']} wrong with status 0, "
          f"{total['above']} with an error above the estimate.")
    flagged = [record.usefulness for record in records if record.judged and record.flagged]
    share = flagged.count("within") / len(flagged) if flagged else 1
    if flagged:
        print(f"Of {len(flagged)} flagged values, {share:.1%} have an estimate within {USEFUL_FACTOR} times the true "
              f"error (the aim is {USEFUL_SHARE:.0%}); for {total['unknown']} more the judge cannot say.")
    return share >= USEFUL_SHARE


def write_csv(path: Path, outcomes: Sequence[Outcome]) -> None:
    """A row for each value, and one for each case that gave none."""
    verdicts = ("error", "allowed", "ratio", "judged", "wrong", "underestimated", "needlessly_flagged", "usefulness")
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "failure", "where", "method", "status", "value_re", "value_im", "estimate",
                         "true_re", "true_im", "uncertainty", "judge", *verdicts])
        for outcome in outcomes:
            if outcome.failure:
                writer.writerow([outcome.case, outcome.failure, *[""] * (10 + len(verdicts))])
            for record in outcome.records:
                true = record.truth
                writer.writerow([record.case, "", record.where, record.method, record.status, record.value.real,
                                 record.value.imag, record.estimate, true.value.real, true.value.imag,
                                 true.uncertainty, true.judge, *(getattr(record, name) for name in verdicts)])
