"""Read tables as people save them. Every reader of tabular files in the project starts here."""

from bothworlds_kit.reading.columns import Dialect, Limits, Sheet, key_of
from bothworlds_kit.reading.dates import dates, instants
from bothworlds_kit.reading.sheet import read_sheet
from bothworlds_kit.reading.text import marked_encoding
from bothworlds_kit.reading.values import labels, numbers

__all__ = [
    "Dialect",
    "Limits",
    "Sheet",
    "dates",
    "instants",
    "key_of",
    "labels",
    "marked_encoding",
    "numbers",
    "read_sheet",
]
