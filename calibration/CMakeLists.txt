ws_module(USES sweep/input waveform/models/wifi
          PRIVATELY_USES waveform/registry
          LIBRARIES PkgConfig::nlopt)
