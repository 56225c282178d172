# A module of its own, so that only the worker needs libsystemd.
ws_module(USES common LIBRARIES PkgConfig::systemd)
