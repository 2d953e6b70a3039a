"""Clauses as flat bytes: native 32-bit integers, each clause ended by 0.

`scan` and `unpack` have faster twins in scan.cpp, which are used wherever they have been built.
"""

from __future__ import annotations

import struct  # quicker to import than array


def pack(numbers: list[int]) -> bytes:
    """The numbers as flat bytes."""
    return struct.pack(f"{len(numbers)}i", *numbers)


def scan_in_python(text: bytes, ceiling: int, /) -> tuple[bytes, int, int] | None:
    """Flat bytes, the number of zeros and the largest variable, from digits, - and white space.

    None if a word is not a plain literal or 0, or if a variable is above `ceiling`.
    """
    try:
        numbers = list(map(int, text.split()))
    except ValueError:
        return None
    largest = max(map(abs, numbers), default=0)
    if largest > ceiling or b"-0" in text:
        return None
    return pack(numbers), numbers.count(0), largest


def unpack_in_python(literals: bytes, /) -> list[tuple[int, ...]]:
    """The clauses in flat bytes."""
    numbers = memoryview(literals).cast("i").tolist()
    following = iter(numbers).__next__
    return [tuple(iter(following, 0)) for _ in range(numbers.count(0))]


try:
    from loenda.formula._scan import scan as scan
    from loenda.formula._scan import unpack as unpack
except ImportError:
    scan, unpack = scan_in_python, unpack_in_python
