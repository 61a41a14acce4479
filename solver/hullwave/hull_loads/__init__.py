"""The pressure on the hull and the loads in its girder, in regular waves and in a run."""
