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

enum { WS_NR_FEEDBACK_SLOTS = 4 };

typedef struct {
    const ws_nr_config_t *config;
    double thresholds_db[WS_NR_MAX_MCS + 1];
    size_t bits[WS_MAX_LAYERS][WS_NR_MAX_MCS + 1]; // of a full slot
    double reported_db[WS_MAX_LAYERS][WS_1024QAM + 1];
    size_t most_bits;
    double offset_db;
    size_t slots;                               // with data, since the block's start
    double late_steps_db[WS_NR_FEEDBACK_SLOTS]; // that feedback on its way will make
} ws_nr_adaptation_t;

// Sets up the tables. The configuration must outlive them.
void ws_nr_adaptation_init(ws_nr_adaptation_t *adaptation, const ws_nr_config_t *config);

// Takes the SINRs that a report predicts for so many layers.
void ws_nr_adaptation_report(ws_nr_adaptation_t *adaptation, size_t layers, const float *sinrs,
                             size_t count);

// Starts the outer loop afresh, for a new block.
void ws_nr_adaptation_start(ws_nr_adaptation_t *adaptation);

// Moves on to the next slot with data.
void ws_nr_adaptation_advance(ws_nr_adaptation_t *adaptation);

// Takes the outcome of a first transmission in this slot. It acts WS_NR_FEEDBACK_SLOTS later.
void ws_nr_adaptation_feed_back(ws_nr_adaptation_t *adaptation, ws_nr_choice_t choice,
                                bool is_acknowledged);

// Returns the choice with the largest block that is expected to arrive, or else the lowest.
ws_nr_choice_t ws_nr_adaptation_choose(const ws_nr_adaptation_t *adaptation);
