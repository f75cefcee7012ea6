"""The public part: a user's own statements and policies, put to our tests."""
