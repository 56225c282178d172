ws_module(USES waveform waveform/channel waveform/fec waveform/l2s waveform/ldpc)
