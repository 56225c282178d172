ws_module(USES waveform waveform/channel waveform/fec)
