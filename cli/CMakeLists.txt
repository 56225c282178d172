ws_module(USES calibration client coordinator/service report waveform/registry worker)

add_executable(wavesweep main.c)
ws_add_stamp(wavesweep)
# ws_exports, of cmake/plugins.cmake, offers the public functions to plug-ins.
target_link_libraries(wavesweep PRIVATE ws_exports ws_cli)
set_target_properties(wavesweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_custom_command(TARGET wavesweep POST_BUILD
                   COMMAND wavesweep --manual > "${PROJECT_BINARY_DIR}/wavesweep.1")
