"""The compiled loop. It decides as `bothworlds.reference` does, so a reader need not open it."""
