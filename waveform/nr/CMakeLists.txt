ws_module(USES waveform/fec waveform/ldpc)
