# Writes the build number of the tree SOURCE into HEADER, unless that has it already. The number is
# $WAVESWEEP_BUILD, or else NUMBER, or else the time of the latest change as YYYYMMDDhhmmss in UTC.
# That is the time of the commit, or of a source that has been edited since. Without git it is the
# time of the newest source.
set(sources "(\\.[ch]|\\.cmake|CMakeLists\\.txt)$")

function(git output)
  execute_process(COMMAND git --no-optional-locks ${ARGN} WORKING_DIRECTORY "${SOURCE}"
                  OUTPUT_VARIABLE text OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  string(REPLACE "\n" ";" text "${text}")
  set(${output} "${text}" PARENT_SCOPE)
endfunction()

if(NOT "$ENV{WAVESWEEP_BUILD}" STREQUAL "")
  set(NUMBER "$ENV{WAVESWEEP_BUILD}")
endif()
if(NUMBER STREQUAL "")
  set(ENV{TZ} UTC0)
  git(tracked ls-files CMakeLists.txt)
  git(NUMBER log -1 --no-show-signature --format=%cd --date=format-local:%Y%m%d%H%M%S)
  if(tracked AND NUMBER)
    git(edited diff --name-only --relative HEAD)
    git(added ls-files --others --exclude-standard)
    set(files ${edited} ${added})
  else()
    set(NUMBER 0)
    file(GLOB modules RELATIVE "${SOURCE}" "${SOURCE}/*/CMakeLists.txt")
    list(TRANSFORM modules REPLACE "(.*)/CMakeLists.txt" "${SOURCE}/\\1/*")
    file(GLOB_RECURSE files RELATIVE "${SOURCE}" ${modules})
  endif()
  list(FILTER files INCLUDE REGEX "${sources}")
  foreach(file IN LISTS files)
    file(TIMESTAMP "${SOURCE}/${file}" changed "%Y%m%d%H%M%S" UTC)
    if(changed GREATER NUMBER)
      set(NUMBER ${changed})
    endif()
  endforeach()
endif()

string(LENGTH "${NUMBER}" digits)
if(NOT NUMBER MATCHES "^(0|[1-9][0-9]*)$" OR digits GREATER 18)
  message(FATAL_ERROR "WAVESWEEP_BUILD must be a number of up to 18 digits, not '${NUMBER}'")
endif()
file(CONFIGURE OUTPUT "${HEADER}" CONTENT "#define WS_BUILD_NUMBER \"${NUMBER}\"\n")
