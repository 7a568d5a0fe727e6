"""Matchings, which are read against an instance."""
