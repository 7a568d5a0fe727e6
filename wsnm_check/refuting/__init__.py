"""Evaluating a claim for a fixed number of people, and searching for a counterexample."""
