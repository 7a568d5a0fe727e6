"""Plumbing that knows nothing of matchings: errors, files, progress, processes and compiling."""
