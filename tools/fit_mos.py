#!/usr/bin/env python3
"""Fit the constants of the `mos` score to a table of PESQ scores.

usage: fit_mos.py TABLE

TABLE is tab-separated, with the columns `codec`, `pesq` and `lost`: the positions of the
packets lost out of 500, separated by commas. Every fourth row of each codec is kept aside,
and the error is measured on those rows alone. The constants go into src/media/score.rs.
"""

import csv
import math
import statistics
import sys
from dataclasses import dataclass
from itertools import groupby, product

KEEP_ASIDE_EVERY = 4


@dataclass(frozen=True)
class Row:
    pesq: float
    runs: list[int]


@dataclass(frozen=True)
class Curve:
    clean: float
    g: float
    k: float
    a: float

    def score(self, runs: list[int]) -> float:
        damage = sum(run**self.g for run in runs)
        return 1 + (self.clean - 1) / (1 + math.pow(damage / self.k, self.a))

    def errors(self, rows: list[Row]) -> list[float]:
        return [abs(self.score(row.runs) - row.pesq) for row in rows]


def run_lengths(lost: list[int]) -> list[int]:
    groups = groupby(enumerate(sorted(lost)), key=lambda pair: pair[1] - pair[0])
    return [len(list(group)) for _, group in groups]


def read_table(path: str) -> dict[str, list[Row]]:
    codecs: dict[str, list[Row]] = {}
    with open(path, newline="", encoding="utf-8") as file:
        for cells in csv.DictReader(file, delimiter="\t"):
            lost = [int(position) for position in (cells["lost"] or "").split(",") if position]
            codecs.setdefault(cells["codec"], []).append(Row(float(cells["pesq"]), run_lengths(lost)))
    return codecs


def fit(rows: list[Row]) -> Curve:
    """Least squares by a pattern search, with `clean` fixed at the score of no loss."""
    clean = max((row.pesq for row in rows if not row.runs), default=max(row.pesq for row in rows))
    best, step = Curve(clean, 1.0, 30.0, 1.0), 0.5
    while step > 1e-5:
        factors = product([1, 1 + step, 1 / (1 + step)], repeat=3)
        near = [Curve(clean, best.g * g, best.k * k, best.a * a) for g, k, a in factors]
        better = min(near, key=lambda curve: sum(error**2 for error in curve.errors(rows)))
        if better == best:
            step /= 2
        best = better
    return Curve(clean, round(best.g, 3), round(best.k, 2), round(best.a, 3))


def main(path: str) -> None:
    print("codec\tclean\tg\tk\ta\terror_fitted\terror_aside\tworst_aside")
    all_aside: list[float] = []
    for codec, rows in read_table(path).items():
        fitted = [row for number, row in enumerate(rows, 1) if number % KEEP_ASIDE_EVERY]
        curve = fit(fitted)
        aside = curve.errors(rows[KEEP_ASIDE_EVERY - 1 :: KEEP_ASIDE_EVERY])
        all_aside += aside
        errors = [statistics.mean(curve.errors(fitted)), statistics.mean(aside), max(aside)]
        print(codec, curve.clean, curve.g, curve.k, curve.a, *(f"{error:.3f}" for error in errors), sep="\t")
    print(f"Mean error on the {len(all_aside)} rows kept aside: {statistics.mean(all_aside):.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
