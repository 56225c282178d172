use_package(jansson)
file(COPY "${source}/src/jansson.h" DESTINATION "${HEADERS}")
set(json_inline inline)
foreach(feature long_long localeconv atomic_builtins sync_builtins)
  set(json_have_${feature} 1)
endforeach()
configure_file("${source}/src/jansson_config.h.in" "${HEADERS}/jansson_config.h" @ONLY)

write_file_once(jansson/jansson_private_config.h "")

file(GLOB files "${source}/src/*.c")
add_static_library(jansson jansson SOURCES ${files})
target_include_directories(jansson PRIVATE "${PROJECT_BINARY_DIR}/jansson")
target_compile_definitions(jansson PRIVATE HAVE_STDINT_H HAVE_UNISTD_H HAVE_FCNTL_H HAVE_SYS_TYPES_H
  HAVE_SYS_STAT_H HAVE_ATOMIC_BUILTINS USE_URANDOM USE_WINDOWS_CRYPTOAPI)
