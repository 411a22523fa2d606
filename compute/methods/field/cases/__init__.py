"""The three cases: which values are not real data, what stands in for them, and levels in each."""
