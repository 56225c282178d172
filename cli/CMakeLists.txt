add_library(ws_cli STATIC
  axis.c command.c grid.c local_workers.c progress.c series.c settings.c sweep_keys.c table.c
  text_file.c
  export_command.c models_command.c run_command.c seedtable_command.c worker_command.c)
ws_expose(ws_cli cli)
target_link_libraries(ws_cli PUBLIC ws_coordinator ws_worker ws_waveform)

add_executable(wavesweep main.c)
target_compile_definitions(wavesweep PRIVATE WS_VERSION="${PROJECT_VERSION}")
target_link_libraries(wavesweep PRIVATE ws_cli)
set_target_properties(wavesweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
