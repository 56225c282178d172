ws_module(USES coordinator/server sweep/input PRIVATELY_USES report waveform/registry)
