ws_module(USES protocol)
