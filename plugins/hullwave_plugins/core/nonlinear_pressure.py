"""Pressure on the instantaneous wetted hull."""

import hullwave as hw


@hw.force("nonlinear_pressure", compile=True)
class NonlinearPressure(hw.Model):
    """Hydrostatic and incident-wave pressure on the panels, clipped at the instantaneous wave surface.

    p = ρg (Σ a exp(−k d) cos θ − z), where d is the depth below that surface. Valid through capsize.
    """

    stage_one_term = "pressure"
    is_panel_pressure = True
    long_waves_only = True

    def load(self, state: hw.State) -> hw.Wrench:
        return hw.pressure_load(state)
