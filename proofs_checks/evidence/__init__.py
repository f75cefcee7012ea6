"""The ways of knowing: exact fractions, the best online algorithm, search and sampling."""
