add_library(ws_cli STATIC
  axis.c grid.c series.c settings.c sweep_input.c sweep_keys.c text_file.c gzip.c
  command.c repeats.c signals.c farm.c farm_options.c foreground.c local_workers.c memory_limit.c named_files.c own_models.c
  service/checks.c service/exports.c service/intake.c service/requests.c service/service.c remote.c
  coupling.c manual.c output_file.c progress.c render.c selection.c shares.c table.c
  plot/captions.c plot/chart.c plot/choice.c plot/curves.c plot/frame.c plot/gnuplot.c
  plot/bounds.c plot/curve_axis.c plot/zeros.c
  plot/groups.c plot/script.c plot/sheet.c plot/theory.c plot_command.c
  report/crossing.c report/html.c report/origin.c report/page.c report/refresher.c report_command.c
  calibration/curves.c calibration/distributions.c calibration/flow.c calibration/log_sgn_fit.c
  calibration/plan.c calibration/trial.c calibration/tuning.c calibrate_command.c
  cancel_command.c episodes_command.c export_command.c guest_command.c keygen_command.c models_command.c pause_command.c
  render_command.c replay_command.c run_command.c seedtable_command.c serve_command.c status_command.c
  submit_command.c sweeps_command.c verify_command.c worker_command.c)
ws_expose(ws_cli cli)
target_link_libraries(ws_cli PUBLIC ws_coordinator ws_worker ws_waveform PRIVATE PkgConfig::nlopt PkgConfig::zlib)

add_executable(wavesweep main.c)
# Plug-ins take these libraries' functions from the program, also those that it does not use itself.
target_link_libraries(wavesweep PRIVATE -Wl,--whole-archive ws_waveform ws_seedtable ws_common
                                        -Wl,--no-whole-archive ws_cli)
target_link_options(wavesweep PRIVATE "LINKER:--dynamic-list=${CMAKE_CURRENT_SOURCE_DIR}/exports.list")
set_target_properties(wavesweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_custom_command(TARGET wavesweep POST_BUILD
                   COMMAND wavesweep --manual > "${PROJECT_BINARY_DIR}/wavesweep.1")
