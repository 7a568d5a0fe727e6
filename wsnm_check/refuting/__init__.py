"""Looking for a counterexample to a claim: symbolically, exhaustively or by sampling."""
