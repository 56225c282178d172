// A polar code, as its encoder and decoder need it. The codeword is x = u G, where G is a Kronecker
// power of [1 0; 1 1], with no bit reversal. A message is the information bits and then their CRC.
#pragma once

#include "waveform/fec/crc.h"

#include <stdbool.h>

enum {
    WS_POLAR_MAX_LENGTH = 1 << 16,
    // A parity-check bit is the sum of the earlier message bits whose positions are the same modulo
    // this (TS 38.212, clause 5.3.1.2).
    WS_POLAR_PARITY_PERIOD = 5,
};

// What an input of the transform carries.
typedef enum {
    WS_POLAR_FROZEN,
    WS_POLAR_SHORTENED, // frozen, and the codeword's bit at the same position is always 0
    WS_POLAR_MESSAGE,
    WS_POLAR_PARITY,
} ws_polar_role_t;

typedef struct {
    size_t length;  // of the mother code; a power of two
    uint8_t *roles; // a ws_polar_role_t for each input
    bool has_parity_bits;

    size_t message_bits;
    uint32_t *message_positions; // among the inputs, or in the codeword if it is systematic
    bool is_systematic;          // not with parity-check bits
    ws_crc_t crc;
    uint32_t crc_mask; // is added to the CRC before encoding, with its lowest bit on the last

    size_t sent_bits;
    uint32_t *sent_positions; // in the codeword
} ws_polar_code_t;

// Creates a code whose inputs are all frozen, and whose positions are yet to be filled in.
ws_polar_code_t *ws_polar_code_new(size_t length, size_t message_bits, size_t sent_bits);

// Frees the code. It takes NULL.
void ws_polar_code_destroy(ws_polar_code_t *code);

// Fills in the message's positions from the roles, in rising order.
void ws_polar_place_message(ws_polar_code_t *code);

// Adds the code's mask to the CRC of a batch of messages, or takes it off again. Message bit i is
// the word at positions[i], or at i if that is NULL.
void ws_polar_mask_crc(const ws_polar_code_t *code, const uint32_t *positions, uint32_t *words);

// Returns the least power of two that is at least `count`.
static inline size_t ws_polar_round_up(size_t count) {
    size_t power = 1;
    while (power < count)
        power *= 2;
    return power;
}
