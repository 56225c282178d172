ws_module(USES common/os/setup protocol worker/idle PRIVATELY_USES sweep)
