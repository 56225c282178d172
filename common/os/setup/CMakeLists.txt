if(WIN32)
  set(libraries user32)
endif()
ws_module(USES common/os LIBRARIES ${libraries})
