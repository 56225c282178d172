ws_module(USES waveform waveform/channel waveform/l2s waveform/nr bridge
          LIBRARIES PkgConfig::jansson)
