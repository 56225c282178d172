ws_module(USES coordinator/queue coordinator/store)
