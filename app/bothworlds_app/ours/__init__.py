"""Our blend and guard, measured beside the other policies."""
