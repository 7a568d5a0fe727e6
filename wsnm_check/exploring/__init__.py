"""Random instances, and what a survey measures on them."""
