"""What the compiled module returns and raises. It fills each tuple by position."""

from typing import Literal, NamedTuple


class Error(ValueError):
    """A bad file, text or option. The message names the cause and the place."""


class InputWarning(UserWarning):
    """Input that was accepted, but may not be what was meant."""


class InexactWarning(UserWarning):
    """A search ran out of budget or memory, and gave the best that it had."""


class Record(NamedTuple):
    """A sequence with its name and, from FASTQ, its quality characters. It serves as a text."""

    name: str
    text: str
    qualities: str | None = None


class Match(NamedTuple):
    """The symbols from `start` up to `end`, their log probability, and their motif's id if any."""

    start: int
    end: int
    logp: float
    strand: Literal["+", "-"]
    motif: str | None


class Neighbor(NamedTuple):
    """A string, its log probability, and its `distance` in edits from the text.

    Given an error rate, `share` is the chance that it is the original. `bound` is None if the
    search was exact; otherwise no string that it left unexplored has a `logp` above that.
    """

    string: str
    logp: float
    distance: int
    share: float | None
    bound: float | None


class Candidate(NamedTuple):
    """A string and its log probability.

    `bound` is None if it is proved to hold its place; otherwise no string that was left
    unexplored has a `logp` above that.
    """

    string: str
    logp: float
    bound: float | None


class Site(NamedTuple):
    """A pattern's place in a read, its score, and its share of all the patterns' odds there."""

    start: int
    end: int
    pattern: str
    bits: float
    strand: Literal["+", "-"]
    confidence: float


class Call(NamedTuple):
    """A read's barcode, or None with a `status` that says why. The numbers are the best one's."""

    pattern: str | None
    bits: float
    confidence: float
    status: str
