# For Windows 10 and later on x86-64. Its tests run under Wine.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
include("${CMAKE_CURRENT_LIST_DIR}/toolchain.cmake")
set(CMAKE_RC_COMPILER "${WS_PORTABLE_PREFIX}/bin/rc")
set(CMAKE_CROSSCOMPILING_EMULATOR wine)
