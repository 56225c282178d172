ws_module(USES waveform waveform/channel waveform/coding waveform/l2s)
