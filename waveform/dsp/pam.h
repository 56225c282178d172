// BPSK is pulse-amplitude modulation (PAM) on I, and square QAM is PAM on both I and Q, its two
// arms.
#pragma once

#include "waveform/dsp/constellation.h"
#include "waveform/dsp/modem.h"

enum { WS_MAX_ARM_BITS = 6 };

// The PAM of one arm, with levels at odd multiples of `unit`. Its bits lie `stride` apart among
// those of the symbols, so that is also the number of arms.
typedef struct {
    size_t bits, stride;
    float unit;
} ws_pam_t;

// Returns the arm of any modulation but 8-PSK.
ws_pam_t ws_modulation_arm(ws_modulation_t modulation);

// Returns the arm of a constellation with unit mean energy, on one arm or two.
ws_pam_t ws_pam_of(size_t arm_bits, size_t arms);

// Does as ws_modulate does, for any PAM.
void ws_pam_map(ws_pam_t pam, const uint32_t *bits, size_t rows, ws_symbols_t *symbols);

// Does as ws_decide does, for any PAM.
void ws_pam_decide(ws_pam_t pam, const ws_symbols_t *symbols, uint32_t *bits);

// Does as ws_demap does, for any PAM.
void ws_pam_demap(ws_pam_t pam, const ws_symbols_t *symbols, float noise_power, ws_llr_row_t *llrs);

// Creates a constellation as ws_constellation_new does. It also gives the kernels of PAM to
// 4096-QAM and to real PAM, if they are labelled as in modem.h. That rounds some soft bits
// otherwise, which the results of plug-ins must not see.
ws_constellation_t *ws_constellation_new_with_pam(const ws_constellation_point_t *points,
                                                  size_t count, ws_error_t *error);

// Returns whether the constellation has the kernels of PAM, and if so sets `pam`.
bool ws_constellation_arm(const ws_constellation_t *constellation, ws_pam_t *pam);

// Returns whether its demapper searches all points, for want of a structure.
bool ws_constellation_is_searched(const ws_constellation_t *constellation);
