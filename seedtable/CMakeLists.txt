add_library(ws_seedtable STATIC stream.c table.c xoshiro.c)
ws_expose(ws_seedtable seedtable)
ws_add_kernels(ws_seedtable stream_kernels.c)
target_link_libraries(ws_seedtable PUBLIC ws_common)
