// The mapper, an AWGN channel and the demapper in one step, which never stores the symbols. It
// draws the same noise and gives the same soft bits as those three do in turn.
#pragma once

#include "seedtable/tails.h"
#include "waveform/dsp/flat_channel.h"
#include "waveform/dsp/pam.h"

typedef struct {
    ws_pam_t pam;
    float noise_sigma, noise_power;
    ws_tail_limit_t wrong_from; // the noise that crosses a decision boundary
} ws_awgn_modem_t;

// Sets up the modem, and returns whether it can be used: the channel must not fade, and the
// constellation must be BPSK or square QAM. `noise_power` is the N0 that the demapper assumes.
bool ws_awgn_modem_init(ws_awgn_modem_t *modem, const ws_constellation_t *constellation,
                        const ws_flat_channel_t *channel, float noise_power);

// Sends the bits of `rows` symbols, at most WS_SYMBOL_ROWS, and writes their soft bits.
void ws_awgn_modem_send(const ws_awgn_modem_t *modem, ws_stream_t *noise, const uint32_t *bits,
                        size_t rows, ws_llr_row_t *llrs);

// Does the same, but writes hard decisions.
void ws_awgn_modem_decide(const ws_awgn_modem_t *modem, ws_stream_t *noise, const uint32_t *bits,
                          size_t rows, uint32_t *decided);
