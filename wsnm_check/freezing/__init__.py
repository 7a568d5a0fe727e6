"""Fixing what a Python function means, by copying it with everything that it reaches."""
