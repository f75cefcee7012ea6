"""`bothworlds reproduce paced`: our own policy against its targets."""
