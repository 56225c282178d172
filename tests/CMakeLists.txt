add_library(ws_test_support STATIC support/shell.c support/simulate.c)
ws_expose(ws_test_support tests)
target_compile_definitions(ws_test_support PUBLIC WS_PROGRAM_DIR="${PROJECT_BINARY_DIR}"
                                                  WS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(ws_test_support PUBLIC ws_waveform)

if(NOT WAVESWEEP_MODELS_ONLY)
  add_executable(benchmark benchmark/benchmark.c benchmark/peers.c)
  target_link_libraries(benchmark PRIVATE ws_test_support ${CMAKE_DL_LIBS})
  add_dependencies(benchmark wavesweep)
endif()
