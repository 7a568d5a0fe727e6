"""The claim language: its words, the declaring of claims, and the running of spec files."""
