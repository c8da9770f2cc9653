"""Scores and scans a string from Python, through the shared library and ctypes.

Usage: python3 scan.py MODEL.pfa THRESHOLD TEXT
The library is the installed one, or the file that KMPS_LIBRARY names.
"""

import ctypes
import os
import sys
from ctypes import (
    POINTER,
    byref,
    c_char_p,
    c_double,
    c_int32,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any


class Error(ctypes.Structure):
    """kmps_error."""

    _fields_ = (
        ("status", c_int32),
        ("line", c_uint32),
        ("cause", c_char_p),
        ("needed", c_size_t),
        ("word_start", c_uint32),
        ("word_length", c_uint32),
        ("value", c_double),
        ("state", c_uint32),
        ("reserved", c_uint32 * 5),
    )


class Match(ctypes.Structure):
    """kmps_match."""

    _fields_ = (
        ("start", c_uint64),
        ("end", c_uint64),
        ("logp", c_double),
        ("reverse", c_uint32),
        ("reserved", c_uint32),
    )


MatchCallback = ctypes.CFUNCTYPE(c_int32, c_void_p, POINTER(Match))
library = ctypes.CDLL(os.environ.get("KMPS_LIBRARY", "libkmps.so.0"))


def call(name: str, *arguments: object) -> None:
    """Calls a function whose last argument is the error. Every integer is a size_t."""
    error = Error()
    typed = [c_size_t(a) if isinstance(a, int) else a for a in arguments]
    if library[name](*typed, byref(error)) != 0:
        place = f"line {error.line}: " if error.line else ""
        raise ValueError(place + error.cause.decode())


def buffer_for(query: str, *arguments: object) -> ctypes.Array[c_uint64]:
    """An aligned buffer of the size that a query asks for. Keep it while its handle is used."""
    size = c_size_t()
    call(query, *arguments, byref(size))
    return (c_uint64 * ((size.value + 7) // 8))()


def make(name: str, memory: ctypes.Array[c_uint64], *arguments: object) -> c_void_p:
    """Makes a handle in `memory`."""
    handle = c_void_p()
    call(name, *arguments, memory, ctypes.sizeof(memory), byref(handle))
    return handle


class Model:
    """A model parsed from .pfa text."""

    def __init__(self, text: bytes) -> None:
        self._memory = buffer_for("kmps_model_parse_size", text, len(text))
        self._handle = make("kmps_model_parse", self._memory, text, len(text), None)

    def score(self, text: bytes) -> float:
        """The natural log of the probability of `text`."""
        scratch, logp = buffer_for("kmps_scorer_size", self._handle), c_double()
        size = ctypes.sizeof(scratch)
        call(
            "kmps_score_string",
            self._handle,
            text,
            len(text),
            scratch,
            size,
            byref(logp),
        )
        return logp.value

    def scan(self, threshold: float, text: bytes) -> list[tuple[int, int, float]]:
        """The start, end and log probability of each substring that reaches `threshold`."""
        found = []

        def keep(_context: int | None, match: Any) -> int:
            found.append((match[0].start, match[0].end, match[0].logp))
            return 0

        request = (self._handle, c_double(threshold), None)
        table = buffer_for("kmps_pattern_recommended_size", *request)
        pattern = make("kmps_pattern_compile", table, *request)
        state = buffer_for("kmps_stream_recommended_size", pattern)
        stream = make("kmps_stream_init", state, pattern)
        call("kmps_stream_feed", stream, text, len(text), MatchCallback(keep), None, None)
        return found


def main() -> None:
    """Prints the score of TEXT, then its matches."""
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    text = sys.argv[3].encode()
    try:
        model = Model(Path(sys.argv[1]).read_bytes())
        print(f"{model.score(text):#.12g}")
        for start, end, logp in model.scan(float(sys.argv[2]), text):
            print(f"{start}\t{end}\t{logp:#.12g}")
    except (OSError, ValueError) as error:
        sys.exit(f"scan.py: {error}")


if __name__ == "__main__":
    main()
