"""Theories of steep waves in the time loop. Each adds to the linear wave, at a point and at the hull's vertices."""
