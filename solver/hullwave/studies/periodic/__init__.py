"""Periodic motions in a regular wave, by shooting: their stability, their branches and their basins."""
