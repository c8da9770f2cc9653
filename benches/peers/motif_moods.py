"""Scans a genome with MOODS, for the benchmark and the tests that compare kmps with it.

Each line of standard input is a motif's id and its least log-odds score. The first line of output
is the fastest scan in seconds. Each other line is a hit: start, strand and id.
"""

import argparse
import gzip
import sys
import time
from pathlib import Path
from typing import Any

import MOODS.scan  # type: ignore[import-untyped]
import MOODS.tools  # type: ignore[import-untyped]

PSEUDOCOUNT = 0.25
# As in kmps, a score that ties with the threshold is a hit.
TIE = 1e-9


def read_counts(path: Path) -> dict[str, list[list[float]]]:
    """The rows of each matrix in a JASPAR file with headers and brackets, pseudocounts added."""
    matrices = {}
    for entry in path.read_text().split(">")[1:]:
        title, *lines = entry.strip().splitlines()
        rows = [line[line.index("[") + 1 : line.index("]")].split() for line in lines]
        matrices[title.split()[0]] = [[float(n) + PSEUDOCOUNT for n in row] for row in rows]
    return matrices


def read_bases(path: Path) -> str:
    """The bases of a FASTA file of one record."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return data.decode().partition("\n")[2].replace("\n", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("motifs", type=Path)
    parser.add_argument("genome", type=Path)
    parser.add_argument("--both-strands", action="store_true")
    parser.add_argument("--background", default="0.25,0.25,0.25,0.25")
    parser.add_argument("--windows", type=int, nargs="+", default=[7], help="each is tried")
    parser.add_argument("--runs", type=int, default=1)
    args = parser.parse_args()

    counts, bases = read_counts(args.motifs), read_bases(args.genome)
    background = [float(share) for share in args.background.split(",")]
    labels, matrices, thresholds = [], [], []
    for line in sys.stdin:
        motif, score = line.split()
        plus = MOODS.tools.log_odds(counts[motif], background, 0.0)
        strands = {"+": plus, "-": MOODS.tools.reverse_complement(plus)}
        for strand in "+-" if args.both_strands else "+":
            labels.append(f"{strand}\t{motif}")
            matrices.append(strands[strand])
            thresholds.append(float(score) - TIE)

    fastest = float("inf")
    hits: tuple[Any, ...] = ()
    for window in args.windows:
        scanner = MOODS.scan.Scanner(window)
        scanner.set_motifs(matrices, background, thresholds)
        for _ in range(args.runs):
            hits = ()  # Freeing the last run's hits is not part of the next.
            began = time.perf_counter()
            hits = scanner.scan(bases)
            fastest = min(fastest, time.perf_counter() - began)

    print(fastest)
    for label, found in zip(labels, hits, strict=True):
        sys.stdout.writelines(f"{hit.pos}\t{label}\n" for hit in found)


if __name__ == "__main__":
    main()
