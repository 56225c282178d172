// Adds measured or published points from a CSV file to a chart.
#pragma once

#include "report/plot/chart.h"
#include "report/plot/overlay/request.h"

// Reads the request's file into overlays of the chart, whose axes must still have their default
// labels. An error names the file, and the line where there is one.
bool ws_chart_add_overlay(ws_chart_t *chart, const ws_overlay_request_t *request,
                          ws_error_t *error);
