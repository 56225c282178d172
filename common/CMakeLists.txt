ws_module(USES common/os/sync LIBRARIES m PkgConfig::sodium)
target_compile_definitions(ws_common PUBLIC WS_VERSION="${PROJECT_VERSION}")
set_source_files_properties(stamp.c PROPERTIES COMPILE_DEFINITIONS "${WS_STAMP_DEFINITIONS}")

add_subdirectory(os)
add_subdirectory(simd)
