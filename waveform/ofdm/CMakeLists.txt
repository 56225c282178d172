ws_module(USES waveform/channel)
