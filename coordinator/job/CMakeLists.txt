ws_module(USES sweep protocol)
