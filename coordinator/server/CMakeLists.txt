ws_module(USES coordinator/queue coordinator/store PRIVATELY_USES common/os/setup)
