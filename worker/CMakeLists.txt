add_library(ws_worker STATIC admission.c client.c idle_policy.c idle_probes.c idle_watch.c logind.c pause.c pool.c
                             restart.c task.c)
ws_expose(ws_worker worker)
target_link_libraries(ws_worker PUBLIC ws_model ws_wire PkgConfig::systemd)
