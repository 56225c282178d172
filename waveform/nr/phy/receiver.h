// Turns a slot's grid of receive antennas into soft bits: channel estimation, phase tracking,
// whitening, MIMO detection and the inverse of transform precoding. An object serves one thread.
#pragma once

#include "waveform/nr/phy/transmitter.h"

typedef enum { WS_ESTIMATOR_WIENER, WS_ESTIMATOR_LS, WS_ESTIMATOR_PERFECT } ws_estimator_t;

// The last searches if there are two layers, and is otherwise the first.
typedef enum { WS_DETECTOR_MMSE_IRC, WS_DETECTOR_MMSE, WS_DETECTOR_ML } ws_detector_t;

enum { WS_MAX_INTERFERERS = 8 };

typedef struct {
    size_t antennas, first_prb;
    ws_bundles_t bundles;
    ws_estimator_t estimator;
    ws_detector_t detector;
    bool is_dft_spread;
    bool tracks_frequency; // where there is no PT-RS
} ws_receiver_config_t;

// What only the simulation knows of a slot. The perfect estimator uses it; of any other, it only
// measures the error.
typedef struct {
    const ws_response_t *response;
    const ws_complex_t *symbol_gains; // NULL, or a factor on each symbol's response
    float noise_power;                // of all that is white
    float evm_power;
    size_t interferer_count;
    const ws_response_t *interferers[WS_MAX_INTERFERERS];
} ws_slot_truth_t;

// Sums over the symbols, the subcarriers and the entries of the channel's matrix.
typedef struct {
    double error_energy, channel_energy;
} ws_estimation_error_t;

typedef struct ws_receiver ws_receiver_t;

// Creates a receiver.
ws_receiver_t *ws_receiver_new(const ws_receiver_config_t *config);

// Frees the receiver, which may be NULL.
void ws_receiver_destroy(ws_receiver_t *receiver);

// Forgets what earlier slots have shown of the frequency offset.
void ws_receiver_reset(ws_receiver_t *receiver);

// Writes the soft bits to the planes of `soft`, and spoils `received`. It returns zeros for the
// perfect estimator. Once `is_abandoned` is set, the result means nothing; it may be NULL.
ws_estimation_error_t ws_receiver_run(ws_receiver_t *receiver, const ws_slot_grant_t *grant,
                                      ws_planes_t received, const ws_slot_truth_t *truth,
                                      const ws_sch_transmission_t *soft,
                                      const atomic_bool *is_abandoned);
