# For the tests that run on a target. No program that is shipped holds it.
use_package(cmocka)
file(COPY "${source}/include/cmocka.h" DESTINATION "${HEADERS}")

add_static_library(cmocka cmocka SOURCES "${source}/src/cmocka.c" DEFINES CMOCKA_STATIC)
target_include_directories(cmocka PRIVATE "${source}/include")
target_compile_definitions(cmocka PRIVATE HAVE_MALLOC_H HAVE_INTTYPES_H HAVE_SIGNAL_H HAVE_STRINGS_H
  HAVE_SNPRINTF HAVE_VSNPRINTF HAVE_GCC_THREAD_LOCAL_STORAGE HAVE_STRUCT_TIMESPEC)
