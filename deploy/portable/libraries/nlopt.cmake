use_package(nlopt)
file(COPY "${source}/src/api/nlopt.h" DESTINATION "${HEADERS}")

string(REPLACE "." ";" parts ${version})
list(POP_FRONT parts NLOPT_MAJOR_VERSION NLOPT_MINOR_VERSION NLOPT_BUGFIX_VERSION)
foreach(feature COPYSIGN FPCLASSIFY GETPID GETTIMEOFDAY ISINF ISNAN STDINT_H SYS_TIME_H TIME UINT32_T
                UNISTD_H)
  set(HAVE_${feature} ON)
endforeach()
set(TIME_WITH_SYS_TIME ON)
set(SIZEOF_UNSIGNED_INT 4)
set(SIZEOF_UNSIGNED_LONG __SIZEOF_LONG__)
set(THREADLOCAL __thread)
configure_file("${source}/nlopt_config.h.in" nlopt/nlopt_config.h)

# Luksan's methods are under the LGPL, which would bind whoever passes the program on. `calibrate`
# does not use them, so they are left out, and NLopt refuses a request for one.
write_file_once(nlopt/luksan.h "#define luksan_plis(...) NLOPT_INVALID_ARGS
#define luksan_plip(...) NLOPT_INVALID_ARGS
#define luksan_pnet(...) NLOPT_INVALID_ARGS
")
file(GLOB folders "${source}/src/algs/*")
list(FILTER folders EXCLUDE REGEX "/(luksan|stogo|ags)$")
list(APPEND folders "${source}/src/api" "${source}/src/util")
list(TRANSFORM folders APPEND /*.c OUTPUT_VARIABLE patterns)
file(GLOB files ${patterns})
list(FILTER files EXCLUDE REGEX "/([^/]*(test|tst)[^/]*|DIRparallel|f77api|nlopt-getopt)\\.c$")
add_static_library(nlopt nlopt SOURCES ${files} LINKS m)
target_include_directories(nlopt PRIVATE "${PROJECT_BINARY_DIR}/nlopt" ${folders})
# A fit spends its time in our own function.
target_compile_options(nlopt PRIVATE -O0)
