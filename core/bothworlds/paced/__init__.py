"""Paced: our own policy, not the paper's. Its guarantees are empirical."""
