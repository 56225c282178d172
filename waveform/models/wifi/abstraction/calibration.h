// What `wavesweep calibrate` finds for the abstractions of model `wifi`. docs/abstraction.md has
// the format of its file.
#pragma once

#include "common/params.h"
#include "waveform/l2s/log_sgn.h"
#include "waveform/l2s/per_table.h"
#include "waveform/models/wifi/mimo/mimo_link.h"

#define WS_CALIBRATION_MAGIC "wavesweep-calibration"

#define WS_POOR_FIT_DB 0.5

enum { WS_CALIBRATION_VERSION = 1, WS_MAX_SETUPS = 1000, WS_MAX_SETUP_FITS = 4096 };

typedef enum {
    WS_FIT_SNR,  // without interferers
    WS_FIT_INR,  // of one interferer alone
    WS_FIT_SINR, // with interferers
} ws_fit_kind_t;

// Where an effective SNR, INR or SINR was fitted. What does not bear on its kind is 0.
typedef struct {
    ws_fit_kind_t kind;
    size_t interferers;
    double snr_db, inr_db;
} ws_fit_condition_t;

typedef struct {
    ws_fit_condition_t condition;
    ws_log_sgn_t shape;
} ws_fit_t;

// For one number of interferers. Each is 0 if it was not calibrated.
typedef struct {
    double eesm_beta, rbir_alpha, rbir_beta, theta;
    double low_storage_error_db; // the worst that theta left
} ws_tuning_params_t;

typedef struct {
    ws_params_t *params; // the keys of a set-up, and the `payload_bytes` of the table
    uint32_t revision;   // of the model that it was made with
    ws_per_table_t awgn;
    ws_tuning_params_t tunings[1 + WS_MAX_INTERFERERS];
    ws_fit_t *fits;
    size_t fit_count;
} ws_setup_t;

typedef struct {
    ws_setup_t *setups;
    size_t count;
} ws_calibration_t;

extern const ws_file_format_t ws_calibration_format; // its contents are a ws_calibration_t

// Adds a set-up that has the keys of these resolved values and nothing else yet. It may move the
// others.
ws_setup_t *ws_calibration_add(ws_calibration_t *calibration, const ws_params_t *params);
void ws_calibration_clear(ws_calibration_t *calibration);

// The one for these resolved values that has the nearest payload. Without one, it returns NULL and
// names what the nearest lacks.
const ws_setup_t *ws_calibration_find(const ws_calibration_t *calibration,
                                      const ws_params_t *params, ws_error_t *error);

// Appends to the error what tells this set-up from the others, if there are any.
void ws_calibration_name_setup(const ws_calibration_t *calibration, const ws_setup_t *setup,
                               ws_error_t *error);

// Appends "key=value" and the separator for each key.
void ws_setup_describe(const ws_setup_t *setup, const char *separator, char *text, size_t size);

bool ws_is_setup_key(size_t key);
bool ws_have_same_setup_keys(const ws_params_t *a, const ws_params_t *b);
bool ws_fit_conditions_equal(const ws_fit_condition_t *a, const ws_fit_condition_t *b);
const ws_fit_t *ws_setup_fit(const ws_setup_t *setup,
                             const ws_fit_condition_t *condition); // or NULL
void ws_setup_add_fit(ws_setup_t *setup, const ws_fit_t *fit);

// Mixes the two fits about a place, which lie `gap_db` apart. An SINR's have its INR or its SIR,
// whichever are closer. Beyond them it fails, and names their range.
bool ws_setup_mixture(const ws_setup_t *setup, const ws_fit_condition_t *condition,
                      ws_log_sgn_mixture_t *mixture, double *gap_db, ws_error_t *error);
