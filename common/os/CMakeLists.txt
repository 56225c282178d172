# The headers here name nothing of any one operating system. linux/ implements them.
ws_module(USES common LIBRARIES ${CMAKE_DL_LIBS})

add_subdirectory(sync)
if(NOT WAVESWEEP_MODELS_ONLY)
  add_subdirectory(desktop)
endif()
