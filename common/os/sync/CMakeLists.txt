# It uses no module but the C library, so that `common` can use it. Models and parts see this much
# of common/os.
if(WIN32)
  ws_module(USES common/os/libc)
else()
  ws_module(LIBRARIES Threads::Threads)
endif()
