ws_module(USES waveform waveform/l2s waveform/nr)
