ws_module(USES common)
