"""`report.py RATIOS.tsv CHART.svg` prints the benchmarks' rows as a table, and draws them."""

import math
import sys
from html import escape
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    peer: str
    ours: float
    theirs: float
    unit: str
    ratio: float
    target: float
    met: bool


def read(path: Path) -> list[Row]:
    rows = []
    for line in path.read_text().splitlines():
        if line.startswith("RATIO\t"):
            _, work, peer, ours, theirs, unit, ratio, target, verdict = line.split("\t")
            times = float(ours), float(theirs)
            rows.append(
                Row(work, peer, *times, unit, float(ratio), float(target), verdict == "met")
            )
    return rows


def short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(rows: list[Row]) -> str:
    lines = [
        "| Work | Peer | kmps | Peer's | Unit | Ratio |",
        "|---|---|--:|--:|---|--:|",
    ]
    for row in rows:
        ratio = short(row.ratio) if row.met else f"**{short(row.ratio)}, missed {short(row.target)}**"
        cells = [row.work, row.peer, short(row.ours), short(row.theirs), row.unit, ratio]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def chart(rows: list[Row]) -> str:
    """Bars on a log scale that start at a ratio of 1."""
    left, width, step = 560, 400, 22
    low = min(0, math.floor(math.log10(min(row.ratio for row in rows))))
    high = math.ceil(math.log10(max(row.ratio for row in rows)) + 0.01)
    bottom = step * (len(rows) + 2)

    def x(ratio: float) -> float:
        return round(left + width * (math.log10(ratio) - low) / (high - low), 1)

    def text(at: float, y: float, anchor: str, words: str) -> str:
        return f'<text x="{at}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

    view = f'viewBox="0 0 {left + width + 70} {bottom + 30}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {view} font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(
            left + width / 2, step, "middle", "Times faster than the peer"
        ),
    ]
    for power in range(low, high + 1):
        at = x(10.0**power)
        parts.append(f'<path d="M{at} {1.5 * step}V{bottom}" stroke="#ccc"/>')
        parts.append(text(at, bottom + 16, "middle", short(10.0**power)))
    for index, row in enumerate(rows):
        y, colour = step * (index + 2), "#2b6cb0"
        parts += [
            text(left - 8, y + 4, "end", f"{row.work} ({row.peer})"),
            f'<path d="M{x(1)} {y}H{x(row.ratio)}" stroke="{colour}" stroke-width="12"/>',
            text(x(row.ratio) + 6, y + 4, "start", short(row.ratio)),
        ]
    return "\n".join([*parts, "</svg>", ""])


def main() -> None:
    ratios, picture = map(Path, sys.argv[1:])
    rows = read(ratios)
    print(table(rows))
    picture.write_text(chart(rows))


if __name__ == "__main__":
    main()
