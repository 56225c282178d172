add_library(ws_worker STATIC client.c pool.c task.c)
ws_expose(ws_worker worker)
target_link_libraries(ws_worker PUBLIC ws_model ws_wire)
