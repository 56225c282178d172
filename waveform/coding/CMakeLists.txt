ws_module(USES waveform/nr)
