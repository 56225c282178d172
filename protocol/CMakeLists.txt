ws_module(USES common/os LIBRARIES PkgConfig::czmq PkgConfig::zmq PkgConfig::msgpack)
