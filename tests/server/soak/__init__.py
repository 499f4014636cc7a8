"""Long runs and measurements of real ballastd processes: see docs/operations.md."""
