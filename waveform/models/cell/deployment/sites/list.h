// A list of sites while it is read, whatever the form of its file.
#pragma once

#include "waveform/models/cell/deployment/sites/fields.h"

typedef struct ws_site_list ws_site_list_t;

ws_site_list_t *ws_site_list_new(void);
void ws_site_list_destroy(ws_site_list_t *list);

// Takes up to WS_CSV_MAX_FIELDS headings. If `position_kind` is known, each row comes with its
// place.
bool ws_site_list_begin(ws_site_list_t *list, char *const *headings, size_t count,
                        ws_position_kind_t position_kind, ws_error_t *error);

// Whether no value is read from under this heading.
bool ws_site_list_ignores(const ws_site_list_t *list, size_t field);

// Takes a row with one text for each heading. `position` is NULL if the texts have it.
bool ws_site_list_add(ws_site_list_t *list, char *const *texts, const ws_xy_t *position,
                      ws_error_t *error);

// Hands over the sites, and tells the file's author how they were read. Returns NULL on failure.
ws_sites_file_t *ws_site_list_finish(ws_site_list_t *list, ws_error_t *error);
