# What a C plug-in is built against: the headers that waveform/plugin.h brings in, a pkg-config file,
# and a program that offers it their functions. A plug-in links no library, so it runs on any worker.
include(GNUInstallDirs)

function(ws_collect_headers header list)
  if(NOT header IN_LIST ${list})
    list(APPEND ${list} ${header})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(STRINGS "${PROJECT_SOURCE_DIR}/${header}" lines REGEX "^#include \"")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^#include \"([^\"]+)\".*" "\\1" included "${line}")
      ws_collect_headers(${included} ${list})
    endforeach()
  endif()
  set(${list} ${${list}} PARENT_SCOPE)
endfunction()

ws_collect_headers(waveform/plugin.h WS_PLUGIN_HEADERS)
foreach(header IN LISTS WS_PLUGIN_HEADERS)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES ${header} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wavesweep/${folder}")
endforeach()

# A program that links ws_exports exports exactly the functions and data that those headers declare.
# The list tells the linker what to export. The source refers to each symbol, so that the linker
# also takes those that the program itself does not use, and fails if one is defined nowhere.
set(exports "${PROJECT_BINARY_DIR}/exports")
list(TRANSFORM WS_PLUGIN_HEADERS PREPEND "${PROJECT_SOURCE_DIR}/" OUTPUT_VARIABLE header_paths)
add_custom_command(
  OUTPUT "${exports}.c" "${exports}.list" "${exports}.ld"
  COMMAND ${CMAKE_C_COMPILER} -E -P -w -I "${PROJECT_SOURCE_DIR}"
          "${PROJECT_SOURCE_DIR}/waveform/plugin.h" -o "${exports}.i"
  COMMAND ${CMAKE_COMMAND} "-DEXPORTS=${exports}" -P "${CMAKE_CURRENT_LIST_DIR}/list_exports.cmake"
  DEPENDS ${header_paths} "${CMAKE_CURRENT_LIST_DIR}/list_exports.cmake"
  COMMENT "Listing what the public headers declare"
  VERBATIM)
add_library(ws_exports OBJECT "${exports}.c")
target_link_libraries(ws_exports PUBLIC ws_waveform_plugin ws_waveform_runtime)
if(WAVESWEEP_PORTABLE) # zig takes no dynamic list, so a linker script hides all the rest
  target_link_options(ws_exports INTERFACE -rdynamic "-Wl,-T,${exports}.ld")
else()
  target_link_options(ws_exports INTERFACE "LINKER:--dynamic-list=${exports}.list")
endif()

# The installed file finds the headers relative to itself, so that any prefix works. The one in the
# build folder serves a checkout.
file(RELATIVE_PATH to_headers "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig"
     "${CMAKE_INSTALL_FULL_INCLUDEDIR}/wavesweep")
set(WS_HEADER_FOLDER "\${pcfiledir}/${to_headers}")
configure_file(cmake/wavesweep.pc.in installed/wavesweep.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/installed/wavesweep.pc"
        DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
set(WS_HEADER_FOLDER "${PROJECT_SOURCE_DIR}")
configure_file(cmake/wavesweep.pc.in wavesweep.pc @ONLY)
