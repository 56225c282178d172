ws_module(USES common/os/sync LIBRARIES m PkgConfig::sodium)
target_compile_definitions(ws_common PUBLIC WS_VERSION="${PROJECT_VERSION}")
string(TOLOWER "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}" platform)
string(REPLACE amd64 x86_64 platform ${platform})
set_source_files_properties(version.c PROPERTIES COMPILE_DEFINITIONS WS_PLATFORM="${platform}")

add_subdirectory(os)
add_subdirectory(simd)
