ws_module(USES common/os PRIVATELY_USES common/os/desktop)
