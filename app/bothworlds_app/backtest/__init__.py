"""`bothworlds run`: every policy on a user's own requests."""
