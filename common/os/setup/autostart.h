// Having the system start a desk's worker: as a systemd unit, from Windows' Run key, or as a
// service. It runs `worker --settings FILE --state FOLDER` with the desk's places.
#pragma once

#include "common/os/setup/places.h"

#include <stdio.h>

// The name of the unit, the service and the entry of the Run key.
#define WS_AUTOSTART_NAME "wavesweep-desk"

// Sets the worker up to start by itself, and tells `report` when it will. The desk's key and the
// programs must be in their places. It does not start the worker.
bool ws_autostart_install(const ws_places_t *places, FILE *report, ws_error_t *error);

// Starts the worker now, in the way that was installed. It outlives this process.
bool ws_autostart_start(const ws_places_t *places, ws_error_t *error);

// Has the service manager stop the worker, where one has started it.
void ws_autostart_stop(const ws_places_t *places);

// Undoes as much of ws_autostart_install as was done.
bool ws_autostart_remove(const ws_places_t *places, ws_error_t *error);

// Runs as the process of a Windows service, and keeps the worker as its child until the service is
// stopped. It fails on other systems, whose services start the worker directly.
bool ws_autostart_run_service(const ws_places_t *places, ws_error_t *error);
