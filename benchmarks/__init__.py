"""Speed, memory and statistical accuracy. Run `python -m benchmarks` from the root of the project."""
