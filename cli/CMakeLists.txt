ws_module(USES calibration coordinator/service report waveform/registry worker)

add_executable(wavesweep main.c)
# Plug-ins take these libraries' functions from the program, also those that it does not use itself.
target_link_libraries(wavesweep PRIVATE -Wl,--whole-archive ws_waveform_ldpc ws_waveform_fec ws_waveform_dsp
                                        ws_seedtable ws_common -Wl,--no-whole-archive ws_cli)
target_link_options(wavesweep PRIVATE "LINKER:--dynamic-list=${CMAKE_CURRENT_SOURCE_DIR}/exports.list")
set_target_properties(wavesweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_custom_command(TARGET wavesweep POST_BUILD
                   COMMAND wavesweep --manual > "${PROJECT_BINARY_DIR}/wavesweep.1")
