ws_module(USES waveform waveform/nr)
