"""The five loads that every ship has. Each is an ordinary model, to be copied and changed."""
