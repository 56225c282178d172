// The texts of the systemd units and of the desktop's autostart entry that start a desk's worker.
#pragma once

#include "common/os/setup/autostart.h"

// The system service runs as this user, in this slice.
#define WS_SERVICE_USER WS_AUTOSTART_NAME
#define WS_SERVICE_SLICE "wavesweep_desk.slice"

// Prints the worker's unit, for the user's manager or the system's.
void ws_print_unit(FILE *to, const ws_places_t *places);

// Prints the unit of the system service's slice.
void ws_print_slice(FILE *to, const ws_places_t *places);

// Prints the entry with which a desktop starts the worker at each login.
void ws_print_desktop_entry(FILE *to, const ws_places_t *places);
