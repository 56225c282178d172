# A module of its own, so that only the worker needs the session manager's library.
if(WIN32)
  ws_module(USES common LIBRARIES user32 wtsapi32)
else()
  ws_module(USES common LIBRARIES ${CMAKE_DL_LIBS})
endif()
