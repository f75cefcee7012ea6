"""Certificates: a refutation's instances and numbers in exact fractions, and their replay."""
