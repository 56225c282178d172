// The Windows service of a desk. Its process is the command's copy of the program, which only an
// administrator can change. That runs the worker's copy as its child, which may update itself.
#pragma once

#include "common/os/setup/autostart.h"

// Creates the service unless it is there, and lets it write in the worker's folder.
bool ws_desk_service_install(const ws_places_t *places, ws_error_t *error);

// Lets the service read the desk's key, and starts it.
bool ws_desk_service_start(const ws_places_t *places, ws_error_t *error);

// Stops the service if it runs, and waits until it has.
void ws_desk_service_stop(void);

// Deletes the service, if it is there.
bool ws_desk_service_remove(ws_error_t *error);
