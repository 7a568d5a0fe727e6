"""The encodings, and the only code that calls a solver. It imports no checker and no algorithm."""
