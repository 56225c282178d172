// BPSK is pulse-amplitude modulation (PAM) on I, and square QAM is PAM on both I and Q, its two
// arms.
#pragma once

#include "waveform/dsp/constellation.h"
#include "waveform/dsp/modem.h"

// The PAM of one arm, with levels at odd multiples of `unit`. Its bits lie `stride` apart among
// those of the symbols, so that is also the number of arms.
typedef struct {
    size_t bits, stride;
    float unit;
} ws_pam_t;

// Returns the arm of any modulation but 8-PSK.
ws_pam_t ws_modulation_arm(ws_modulation_t modulation);

// Returns whether the constellation is the modem's BPSK or square QAM, and if so sets `pam`.
bool ws_constellation_arm(const ws_constellation_t *constellation, ws_pam_t *pam);
