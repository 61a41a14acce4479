"""Water and cargo that move. `[loading]` counts them as solid, so each model gives only what their moving changes."""
