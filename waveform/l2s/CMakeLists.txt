ws_module(USES waveform/dsp)
