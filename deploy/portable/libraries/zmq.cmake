use_package(zeromq3)
file(COPY "${source}/include/" DESTINATION "${HEADERS}")

set(features ZMQ_HAVE_CURVE ZMQ_USE_LIBSODIUM ZMQ_HAVE_NOEXCEPT ZMQ_USE_CV_IMPL_STL11 HAVE_STRNLEN)
if(WIN32)
  list(APPEND features ZMQ_HAVE_WINDOWS ZMQ_IOTHREAD_POLLER_USE_SELECT ZMQ_POLL_BASED_ON_SELECT)
  set(links ws2_32 iphlpapi advapi32)
else()
  list(APPEND features ZMQ_IOTHREAD_POLLER_USE_EPOLL ZMQ_IOTHREAD_POLLER_USE_EPOLL_CLOEXEC
       ZMQ_POLL_BASED_ON_POLL HAVE_FORK HAVE_CLOCK_GETTIME HAVE_MKDTEMP HAVE_ACCEPT4
       HAVE_IF_NAMETOINDEX ZMQ_HAVE_UIO ZMQ_HAVE_EVENTFD ZMQ_HAVE_EVENTFD_CLOEXEC ZMQ_HAVE_IFADDRS
       ZMQ_HAVE_IPC ZMQ_HAVE_STRUCT_SOCKADDR_UN ZMQ_HAVE_SO_PEERCRED ZMQ_HAVE_O_CLOEXEC
       ZMQ_HAVE_SOCK_CLOEXEC ZMQ_HAVE_SO_KEEPALIVE ZMQ_HAVE_TCP_KEEPCNT ZMQ_HAVE_TCP_KEEPIDLE
       ZMQ_HAVE_TCP_KEEPINTVL ZMQ_HAVE_PTHREAD_SETNAME_2)
  set(links pthread)
endif()
foreach(feature IN LISTS features)
  set(${feature} ON)
endforeach()
set(ZMQ_CACHELINE_SIZE 64)
configure_file("${source}/builds/cmake/platform.hpp.in" zmq/platform.hpp)

file(GLOB files "${source}/src/*.cpp")
list(FILTER files EXCLUDE REGEX "/(wss?_|gssapi_|pgm_|norm_|vmci|tipc_)[^/]*$")
add_static_library(zmq libzmq SOURCES ${files} DEFINES ZMQ_STATIC LINKS sodium ${links})
target_include_directories(zmq PRIVATE "${PROJECT_BINARY_DIR}/zmq")
target_link_libraries(zmq PRIVATE sodium)
target_compile_definitions(zmq PRIVATE $<$<BOOL:${WIN32}>:FD_SETSIZE=1024>)
# Most of the time for a file goes to the C++ headers.
set_target_properties(zmq PROPERTIES CXX_STANDARD 11 UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 64)
