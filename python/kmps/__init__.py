"""Score, scan and repair strings with probabilistic finite automata.

Open a `Model` or `learn` one; open `Patterns` to find barcodes and primers in noisy reads; and
`read` sequences from a file. Logs are natural, and positions count symbols from 0.
"""

from kmps._native import Model, Patterns, Records, Scanner, __version__, learn, read
from kmps._results import (
    Call,
    Candidate,
    Error,
    InexactWarning,
    InputWarning,
    Match,
    Neighbor,
    Record,
    Site,
)

__all__ = [
    "Call",
    "Candidate",
    "Error",
    "InexactWarning",
    "InputWarning",
    "Match",
    "Model",
    "Neighbor",
    "Patterns",
    "Record",
    "Records",
    "Scanner",
    "Site",
    "__version__",
    "learn",
    "read",
]
