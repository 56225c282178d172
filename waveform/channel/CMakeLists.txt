ws_module(USES waveform/mimo)
