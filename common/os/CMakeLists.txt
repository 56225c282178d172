# The headers here name nothing of any one operating system. linux/ and windows/ implement them.
if(WIN32)
  ws_module(USES common LIBRARIES advapi32 ws2_32)
  add_subdirectory(libc)
else()
  ws_module(USES common LIBRARIES ${CMAKE_DL_LIBS})
endif()

add_subdirectory(sync)
if(NOT WAVESWEEP_MODELS_ONLY)
  add_subdirectory(desktop)
  add_subdirectory(setup)
endif()
