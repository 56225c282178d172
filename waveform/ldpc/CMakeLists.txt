ws_module(USES waveform/fec)
