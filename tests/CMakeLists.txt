pkg_search_module(cmocka IMPORTED_TARGET cmocka)
if(NOT cmocka_FOUND)
  message(STATUS "cmocka is missing, so the tests and the benchmark are left out")
  return()
endif()

if(NOT CMAKE_CROSSCOMPILING)
  pkg_search_module(mpfr IMPORTED_TARGET mpfr>=4.2)
endif()

add_library(ws_test_support STATIC support/cell_bench.c support/cell_tools.c support/codec_tools.c
                                   support/ldpc_tools.c support/nr_tools.c
                                   support/reference.c support/reference_curve.c
                                   support/ring_model.c
                                   support/simulate.c
                                   support/wifi_tools.c)
if(NOT WIN32)
  target_sources(ws_test_support PRIVATE support/shell.c)
endif()
ws_expose(ws_test_support PUBLIC tests)
target_compile_definitions(ws_test_support PUBLIC WS_PROGRAM_DIR="${PROJECT_BINARY_DIR}"
                                                  WS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
get_property(modules GLOBAL PROPERTY WS_MODULES)
target_link_libraries(ws_test_support PUBLIC ${modules} ws_waveform_plugin ws_waveform_registry
                                             PkgConfig::cmocka)

# Each FOLDER/NAME_test.c is a program, and the test FOLDER/NAME. Arguments go to add_test.
function(ws_add_tests folder timeout_s)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
       ${folder}/*_test.c)
  list(FILTER sources EXCLUDE REGEX "/${WS_OTHER_SYSTEM}/")
  if(NOT mpfr_FOUND)
    list(REMOVE_ITEM sources common/math/mpfr_test.c)
  endif()
  foreach(source IN LISTS sources)
    string(REGEX REPLACE "_test\\.c$" "" name ${source})
    string(MAKE_C_IDENTIFIER ${name}_test program)
    add_executable(${program} ${source})
    target_link_libraries(${program} PRIVATE ws_test_support)
    add_test(NAME ${name} COMMAND ${program} ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT ${timeout_s} LABELS ${folder})
  endforeach()
endfunction()

foreach(folder common seedtable bridge waveform)
  ws_add_tests(${folder} 600)
endforeach()

if(mpfr_FOUND)
  target_link_libraries(common_math_mpfr_test PRIVATE PkgConfig::mpfr)
  add_test(NAME statistics/mpfr COMMAND common_math_mpfr_test 3000000 CONFIGURATIONS Long)
  set_tests_properties(statistics/mpfr PROPERTIES TIMEOUT 3600 LABELS statistics)
else()
  message(STATUS "There is no MPFR 4.2, so the test of the elementary functions' accuracy is left out")
endif()

# These reach every kernel, so they are the ones to run on another instruction set or processor.
add_custom_target(kernel_tests)
foreach(name common/math/elementary seedtable/seed_table waveform/golden waveform/kernels waveform/fec/conv
             waveform/dsp/awgn_modem waveform/ldpc/ldpc_bits
             waveform/ldpc/ldpc_decoder waveform/models/cell/cell_radio
             waveform/models/cell/cell_shortcuts)
  string(MAKE_C_IDENTIFIER ${name}_test program)
  add_dependencies(kernel_tests ${program})
  set_property(TEST ${name} APPEND PROPERTY LABELS kernels)
endforeach()

if(WIN32)
  include(windows/tests.cmake)
  return()
endif()

# A code that is added as any other would be: its own file, and one line in a copy of the list.
set(code_list "${PROJECT_SOURCE_DIR}/waveform/coding/code_list.c")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${code_list}")
file(READ "${code_list}" text)
string(REPLACE "/* a new code goes above this line */" "X(repetition)" text "${text}")
file(GENERATE OUTPUT longer_code_list.c CONTENT "${text}")
target_sources(waveform_coding_new_code_test PRIVATE waveform/coding/repetition_code.c
                                                     "${CMAKE_CURRENT_BINARY_DIR}/longer_code_list.c")

if(WAVESWEEP_MODELS_ONLY)
  return()
endif()

target_sources(ws_test_support PRIVATE support/farm_simulation.c support/memory_storage.c
                                       support/office.c support/raw_peer.c support/releases.c
                                       support/simulated_pieces.c support/simulated_workers.c
                                       support/fading_model.c support/toy_model.c support/toy_runs.c)
add_executable(faulty_worker support/faulty_worker.c)
target_link_libraries(faulty_worker PRIVATE ws_cli)
add_executable(wavesweep_next ../cli/main.c support/raised_revision.c)
target_link_libraries(wavesweep_next PRIVATE ws_exports ws_cli)
add_executable(wavesweep_fading ../cli/main.c support/fading_registry.c)
target_link_libraries(wavesweep_fading PRIVATE ws_cli ws_test_support)
# The tests build these as a user would. Here they only meet the warnings and the linter.
add_library(plugin_sources OBJECT support/busy_plugin.c support/faulty_plugin.c support/waiting_plugin.c
                                 support/theory_plugin.c ../examples/own/coded.c)
target_link_libraries(plugin_sources PRIVATE ws_waveform_plugin)
pkg_search_module(systemd IMPORTED_TARGET libsystemd)
if(systemd_FOUND)
  add_executable(fake_logind support/fake_logind.c)
  target_link_libraries(fake_logind PRIVATE PkgConfig::systemd)
endif()
foreach(folder protocol sweep coordinator worker client report calibration end_to_end)
  ws_add_tests(${folder} 600)
endforeach()

add_dependencies(end_to_end_correlated_frames_test wavesweep_fading)

# Only common/os may call the operating system.
set(source_folders)
set(compiled $<TARGET_OBJECTS:wavesweep> $<TARGET_FILE:ws_waveform_registry>)
foreach(module IN LISTS modules)
  get_target_property(type ${module} TYPE)
  if(type STREQUAL "STATIC_LIBRARY" AND NOT module MATCHES "^ws_common_os")
    list(APPEND compiled $<TARGET_FILE:${module}>)
    get_target_property(folder ${module} SOURCE_DIR)
    file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${folder}")
    string(REGEX REPLACE "/.*" "" folder "${folder}")
    list(APPEND source_folders ${folder})
  endif()
endforeach()
list(REMOVE_DUPLICATES source_folders)
add_test(NAME common/os/boundary WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" COMMAND_EXPAND_LISTS
         COMMAND sh tests/common/os/boundary.sh ${CMAKE_NM} ${source_folders} -- ${compiled})
add_test(NAME common/math/no_libm COMMAND_EXPAND_LISTS
         COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/common/math/no_libm.sh" ${CMAKE_NM} ${compiled})
set_tests_properties(common/os/boundary common/math/no_libm PROPERTIES LABELS common)

# Each python/NAME_test.py is the test python/NAME, of the package in the checkout.
set(WAVESWEEP_TEST_PYTHON "" CACHE FILEPATH "A Python that has tests/python/requirements.txt")
file(GLOB python_tests CONFIGURE_DEPENDS python/*_test.py)
if(NOT WAVESWEEP_TEST_PYTHON)
  message(STATUS "WAVESWEEP_TEST_PYTHON is not set, so the Python package's tests are left out")
  set(python_tests)
endif()
foreach(source IN LISTS python_tests)
  string(REGEX REPLACE ".*/(python/.*)_test\\.py$" "\\1" name ${source})
  add_test(NAME ${name} COMMAND ${WAVESWEEP_TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${source})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 LABELS python ENVIRONMENT
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/python;WAVESWEEP_PROGRAM=${PROJECT_BINARY_DIR}/wavesweep")
endforeach()

# These take the longest. They start first, so that no core idles at the end, and CI runs them once.
set(slow coupled_farm calibrate network_faults same_bits joining looking commands idle memory verify
         descriptors versions update questions)
list(TRANSFORM slow PREPEND end_to_end/)
list(APPEND slow coordinator/store/database)
if(python_tests)
  list(APPEND slow python/agents python/neighbours python/farm python/edited_helper python/models)
endif()
set_property(TEST ${slow} APPEND PROPERTY LABELS slow)
set_property(TEST ${slow} PROPERTY COST 30)
# These start first too, since they take the longest under the sanitizers.
set_property(TEST end_to_end/serving end_to_end/desk PROPERTY COST 25)

add_subdirectory(fuzz)

ws_add_tests(statistics 3600 CONFIGURATIONS Long)
add_custom_target(statistics COMMAND ${CMAKE_CTEST_COMMAND} -C Long -L statistics --verbose
                  USES_TERMINAL)

file(GLOB_RECURSE benchmark_sources CONFIGURE_DEPENDS benchmark/*.c)
list(FILTER benchmark_sources EXCLUDE REGEX "/(limits|load)\\.c$")
add_executable(benchmark ${benchmark_sources})
target_link_libraries(benchmark PRIVATE ws_test_support PkgConfig::msgpack ${CMAKE_DL_LIBS})
add_dependencies(benchmark wavesweep)

add_executable(limits benchmark/limits.c benchmark/load.c)
target_link_libraries(limits PRIVATE ws_test_support util)
add_dependencies(limits wavesweep)
