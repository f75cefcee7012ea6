"""One module for each claim of the paper. A module holds that claim's checks."""
