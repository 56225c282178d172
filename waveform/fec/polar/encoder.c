#include "waveform/fec/polar/encoder.h"

#include "common/memory.h"
#include "waveform/fec/polar/batch_kernels.h"

#include <stdlib.h>
#include <string.h>

struct ws_polar_encoder {
    const ws_polar_code_t *code;
    uint32_t *placed;     // the message at its positions, and zeros between
    uint32_t *is_message; // all ones at those positions
    uint32_t *correction; // NULL if a systematic codeword never needs one
};

// The matrix G has a one in row i and column j if the binary digits of j are among those of i. If
// every input between two of the message's in that order is the message's too, then G restricted to
// those is its own inverse (Sarkis et al., "Flexible and low-complexity encoding and decoding of
// systematic polar codes", 2016).
static bool is_contiguous(const ws_polar_code_t *code) {
    enum { BELOW = 1, ABOVE = 2 };
    uint8_t *sides = ws_alloc(code->length, sizeof *sides);
    for (size_t i = 0; i < code->message_bits; i++)
        sides[code->message_positions[i]] = BELOW | ABOVE;
    for (size_t digit = 1; digit < code->length; digit *= 2)
        for (size_t i = digit; i < code->length; i = (i + 1) | digit) {
            sides[i - digit] |= sides[i] & BELOW;
            sides[i] |= sides[i - digit] & ABOVE;
        }
    size_t between = 0;
    for (size_t i = 0; i < code->length; i++)
        between += sides[i] == (BELOW | ABOVE);
    free(sides);
    return between == code->message_bits;
}

ws_polar_encoder_t *ws_polar_encoder_new(const ws_polar_code_t *code) {
    ws_polar_encoder_t *self = ws_alloc(1, sizeof *self);
    self->code = code;
    self->placed = ws_alloc(code->length, sizeof(uint32_t));
    self->is_message = ws_alloc(code->length, sizeof(uint32_t));
    for (size_t i = 0; i < code->message_bits; i++)
        self->is_message[code->message_positions[i]] = UINT32_MAX;
    if (code->is_systematic && !is_contiguous(code))
        self->correction = ws_alloc(code->length, sizeof(uint32_t));
    return self;
}

void ws_polar_encoder_destroy(ws_polar_encoder_t *encoder) {
    free(encoder->placed);
    free(encoder->is_message);
    free(encoder->correction);
    free(encoder);
}

static void add_parity_bits(const ws_polar_code_t *code, uint32_t *inputs) {
    uint32_t sums[WS_POLAR_PARITY_PERIOD] = {0};
    for (size_t i = 0; i < code->length; i++)
        if (code->roles[i] == WS_POLAR_PARITY)
            inputs[i] = sums[i % WS_POLAR_PARITY_PERIOD];
        else
            sums[i % WS_POLAR_PARITY_PERIOD] ^= inputs[i];
}

static void transform_twice(const ws_polar_encoder_t *self, uint32_t *words) {
    const ws_polar_batch_kernels_t *kernels = ws_polar_batch_kernels();
    kernels->transform(words, self->code->length);
    kernels->select(words, self->is_message, self->code->length, words);
    kernels->transform(words, self->code->length);
}

// Adds the codeword of what is still wrong, until nothing is. G is triangular, so each round moves
// the errors to positions with fewer binary ones, and there are fewer rounds than digits.
static void correct(const ws_polar_encoder_t *self, uint32_t *codeword) {
    for (;;) {
        uint32_t wrong_frames = 0;
        for (size_t i = 0; i < self->code->length; i++) {
            self->correction[i] = (codeword[i] ^ self->placed[i]) & self->is_message[i];
            wrong_frames |= self->correction[i];
        }
        if (!wrong_frames)
            return;
        transform_twice(self, self->correction);
        for (size_t i = 0; i < self->code->length; i++)
            codeword[i] ^= self->correction[i];
    }
}

void ws_polar_encode(ws_polar_encoder_t *encoder, const uint32_t *message, uint32_t *codeword) {
    const ws_polar_code_t *code = encoder->code;
    for (size_t i = 0; i < code->message_bits; i++)
        encoder->placed[code->message_positions[i]] = message[i];
    ws_polar_mask_crc(code, code->message_positions, encoder->placed);
    memcpy(codeword, encoder->placed, code->length * sizeof *codeword);
    if (code->has_parity_bits)
        add_parity_bits(code, codeword);
    if (code->is_systematic)
        transform_twice(encoder, codeword);
    else
        ws_polar_batch_kernels()->transform(codeword, code->length);
    if (encoder->correction)
        correct(encoder, codeword);
}
