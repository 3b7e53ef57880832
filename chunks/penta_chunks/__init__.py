"""The parts of penta-chunks; main.py runs them in order."""
