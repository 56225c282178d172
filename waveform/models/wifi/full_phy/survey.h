// The survey, which the key `survey_db` turns on: histograms of the full PHY's packets and packet
// errors over their effective SINR, one for each of many candidate values of beta. `wavesweep
// calibrate` fits EESM and RBIR to them. Unlike a list of each packet's SINRs, they can be summed
// over blocks.
#pragma once

#include "waveform/models/wifi/mimo/sinr_matrix.h"
#include "waveform/models/wifi/ppdu/packet.h"
#include "waveform/models/wifi/tally.h"

enum {
    WS_EESM_BETAS = 29, // EESM's candidates come before RBIR's
    WS_RBIR_BETAS = 13, // with alpha = beta; another alpha only shifts the effective SINR
    WS_SURVEY_BETAS = WS_EESM_BETAS + WS_RBIR_BETAS,
    WS_SURVEY_BINS = 96, // the outer ones also count what lies beyond them
    WS_SURVEY_ROWS = WS_SURVEY_BETAS * WS_SURVEY_BINS,
};

// The cells of a row of the tally. A row is one bin of one candidate's histogram.
enum { WS_SURVEY_PACKETS, WS_SURVEY_ERRORS, WS_SURVEY_ROW_CELLS };

typedef struct {
    ws_modulation_t modulation;
    double centre_db; // of the histograms: the value of `survey_db`
} ws_survey_t;

// Returns a candidate's beta. Those of EESM rise in equal ratios, and so do those of RBIR.
double ws_survey_beta(const ws_survey_t *survey, size_t candidate);

// Returns the effective SINR at the centre of a bin.
double ws_survey_bin_db(const ws_survey_t *survey, size_t bin);

// The bin of each packet of a batch, for each candidate. It is kept until the batch is decoded.
typedef struct {
    uint8_t bins[WS_BATCH][WS_SURVEY_BETAS];
} ws_survey_bins_t;

// Computes each packet's effective SINR with each candidate beta, and notes its bin.
void ws_survey_find_bins(const ws_survey_t *survey, const ws_sinr_matrix_t *matrix,
                         ws_survey_bins_t *batch);

// Adds one decoded packet of the batch to every candidate's histogram in the tally.
void ws_survey_count(const ws_survey_bins_t *batch, size_t frame, bool is_lost, ws_cell_t *tally);

// Returns the index in the tally at which the row of this candidate and bin starts.
static inline size_t ws_survey_cell(size_t candidate, size_t bin) {
    return WS_WIFI_SURVEY + (candidate * WS_SURVEY_BINS + bin) * WS_SURVEY_ROW_CELLS;
}
