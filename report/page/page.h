// The report: one HTML page that needs no other file, with the plots, the table, and where the
// results came from.
#pragma once

#include "coordinator/store/results.h"
#include "report/plot/limits/request.h"

#include <stdio.h>

typedef struct ws_page ws_page_t;

// The error rates for which each curve's SNR is given.
typedef struct {
    double rates[8];
    size_t count;
} ws_targets_t;

typedef struct {
    const char *name; // of the database, for the heading
    ws_targets_t bers, fers;
    ws_limit_request_t limits;
    int refresh_s; // how often a browser is to reload the page; 0 for never
} ws_page_options_t;

// Creates a page, or returns NULL on failure. It reads all that it needs, so that the database can
// be closed before the plots are drawn.
ws_page_t *ws_page_new(ws_database_t *database, const ws_selection_t *selection,
                       const ws_page_options_t *options, ws_error_t *error);

// Destroys a page, which may be NULL.
void ws_page_destroy(ws_page_t *page);

// Returns the request for limits, with what has become of it.
const ws_limit_request_t *ws_page_limits(const ws_page_t *page);

// Draws the plots and writes the page. Fails if gnuplot does.
bool ws_page_write(const ws_page_t *page, FILE *to, ws_error_t *error);
