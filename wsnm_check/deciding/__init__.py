"""Questions about one instance: which engines answer them, and whether those agree."""
