"""Evidence in exact fractions, computed with `bothworlds.reference`."""
