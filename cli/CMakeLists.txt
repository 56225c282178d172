add_executable(wavesweep main.c)
ws_add_stamp(wavesweep)
set_target_properties(wavesweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(WIN32)
  # windows/linux_commands.c stands in for these.
  set(linux_commands calibrate compare episodes guest invite keygen plot render replay report run seedtable serve
                     sweeps update verify)
  list(TRANSFORM linux_commands APPEND "_command.[ch]")
  ws_module(USES client report sweep/input waveform/registry worker worker/desk
            WITHOUT ${linux_commands} "plot/.*" "shared/(farm_options|foreground|selection).[ch]")
  target_link_libraries(wavesweep PRIVATE ws_cli)
  return()
endif()

ws_module(USES calibration client coordinator/service report waveform/registry worker worker/desk)
# ws_exports, of cmake/plugins.cmake, offers the public functions to plug-ins.
target_link_libraries(wavesweep PRIVATE ws_exports ws_cli)
if(NOT WAVESWEEP_PORTABLE)
  add_custom_command(TARGET wavesweep POST_BUILD
                     COMMAND wavesweep --manual > "${PROJECT_BINARY_DIR}/wavesweep.1")
endif()
