"""Regret guards: our policies against a stored baseline, and a user's against a stated slope."""
