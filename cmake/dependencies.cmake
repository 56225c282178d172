find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# Makes the target PkgConfig::NAME from the first of the modules that is installed.
function(ws_require name)
  pkg_search_module(${name} IMPORTED_TARGET GLOBAL ${ARGN})
  if(NOT ${name}_FOUND)
    message(FATAL_ERROR "${name} is missing; deploy/bootstrap build installs what is needed")
  endif()
endfunction()

ws_require(sodium libsodium)
ws_require(sleef sleef)
if(NOT WAVESWEEP_MODELS_ONLY)
  ws_require(zmq libzmq)
  ws_require(czmq libczmq)
  ws_require(msgpack msgpack-c msgpack)
  ws_require(sqlite sqlite3>=3.35)
endif()
