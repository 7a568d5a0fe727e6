"""Questions about given or generated instances: search, certify, audit, survey and hardness."""
