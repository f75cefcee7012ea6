"""The experiment behind Table 2."""
