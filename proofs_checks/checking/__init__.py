"""What a check is, and the rules by which it reaches a verdict. Nothing here knows a claim."""
