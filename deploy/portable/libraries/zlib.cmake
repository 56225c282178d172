use_package(zlib)
file(COPY "${source}/zlib.h" "${source}/zconf.h" DESTINATION "${HEADERS}")

file(GLOB files "${source}/*.c")
list(FILTER files EXCLUDE REGEX "/gz[^/]*$")
add_static_library(z zlib SOURCES ${files})
