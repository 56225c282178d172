ws_module(USES waveform/runtime PRIVATELY_USES common/os LIBRARIES PkgConfig::czmq PkgConfig::zlib)

add_subdirectory(input)
