ws_module(USES coordinator/queue coordinator/store PRIVATELY_USES waveform/registry)
