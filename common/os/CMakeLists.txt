# The headers here name nothing of any one operating system. linux/ implements them.
ws_module(USES common)

add_subdirectory(sync)
