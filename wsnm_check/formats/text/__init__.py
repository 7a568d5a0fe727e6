"""Lists as people type them, which includes the paper's notation."""
