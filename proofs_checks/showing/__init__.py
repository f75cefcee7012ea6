"""A counterexample in words and in a picture, for a replay and for a user's conjecture alike."""
