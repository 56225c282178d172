// Reads the user's sweep into a plan of what to calibrate: its set-ups, and for each the cases of
// interference and their SNRs.
#pragma once

#include "sweep/input/input.h"
#include "waveform/models/wifi/abstraction/calibration.h"

enum { WS_MAX_CASE_SNRS = 100, WS_MAX_SETUP_CASES = 32 };

// A number of interferers and their level. The full PHY runs one PER curve for each such case.
typedef struct {
    size_t interferers;
    bool follows_snr; // the level is sir_db, not inr_db
    double level_db;
    double snrs_db[WS_MAX_CASE_SNRS]; // those of the user's sweep, rising
    size_t snr_count;
} ws_interference_case_t;

// Returns each interferer's INR at this SNR.
static inline double ws_interference_inr_db(const ws_interference_case_t *interference,
                                            double snr_db) {
    return interference->follows_snr ? snr_db - interference->level_db : interference->level_db;
}

// Appends the case's settings to `text`, as lines of key=value. Without interferers there are none.
void ws_interference_describe(const ws_interference_case_t *interference, char *text, size_t size);

// What is to be calibrated for one set-up.
typedef struct {
    uint64_t seed;
    bool has_snrs;                 // whether the user's sweep gives `snr_db`
    ws_interference_case_t *cases; // the first has no interferers, whether or not the sweep has it
    size_t case_count;
} ws_setup_plan_t;

typedef struct {
    ws_calibration_t calibration; // its set-ups have only their keys so far
    ws_setup_plan_t *setup_plans; // one for each of its set-ups
    uint64_t max_workers;
} ws_calibration_plan_t;

// Fills in a zeroed plan from the sweep's points of model `wifi`, ignoring their fidelity,
// calibration and stop rule. The plan must be cleared afterwards, even if this fails.
bool ws_calibration_plan_read(ws_calibration_plan_t *plan, ws_sweep_words_t words,
                              ws_error_t *error);

// Frees what the plan holds.
void ws_calibration_plan_clear(ws_calibration_plan_t *plan);
