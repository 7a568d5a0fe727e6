"""What the public functions return, and its text, JSON and pictures."""
