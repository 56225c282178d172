ws_module(USES waveform waveform/coding waveform/limits)
