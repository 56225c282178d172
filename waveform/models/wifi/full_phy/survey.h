// What the fits of EESM and RBIR need from the full PHY, in a form that can be summed over blocks:
// for each of many candidate betas, the packets and their errors by effective SINR.
#pragma once

#include "waveform/models/wifi/mimo/sinr_matrix.h"
#include "waveform/models/wifi/ppdu/packet.h"
#include "waveform/models/wifi/tally.h"

enum {
    WS_EESM_BETAS = 29, // they come first
    WS_RBIR_BETAS = 13, // with alpha = beta; another alpha only shifts the effective SINR
    WS_SURVEY_BETAS = WS_EESM_BETAS + WS_RBIR_BETAS,
    WS_SURVEY_BINS = 96, // the outer ones also count what lies beyond them
    WS_SURVEY_ROWS = WS_SURVEY_BETAS * WS_SURVEY_BINS,
};

// A row of the tally, which is a bin of a candidate.
enum { WS_SURVEY_PACKETS, WS_SURVEY_ERRORS, WS_SURVEY_ROW_CELLS };

typedef struct {
    ws_modulation_t modulation;
    double centre_db;
} ws_survey_t;

// Those of one mapping rise in equal ratios.
double ws_survey_beta(const ws_survey_t *survey, size_t candidate);
double ws_survey_bin_db(const ws_survey_t *survey, size_t bin);

// A batch's packets between their reception and their verdict.
typedef struct {
    uint8_t bins[WS_BATCH][WS_SURVEY_BETAS];
} ws_survey_bins_t;

void ws_survey_find_bins(const ws_survey_t *survey, const ws_sinr_matrix_t *matrix,
                         ws_survey_bins_t *batch);
void ws_survey_count(const ws_survey_bins_t *batch, size_t frame, bool is_lost, ws_cell_t *tally);

static inline size_t ws_survey_cell(size_t candidate, size_t bin) {
    return WS_WIFI_SURVEY + (candidate * WS_SURVEY_BINS + bin) * WS_SURVEY_ROW_CELLS;
}
