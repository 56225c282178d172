# A module is a folder with a CMakeLists.txt, and the target ws_FOLDER, with `_` for each `/`. It sees
# its own headers and those of the modules that it uses. The root is on no include path, so any
# other include fails to build.

file(REMOVE_RECURSE "${PROJECT_BINARY_DIR}/include")

if(WIN32)
  set(WS_OTHER_SYSTEM linux)
else()
  set(WS_OTHER_SYSTEM windows)
endif()

# Lets a target, and those that link it, include these files or folders by their path from the root.
function(ws_expose target scope)
  set(root "${PROJECT_BINARY_DIR}/include/${target}")
  foreach(path IN LISTS ARGN)
    get_filename_component(parent "${root}/${path}" DIRECTORY)
    file(MAKE_DIRECTORY "${parent}")
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${path}" "${root}/${path}" SYMBOLIC)
  endforeach()
  target_include_directories(${target} ${scope} "${root}")
endfunction()

# Makes the module of the current folder. It takes every file there and in subfolders that are not
# modules themselves, so a new file needs no line. A source named *_kernels.c is compiled once for
# each instruction set. A subfolder named linux or windows counts only on that system.
#
#   USES            modules whose headers its own headers include
#   PRIVATELY_USES  modules that only its sources include, and that its users do not get to see
#   LIBRARIES       libraries from outside the project
#   ONLY, WITHOUT   regular expressions for the files to take, and for those to leave out
function(ws_module)
  cmake_parse_arguments(ARG "" "ONLY" "USES;PRIVATELY_USES;LIBRARIES;WITHOUT" ${ARGN})
  file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}")
  string(MAKE_C_IDENTIFIER "ws_${folder}" target)
  foreach(uses ARG_USES ARG_PRIVATELY_USES)
    list(TRANSFORM ${uses} REPLACE "/" "_")
    list(TRANSFORM ${uses} PREPEND ws_)
  endforeach()

  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.c *.h)
  file(GLOB inner_modules RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */CMakeLists.txt)
  foreach(inner IN LISTS inner_modules)
    get_filename_component(inner ${inner} DIRECTORY)
    list(FILTER files EXCLUDE REGEX "^${inner}/")
  endforeach()
  list(FILTER files EXCLUDE REGEX "(^|/)${WS_OTHER_SYSTEM}/")
  if(ARG_ONLY)
    list(FILTER files INCLUDE REGEX "^${ARG_ONLY}$")
  endif()
  foreach(pattern IN LISTS ARG_WITHOUT)
    list(FILTER files EXCLUDE REGEX "^${pattern}$")
  endforeach()
  foreach(file IN LISTS files)
    if(file MATCHES "\\.h$")
      list(APPEND headers ${folder}/${file})
    elseif(file MATCHES "_kernels\\.c$")
      list(APPEND kernels ${file})
    elseif(NOT file STREQUAL "main.c")
      list(APPEND sources ${file})
    endif()
  endforeach()

  if(NOT sources)
    add_library(${target} INTERFACE)
    ws_expose(${target} INTERFACE ${headers})
    target_link_libraries(${target} INTERFACE ${ARG_USES} ${ARG_LIBRARIES})
  else()
    add_library(${target} STATIC ${sources})
    ws_expose(${target} PUBLIC ${headers})
    target_link_libraries(${target} PUBLIC ${ARG_USES} ${ARG_LIBRARIES} PRIVATE ${ARG_PRIVATELY_USES})
  endif()
  if(kernels)
    ws_add_kernels(${target} ${kernels})
  endif()
  set_property(GLOBAL APPEND PROPERTY WS_MODULES ${target})
endfunction()
