"""Operators and other bodies, and the tenant scope that keeps their applicants apart."""
