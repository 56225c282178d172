ws_module(USES coordinator/server sweep/input PRIVATELY_USES waveform/registry)
