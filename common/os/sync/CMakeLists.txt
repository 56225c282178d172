# It uses no module, so that `common` can use it. Models and parts see this much of common/os.
ws_module(LIBRARIES Threads::Threads)
