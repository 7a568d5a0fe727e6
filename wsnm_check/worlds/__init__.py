"""Where a claim is evaluated: one real instance, all of one shape, or all of every size."""
