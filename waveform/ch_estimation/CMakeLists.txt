ws_module(USES waveform/ofdm)
