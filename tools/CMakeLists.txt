add_executable(bler_curves bler_curves.c)
target_link_libraries(bler_curves PRIVATE ws_waveform_models_cell ws_waveform_registry ws_waveform_runtime)

set(curves "${CMAKE_CURRENT_BINARY_DIR}/bler_curves.new")
add_custom_target(bler-tables
  COMMAND bler_curves > "${curves}"
  COMMAND ${CMAKE_COMMAND} -E copy_if_different "${curves}"
          "${PROJECT_SOURCE_DIR}/waveform/models/cell/radio/bler_curves.c"
  USES_TERMINAL)
