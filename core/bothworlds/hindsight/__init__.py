"""What could have been earned with all requests known: OPT, the LP and the dual function."""
