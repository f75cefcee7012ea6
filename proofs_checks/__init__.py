"""Executable checks that give each claim of the paper a verdict."""
