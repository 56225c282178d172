ws_module(USES common/os LIBRARIES PkgConfig::systemd)
