// Gathers the rows of a list of sites while it is read, from CSV or from JSON.
#pragma once

#include "waveform/models/cell/deployment/sites/fields.h"

typedef struct ws_site_list ws_site_list_t;

// Creates an empty list.
ws_site_list_t *ws_site_list_new(void);

// Frees a list.
void ws_site_list_destroy(ws_site_list_t *list);

// Takes up to WS_CSV_MAX_FIELDS headings and chooses the columns. Unless `position_kind` is
// WS_POSITION_UNKNOWN, each row will bring its position apart from its texts.
bool ws_site_list_begin(ws_site_list_t *list, char *const *headings, size_t count,
                        ws_position_kind_t position_kind, ws_error_t *error);

// Returns whether the column at index `field` is ignored.
bool ws_site_list_ignores(const ws_site_list_t *list, size_t field);

// Adds a row with one text for each heading. `position` is NULL if the texts give it.
bool ws_site_list_add(ws_site_list_t *list, char *const *texts, const ws_xy_t *position,
                      ws_error_t *error);

// Checks the whole list, tells the user how it was read, and returns the sites, which the caller
// then owns. Returns NULL on failure.
ws_sites_file_t *ws_site_list_finish(ws_site_list_t *list, ws_error_t *error);
