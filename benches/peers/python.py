"""`python.py JOB FOLDER RUNS` prints the best time of a batch, and a sum over its results."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import kmps

Results = TypeVar("Results")
job, folder, runs = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
queries, path = (folder / "queries").read_text().split("\n"), folder / "model"


def measure(work: Callable[[], Results], total: Callable[[Results], float]) -> None:
    best = float("inf")
    for _ in range(runs):
        began = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - began)
    print(best, total(work()))


if job == "score":
    model = kmps.Model(path)
    measure(lambda: model.score(queries), lambda scores: sum(scores))
elif job == "nearest":
    model = kmps.Model(path)
    measure(
        lambda: model.nearest(queries, 2, metric="osa"),
        lambda lists: sum(best.logp for found in lists for best in found),
    )
elif job == "scan":
    scanner = kmps.Model(path).scanner(0.01)
    measure(
        lambda: scanner.scan(queries),
        lambda lists: sum(match.logp for found in lists for match in found),
    )
elif job == "find":
    patterns = kmps.Patterns(path)
    measure(
        lambda: patterns.find(queries),
        lambda lists: sum(site.end for found in lists for site in found),
    )
else:
    patterns = kmps.Patterns(path)
    measure(
        lambda: patterns.demux(queries),
        lambda calls: sum(call.pattern is not None for call in calls),
    )
