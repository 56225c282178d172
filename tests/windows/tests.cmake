# The tests of the Windows build, which run under Wine. The target windows_tests builds them, and
# they have the label `kernels` or `windows`. The latter lie in folders named windows, or test what
# leans on the C library. The others need Linux, and are not built.
set_property(DIRECTORY PROPERTY EXCLUDE_FROM_ALL ON)
file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" common/*_test.c)
list(FILTER names INCLUDE REGEX "/windows/")
list(TRANSFORM names REPLACE "_test\\.c$" "")

add_executable(desk_owner windows/desk_owner.c)
add_custom_target(windows_tests)
add_dependencies(windows_tests kernel_tests desk_owner)
foreach(name IN LISTS names ITEMS common/number_text common/os/encoding common/params common/text)
  string(MAKE_C_IDENTIFIER ${name}_test program)
  add_dependencies(windows_tests ${program})
  set_property(TEST ${name} APPEND PROPERTY LABELS windows)
endforeach()

ws_expose(common_os_desktop_windows_signs_test PRIVATE common/os/desktop/windows/sessions.c
          common/os/windows/activity.c)
