# Theory for plots. No result depends on it, so it may use libm.
ws_module(USES waveform/fec)
