"""Inductions that a solver checks for every horizon. docs/proofs.md explains them."""
