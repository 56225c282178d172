use_package(libsodium)
set(VERSION ${version})
file(STRINGS "${source}/configure.ac" settings REGEX "^SODIUM_LIBRARY_VERSION_M[A-Z]+=[0-9]+$")
foreach(setting IN LISTS settings)
  string(REPLACE "=" ";" name_and_value ${setting})
  set(${name_and_value})
endforeach()
set(source "${source}/src/libsodium")
file(COPY "${source}/include/" DESTINATION "${HEADERS}" FILES_MATCHING PATTERN *.h)
configure_file("${source}/include/sodium/version.h.in" "${HEADERS}/sodium/version.h")

# Without word of the processor's extensions, libsodium takes its plain C.
file(GLOB_RECURSE files "${source}/*.c")
list(FILTER files EXCLUDE REGEX "[-_/](avx[0-9a-z]*|s+e[0-9]+|xmm6[a-z]*|sandy2x)[-_./][^/]*$")
add_static_library(sodium libsodium SOURCES ${files} DEFINES SODIUM_STATIC)
target_include_directories(sodium PRIVATE "${HEADERS}/sodium")
target_compile_options(sodium PRIVATE -fno-strict-overflow)
target_compile_definitions(sodium PRIVATE CONFIGURED=1 NATIVE_LITTLE_ENDIAN HAVE_TI_MODE
                                          HAVE_INLINE_ASM HAVE_ATOMIC_OPS HAVE_C_VARARRAYS)
if(NOT WIN32)
  target_compile_definitions(sodium PRIVATE HAVE_PTHREAD HAVE_WEAK_SYMBOLS HAVE_SYS_MMAN_H HAVE_MMAP
    HAVE_MLOCK HAVE_MADVISE HAVE_MPROTECT HAVE_POSIX_MEMALIGN HAVE_SYS_RANDOM_H HAVE_GETRANDOM
    HAVE_GETPID HAVE_NANOSLEEP HAVE_EXPLICIT_BZERO)
endif()
