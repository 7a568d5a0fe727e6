"""Why the circle is NP-complete: clause gadgets, their checks, and the reduction from SAT."""
