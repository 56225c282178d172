// The columns of the export and of the time series, which are computed from the tally.
#pragma once

#include "waveform/models/cell/results/vran_figures.h"

enum {
    WS_CQI_FIGURES = 2,
    WS_CELL_FIGURES = 17 + WS_VRAN_FIGURES + WS_CQI_FIGURES,
    WS_CELL_SERIES_COLUMNS = 8 + WS_VRAN_SERIES_COLUMNS
};

// The names of the columns.
extern const char *const ws_cell_figures[WS_CELL_FIGURES];
extern const char *const ws_cell_series_columns[WS_CELL_SERIES_COLUMNS];

// Computes the values of ws_cell_figures from a tally. It is the model's `report`.
void ws_cell_report(const ws_params_t *params, const ws_cell_t *tally, double *figures);

// Computes the values of ws_cell_series_columns from the cells of one row, summed over `replicas`.
// It is the model's `report_series`.
void ws_cell_report_series(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                           uint64_t replicas, double *columns);
