"""Mappings and lists inside one another."""
