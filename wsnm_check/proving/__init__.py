"""Proving a claim for every size: its obligations, and putting them to a solver."""
