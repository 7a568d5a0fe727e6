"""Letting a user's function see the values that it saw when it was declared."""
