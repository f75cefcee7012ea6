"""Evidence from random instances, with intervals."""
