"""Read tables as people save them. Every reader of tabular files in the project starts here."""

from bothworlds._reading.sheet import Dialect, Limits, Sheet, key_of, read_sheet
from bothworlds._reading.values import dates, labels, numbers

__all__ = ["Dialect", "Limits", "Sheet", "dates", "key_of", "labels", "numbers", "read_sheet"]
