ws_module(USES waveform/runtime LIBRARIES PkgConfig::czmq PkgConfig::zlib)

add_subdirectory(input)
