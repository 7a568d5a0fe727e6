"""Running a spec file, with the modules beside it, and choosing among its claims."""
