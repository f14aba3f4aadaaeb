"""The `windfit` command."""
