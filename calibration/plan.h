// What a sweep asks to have calibrated: its set-ups, and in each the cases of interference.
#pragma once

#include "sweep/input/input.h"
#include "waveform/models/wifi/abstraction/calibration.h"

enum { WS_MAX_CASE_SNRS = 100, WS_MAX_SETUP_CASES = 32 };

// One curve over the SNR.
typedef struct {
    size_t interferers;
    bool follows_snr; // the level is sir_db, not inr_db
    double level_db;
    double snrs_db[WS_MAX_CASE_SNRS]; // those given, rising
    size_t snr_count;
} ws_interference_case_t;

static inline double ws_interference_inr_db(const ws_interference_case_t *interference,
                                            double snr_db) {
    return interference->follows_snr ? snr_db - interference->level_db : interference->level_db;
}

// Appends the lines that give a case's interferers.
void ws_interference_describe(const ws_interference_case_t *interference, char *text, size_t size);

typedef struct {
    uint64_t seed;
    bool has_snrs;
    ws_interference_case_t *cases; // the first has no interferers, whether or not the sweep has it
    size_t case_count;
} ws_setup_plan_t;

typedef struct {
    ws_calibration_t calibration; // with keys alone
    ws_setup_plan_t *setup_plans; // one for each of its set-ups
    uint64_t max_workers;
} ws_calibration_plan_t;

// It takes the points of model `wifi`, whatever their fidelity, calibration and stop rule. Clear
// the plan after a failure too.
bool ws_calibration_plan_read(ws_calibration_plan_t *plan, ws_sweep_words_t words,
                              ws_error_t *error);
void ws_calibration_plan_clear(ws_calibration_plan_t *plan);
