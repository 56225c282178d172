# The stamp in the program's file: its version, build number and platform. See docs/updating.md.
set(WAVESWEEP_BUILD "" CACHE STRING "The build number; by default the time of the latest change")

string(TOLOWER "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}" platform)
string(REPLACE amd64 x86_64 platform ${platform})
set(kind native)
if(WAVESWEEP_PORTABLE)
  set(kind portable)
endif()
set(WS_STAMP_DEFINITIONS WS_PLATFORM="${platform}" WS_BUILD_KIND="${kind}")

# Gives a program the build number. It is worked out at every build, and rewritten if it differs.
function(ws_add_stamp program)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/stamp")
  add_custom_target(build_number
    COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DNUMBER=${WAVESWEEP_BUILD}"
            "-DHEADER=${folder}/build_number.h" -P "${PROJECT_SOURCE_DIR}/cmake/build_number.cmake"
    BYPRODUCTS "${folder}/build_number.h"
    COMMENT "Finding the build number"
    VERBATIM)
  # The linter reads the header without building anything.
  if(NOT EXISTS "${folder}/build_number.h")
    file(WRITE "${folder}/build_number.h" "#define WS_BUILD_NUMBER \"0\"\n")
  endif()
  set(source "${PROJECT_SOURCE_DIR}/common/stamp.c")
  target_sources(${program} PRIVATE "${source}")
  set_source_files_properties("${source}" PROPERTIES INCLUDE_DIRECTORIES "${folder}"
                              COMPILE_DEFINITIONS "${WS_STAMP_DEFINITIONS};WS_HAS_BUILD_NUMBER")
  add_dependencies(${program} build_number)
endfunction()
