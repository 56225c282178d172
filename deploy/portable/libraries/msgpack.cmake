use_package(msgpack-c)
file(COPY "${source}/include/" DESTINATION "${HEADERS}")
set(MSGPACK_ENDIAN_BIG_BYTE 0)
set(MSGPACK_ENDIAN_LITTLE_BYTE 1)
foreach(header sysdep.h pack_template.h)
  if(EXISTS "${source}/cmake/${header}.in") # from version 4 on
    configure_file("${source}/cmake/${header}.in" "${HEADERS}/msgpack/${header}" @ONLY)
  endif()
endforeach()

file(GLOB files "${source}/src/*.c")
add_static_library(msgpackc msgpack-c SOURCES ${files})
target_include_directories(msgpackc PRIVATE "${HEADERS}/msgpack")
