"""The files that users keep, each with a format version: certificates and the corpus."""
