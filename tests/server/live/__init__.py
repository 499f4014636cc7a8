"""Tests that call real ballastd processes."""
