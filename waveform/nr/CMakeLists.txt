ws_module(USES waveform/fec waveform/ldpc waveform/ch_estimation)
