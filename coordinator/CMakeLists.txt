add_library(ws_coordinator STATIC database.c figures.c fold.c job.c queue.c record.c results.c
                                  server.c stop_rule.c sweep.c)
ws_expose(ws_coordinator coordinator)
target_link_libraries(ws_coordinator PUBLIC ws_model ws_wire PkgConfig::sqlite)
