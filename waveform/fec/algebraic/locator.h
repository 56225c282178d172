// From syndromes to the places of the errors, for a batch of frames. The Berlekamp-Massey algorithm
// runs with one frame in each vector lane, and a Chien search then finds each frame's roots.
#pragma once

#include "waveform/fec/algebraic/field.h"

#include <stdatomic.h>
#include <stdbool.h>

// The work grows with its square.
enum { WS_MAX_CORRECTABLE_ERRORS = 512 };

typedef struct {
    // The error locator polynomial, lowest power first, times some factor. It has a factor
    // 1 + alpha^p * x for an error at the power p of the word.
    const uint16_t *polynomial;
    const uint32_t *powers; // those p
    size_t count;
    // There is one more error, which shows in the first syndrome alone. Only an extended
    // Reed-Solomon code has such a place.
    bool is_in_extension;
} ws_error_places_t;

typedef struct ws_locator ws_locator_t;

// Creates a locator for words of `length` symbols with up to `syndrome_count` syndromes. The field
// must outlive it. The syndromes of a binary word must be those of alpha^1, alpha^2 and so on.
ws_locator_t *ws_locator_new(const ws_gf_t *field, size_t length, size_t syndrome_count,
                             bool is_binary);

// Frees the locator. It takes NULL.
void ws_locator_destroy(ws_locator_t *locator);

// Tells it of a flag, which may be NULL. Once that is set, results no longer matter.
void ws_locator_watch(ws_locator_t *locator, const atomic_bool *is_abandoned);

// Takes a frame's syndromes. For a binary word, those are only the ones of the odd powers.
void ws_locator_set(ws_locator_t *locator, size_t frame, const uint16_t *syndromes, size_t count);

// Finds the locator polynomials of the frames that were set since the last call.
void ws_locator_solve(ws_locator_t *locator);

// Finds the errors of such a frame, which last until the next call. Returns false if no pattern of
// at most `max_errors` errors within the word has its syndromes.
bool ws_locator_find(ws_locator_t *locator, size_t frame, size_t max_errors,
                     ws_error_places_t *places);
