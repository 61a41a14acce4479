"""Subset simulation: the probability of a rare response, as a product of larger ones."""
