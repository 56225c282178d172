// A calibration: the tables and fitted parameters that `wavesweep calibrate` finds for the
// abstractions of model `wifi`. docs/abstraction.md has the format of its file.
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

// The condition under which the distribution of an effective SNR, INR or SINR was fitted. Members
// that do not apply to its kind are 0.
typedef struct {
    ws_fit_kind_t kind;
    size_t interferers;
    double snr_db, inr_db;
} ws_fit_condition_t;

// One fitted log-SGN distribution.
typedef struct {
    ws_fit_condition_t condition;
    ws_log_sgn_t shape;
} ws_fit_t;

// The abstractions' tuning parameters for one number of interferers. Each is 0 if it was not
// calibrated.
typedef struct {
    double eesm_beta, rbir_alpha, rbir_beta, theta;
    double low_storage_error_db; // the low-storage form's worst error with this theta
} ws_tuning_params_t;

// All that was calibrated for one set-up: a combination of packet format, antennas, channel and
// receiver.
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

// Appends a set-up that has the keys of these resolved parameters and nothing else yet, and returns
// it. Pointers to the other set-ups become invalid.
ws_setup_t *ws_calibration_add(ws_calibration_t *calibration, const ws_params_t *params);

// Frees all set-ups, and leaves the calibration empty.
void ws_calibration_clear(ws_calibration_t *calibration);

// Returns the set-up that serves these resolved parameters; of several, that with the nearest
// payload length. If none does, returns NULL and names the keys in which the most similar one
// differs.
const ws_setup_t *ws_calibration_find(const ws_calibration_t *calibration,
                                      const ws_params_t *params, ws_error_t *error);

// Appends to the error's text the keys that tell this set-up from the calibration's other ones.
void ws_calibration_name_setup(const ws_calibration_t *calibration, const ws_setup_t *setup,
                               ws_error_t *error);

// Appends "key=value" and the separator to `text`, for each key of the set-up.
void ws_setup_describe(const ws_setup_t *setup, const char *separator, char *text, size_t size);

// Returns whether a set-up stores this key of the model.
bool ws_is_setup_key(size_t key);

// Returns whether two sets of parameters agree in every key that a set-up stores.
bool ws_have_same_setup_keys(const ws_params_t *a, const ws_params_t *b);

// Returns whether two conditions are the same, apart from rounding errors in their levels.
bool ws_fit_conditions_equal(const ws_fit_condition_t *a, const ws_fit_condition_t *b);

// Returns the set-up's fit for this condition, or NULL if it has none.
const ws_fit_t *ws_setup_fit(const ws_setup_t *setup, const ws_fit_condition_t *condition);

// Appends a copy of the fit to the set-up.
void ws_setup_add_fit(ws_setup_t *setup, const ws_fit_t *fit);

// Interpolates between the nearest fits below and above a condition, as a mixture of the two, and
// sets `gap_db` to their distance. For an SINR, both have the condition's INR or both have its SIR,
// whichever pair is closer together. Fails outside the fits' range, and names that range.
bool ws_setup_mixture(const ws_setup_t *setup, const ws_fit_condition_t *condition,
                      ws_log_sgn_mixture_t *mixture, double *gap_db, ws_error_t *error);
