"""The pipeline behind Figure 3, from a shop's sales log to GAPs."""
