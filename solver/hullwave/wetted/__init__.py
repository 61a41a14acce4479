"""The pressure on the instantaneous wetted hull, computed when a model asks for it."""
