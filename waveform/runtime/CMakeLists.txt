ws_module(USES waveform bridge PRIVATELY_USES common/os)
