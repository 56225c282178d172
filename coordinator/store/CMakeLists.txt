ws_module(USES coordinator/job LIBRARIES PkgConfig::sqlite)
