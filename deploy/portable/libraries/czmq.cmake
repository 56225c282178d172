use_package(czmq)
file(COPY "${source}/include/" DESTINATION "${HEADERS}" FILES_MATCHING PATTERN *.h)

# The package comes with the answers of its makers' machine.
file(REMOVE "${source}/src/platform.h")
if(WIN32)
  write_file_once(czmq/platform.h "")
  set(links rpcrt4 ws2_32 iphlpapi)
else()
  write_file_once(czmq/platform.h "#define HAVE_NET_IF_H\n#define HAVE_GETIFADDRS\n")
  set(links)
endif()

set(files actor armour cert chunk clock config digest dir dir_patch file frame gossip_msg hash hashx
          iflist list listx loop msg poller rex sock str sys uuid)
list(TRANSFORM files REPLACE ".+" "${source}/src/z\\0.c")
add_static_library(czmq libczmq SOURCES ${files} DEFINES CZMQ_STATIC ZMQ_STATIC LINKS zmq ${links})
target_include_directories(czmq PRIVATE "${PROJECT_BINARY_DIR}/czmq")
