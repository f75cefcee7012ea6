"""Read tables as people save them. Every reader of tabular files in the project starts here."""

from bothworlds._reading.columns import Dialect, Limits, Sheet, key_of
from bothworlds._reading.dates import dates
from bothworlds._reading.sheet import read_sheet
from bothworlds._reading.text import marked_encoding
from bothworlds._reading.values import labels, numbers

__all__ = [
    "Dialect",
    "Limits",
    "Sheet",
    "dates",
    "key_of",
    "labels",
    "marked_encoding",
    "numbers",
    "read_sheet",
]
