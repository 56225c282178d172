// A batch of rate set 1 frames, from information bits to interleaved symbols and back: CRC, tail,
// K=9 code, repetition and block interleaver (TIA/EIA IS-95-A, clause 7.1.3).
#pragma once

#include "waveform/dsp/batch.h"
#include "waveform/fec/crc.h"
#include "waveform/models/is95/sequences.h"

enum { WS_IS95_FULL_RATE_BPS = 9600, WS_IS95_MAX_FRAME_BITS = 184 };

typedef struct {
    size_t info_bits;
    ws_crc_t crc;
    size_t repeats; // of each code symbol; the bit rate is the full rate over this
} ws_is95_format_t;

// For 9600, 4800, 2400 and 1200 bit/s.
extern const ws_is95_format_t ws_is95_formats[4];

// Returns the index of the symbol that the interleaver sends at a position of the frame.
size_t ws_is95_interleaver_source(size_t position);

typedef struct ws_is95_frame ws_is95_frame_t;

// Creates the encoder and the decoder for one bit rate.
ws_is95_frame_t *ws_is95_frame_new(const ws_is95_format_t *format);

// Destroys them.
void ws_is95_frame_destroy(ws_is95_frame_t *frame);

// Appends the CRC to the information bits in `bits`, and encodes both.
void ws_is95_frame_encode(ws_is95_frame_t *frame, uint32_t *bits,
                          uint32_t symbols[WS_IS95_FRAME_SYMBOLS]);

// Decodes a batch from a row of log-likelihood ratios for each symbol, and writes the information
// and CRC bits. Returns a bit for each frame, which is set if its CRC fails.
uint32_t ws_is95_frame_decode(ws_is95_frame_t *frame, const float *llrs, uint32_t *bits);
