# What the portable targets share. deploy/portable/build makes the tools and the libraries, under
# WS_PORTABLE_DIR. Set that to build against those of another checkout.
get_filename_component(default "${CMAKE_CURRENT_LIST_DIR}/../../build/portable" ABSOLUTE)
set(WS_PORTABLE_DIR "${default}" CACHE PATH "Where deploy/portable/build has put the libraries")
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES WS_PORTABLE_DIR)

set(WAVESWEEP_PORTABLE ON)
string(TOLOWER "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}" WS_PORTABLE_TARGET)
set(WS_PORTABLE_PREFIX "${WS_PORTABLE_DIR}/${WS_PORTABLE_TARGET}")
set(CMAKE_C_COMPILER "${WS_PORTABLE_PREFIX}/bin/cc")
set(CMAKE_CXX_COMPILER "${WS_PORTABLE_PREFIX}/bin/c++")
set(CMAKE_AR "${WS_PORTABLE_PREFIX}/bin/ar" CACHE FILEPATH "The archiver")
set(CMAKE_RANLIB "${WS_PORTABLE_PREFIX}/bin/ranlib" CACHE FILEPATH "The indexer of archives")

set(CMAKE_C_STANDARD_INCLUDE_DIRECTORIES "${WS_PORTABLE_PREFIX}/include")
set(CMAKE_FIND_ROOT_PATH "${WS_PORTABLE_PREFIX}")
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(ENV{PKG_CONFIG_LIBDIR} "${WS_PORTABLE_PREFIX}/lib/pkgconfig")
unset(ENV{PKG_CONFIG_PATH})
