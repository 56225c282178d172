# How the sources are compiled for Windows; docs/windows.md says what that program is.

if(NOT CMAKE_C_COMPILER_ID STREQUAL "Clang")
  # gcc keeps 32-byte vectors on a stack that it aligns to only 16 bytes there (its bug 54412).
  message(FATAL_ERROR "The Windows program needs clang; deploy/bootstrap portable builds it")
endif()

add_compile_definitions(WIN32_LEAN_AND_MEAN _USE_MATH_DEFINES)
# The text of a number is part of a point's identity, and how Windows' own printf rounds depends on
# its release. mingw-w64's printf and strtod are exact, and are linked into the program.
add_compile_definitions(__USE_MINGW_ANSI_STDIO=1)
add_compile_options("SHELL:-include \"${PROJECT_SOURCE_DIR}/common/os/libc/windows/prelude.h\"")
# Each thread gets the 8 MB of stack that it has on Linux.
add_link_options("LINKER:--stack,8388608")
