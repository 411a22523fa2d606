"""What several benchmarks share: a stopwatch, and the last release to set beside today's code."""
