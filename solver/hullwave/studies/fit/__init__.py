"""Adjusting a case's keys until its simulations match measurements."""
