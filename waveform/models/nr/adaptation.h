// The choice of the MCS and the layers for a new transport block. A report has the effective SINR
// of each number of layers and each modulation. An outer loop shifts those, so that the share of
// first transmissions that fail meets its target.
#pragma once

#include "waveform/models/nr/config.h"

// The slots at the start of a block in which the outer loop settles. They count in no result.
enum { WS_NR_WARM_UP_SLOTS = 120 };

typedef struct {
    size_t mcs, layers;
} ws_nr_choice_t;

typedef struct {
    const ws_nr_config_t *config;
    double thresholds_db[WS_NR_MAX_MCS + 1];
    size_t bits[WS_MAX_LAYERS][WS_NR_MAX_MCS + 1]; // of a full slot
    double reported_db[WS_MAX_LAYERS][WS_1024QAM + 1];
    double offset_db; // a block starts with 0
} ws_nr_adaptation_t;

// Sets up the tables. The configuration must outlive them.
void ws_nr_adaptation_init(ws_nr_adaptation_t *adaptation, const ws_nr_config_t *config);

// Takes the SINRs that a report predicts for so many layers.
void ws_nr_adaptation_report(ws_nr_adaptation_t *adaptation, size_t layers, const float *sinrs,
                             size_t count);

// Takes the outcome of a first transmission.
void ws_nr_adaptation_feed_back(ws_nr_adaptation_t *adaptation, bool is_acknowledged);

// Returns the choice with the largest block that is expected to arrive, or else the lowest.
ws_nr_choice_t ws_nr_adaptation_choose(const ws_nr_adaptation_t *adaptation);
