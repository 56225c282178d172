# The static libraries of one portable target, from the sources that ../fetch-sources has unpacked.
#
# The libraries' own build systems spend minutes on asking what the system has. The targets are known,
# so each file here states the answers, and compiles only the parts that the program can reach.
cmake_minimum_required(VERSION 3.18)
project(wavesweep_libraries LANGUAGES C CXX)

set(SOURCES "${WS_PORTABLE_DIR}/source")
set(HEADERS "${WS_PORTABLE_PREFIX}/include")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${WS_PORTABLE_PREFIX}/lib")
include_directories("${HEADERS}")
# No library is on the path of a frame, and -O1 compiles much sooner than -O2.
add_compile_options(-O1 -w -ffp-contract=off -fno-strict-aliasing -fstack-protector-strong
                    -fvisibility=hidden)
add_compile_definitions(NDEBUG _GNU_SOURCE)

# Sets `source` to the folder of a source package, and `version` to the version of its makers.
macro(use_package package)
  set(source "${SOURCES}/${package}")
  file(STRINGS "${source}/debian/changelog" version LIMIT_COUNT 1)
  string(REGEX REPLACE "^[^(]*\\(([0-9]+:)?([0-9]+(\\.[0-9]+)*).*" "\\2" version "${version}")
endmacro()

# Writes a file, but leaves its time alone if it already holds the text.
function(write_file_once path text)
  file(CONFIGURE OUTPUT "${path}" CONTENT "${text}" @ONLY)
endfunction()

# Makes a library of the current package, and the pkg-config file by which the program finds it.
#
#   DEFINES  what both the library and its users are compiled with
#   LINKS    the libraries that it needs
function(add_static_library name module)
  cmake_parse_arguments(ARG "" "" "SOURCES;DEFINES;LINKS" ${ARGN})
  add_library(${name} STATIC ${ARG_SOURCES})
  target_compile_definitions(${name} PUBLIC ${ARG_DEFINES})
  list(TRANSFORM ARG_DEFINES PREPEND " -D")
  list(TRANSFORM ARG_LINKS PREPEND " -l")
  string(CONCAT defines ${ARG_DEFINES} "")
  string(CONCAT links ${ARG_LINKS} "")
  write_file_once("${WS_PORTABLE_PREFIX}/lib/pkgconfig/${module}.pc" "Name: ${module}
Description: ${name}, built for the portable program
Version: ${version}
Cflags: -I\${pcfiledir}/../../include${defines}
Libs: -L\${pcfiledir}/.. -l${name}${links}
")
endfunction()

# Random123 is headers alone, which are the same for every target.
file(COPY /usr/include/Random123 DESTINATION "${HEADERS}")

set(libraries sodium zmq czmq msgpack jansson zlib cmocka)
if(NOT WIN32)
  list(PREPEND libraries sqlite nlopt)
endif()
foreach(library IN LISTS libraries)
  include(${library}.cmake)
endforeach()
