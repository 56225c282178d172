// Sites as the points of a GeoJSON file (RFC 7946), or as a JSON array of objects.
#pragma once

#include "waveform/models/cell/deployment/sites/list.h"

// Adds each point to the list as a row, with its properties for columns.
bool ws_site_json_read(const char *text, ws_site_list_t *list, ws_error_t *error);
