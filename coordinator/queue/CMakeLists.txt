ws_module(USES coordinator/job)
