"""The search for counterexamples, which serves `falsify` and our own checks alike."""
