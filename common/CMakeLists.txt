ws_module(USES common/os/sync LIBRARIES m PkgConfig::sodium PkgConfig::sleef)
target_compile_definitions(ws_common PUBLIC WS_VERSION="${PROJECT_VERSION}")

add_subdirectory(os)
add_subdirectory(simd)
