"""Measures the quality of Ballast's plans against time, and how its costs grow with size."""
