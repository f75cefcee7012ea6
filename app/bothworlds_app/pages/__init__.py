"""Pages made from the claims and the results."""
