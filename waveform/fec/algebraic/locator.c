#include "waveform/fec/algebraic/locator.h"

#include "common/memory.h"
#include "waveform/fec/algebraic/algebraic_kernels.h"
#include "waveform/fec/algebraic/evaluator.h"

#include <stdlib.h>
#include <string.h>

enum { SEARCH_TABLE_BYTES = 24 << 20 };

struct ws_locator {
    const ws_gf_t *field;
    size_t length;
    ws_synthesis_t synthesis;
    ws_evaluator_t *search;
    uint16_t *polynomial;
    uint32_t *powers;

    // For `splits`.
    uint32_t *modulus_logs;
    uint16_t *square;
};

ws_locator_t *ws_locator_new(const ws_gf_t *field, size_t length, size_t syndrome_count,
                             bool is_binary) {
    const size_t errors = syndrome_count / 2, terms = errors + 1;
    ws_locator_t *self = ws_alloc(1, sizeof *self);
    self->field = field;
    self->length = length;
    self->synthesis =
        (ws_synthesis_t){.field_bits = field->bits,
                         .field_polynomial = field->polynomial,
                         .syndrome_count = syndrome_count,
                         .is_binary = is_binary,
                         .max_length = errors,
                         .syndromes = ws_alloc(syndrome_count, sizeof(ws_gf_row_t)),
                         .connections = ws_alloc(terms, sizeof(ws_gf_row_t)),
                         .scratch = ws_alloc(syndrome_count * (field->bits + 1) + 3 * terms + 1,
                                             sizeof(ws_gf_row_t))};
    self->search = ws_evaluator_new(field, errors, 0, length, SEARCH_TABLE_BYTES);
    self->polynomial = ws_alloc(terms, sizeof *self->polynomial);
    self->powers = ws_alloc(terms, sizeof *self->powers);
    self->modulus_logs = ws_alloc(terms, sizeof *self->modulus_logs);
    self->square = ws_alloc(2 * terms, sizeof *self->square);
    return self;
}

void ws_locator_destroy(ws_locator_t *locator) {
    if (!locator)
        return;
    free(locator->synthesis.syndromes);
    free(locator->synthesis.connections);
    free(locator->synthesis.scratch);
    ws_evaluator_destroy(locator->search);
    free(locator->polynomial);
    free(locator->powers);
    free(locator->modulus_logs);
    free(locator->square);
    free(locator);
}

void ws_locator_watch(ws_locator_t *locator, const atomic_bool *is_abandoned) {
    locator->synthesis.is_abandoned = is_abandoned;
    ws_evaluator_watch(locator->search, is_abandoned);
}

void ws_locator_set(ws_locator_t *locator, size_t frame, const uint16_t *syndromes, size_t count) {
    ws_synthesis_t *synthesis = &locator->synthesis;
    for (size_t i = 0; i < count; i++)
        synthesis->syndromes[i].frames[frame] = syndromes[i];
    synthesis->counts.frames[frame] = (uint16_t)(count << synthesis->is_binary);
}

void ws_locator_solve(ws_locator_t *locator) {
    ws_algebraic_kernels()->synthesise(&locator->synthesis);
    locator->synthesis.counts = (ws_gf_row_t){0};
}

// Returns whether the polynomial, of degree 2 or more, has that many different roots in the field.
// It then divides x^(2^m) - x, whose roots are all the elements.
static bool splits(const ws_locator_t *self, size_t degree) {
    const ws_gf_t *field = self->field;
    const uint32_t inverse_log = field->order - field->logs[self->polynomial[degree]];
    for (size_t i = 0; i < degree; i++)
        self->modulus_logs[i] =
            field->logs[field->powers[field->logs[self->polynomial[i]] + inverse_log]];
    uint16_t *square = self->square;
    memset(square, 0, degree * sizeof *square);
    square[1] = 1;
    for (unsigned round = 0; round < field->bits; round++) {
        for (size_t i = degree; i-- > 0;) {
            square[2 * i] = ws_gf_multiply(field, square[i], square[i]);
            square[2 * i + 1] = 0;
        }
        for (size_t top = 2 * degree - 2; top >= degree; top--) {
            const uint16_t *multiples = field->powers + field->logs[square[top]];
            for (size_t i = degree; i-- > 0;)
                square[top - degree + i] ^= multiples[self->modulus_logs[i]];
        }
    }
    square[1] ^= 1;
    uint16_t rest = 0;
    for (size_t i = 0; i < degree; i++)
        rest |= square[i];
    return rest == 0;
}

static bool find_roots(const ws_locator_t *self, size_t degree, bool is_at_limit) {
    const ws_gf_t *field = self->field;
    if (degree == 0)
        return true;
    if (degree == 1) {
        self->powers[0] = ws_gf_add_logs(field, field->logs[self->polynomial[1]],
                                         field->order - field->logs[self->polynomial[0]]);
        return self->powers[0] < self->length;
    }
    // Too many errors nearly always give the greatest degree. In a long word, that failure can be
    // told for much less than a search costs.
    if (is_at_limit && self->length > 32 * degree * field->bits && !splits(self, degree))
        return false;
    // Read with the highest power first, it has the roots alpha^p and not their inverses.
    return ws_evaluator_roots(self->search, self->polynomial, degree, self->powers) == degree;
}

bool ws_locator_find(ws_locator_t *locator, size_t frame, size_t max_errors,
                     ws_error_places_t *places) {
    const size_t errors = locator->synthesis.lengths.frames[frame];
    if (errors > max_errors)
        return false;
    locator->polynomial[0] = 1;
    for (size_t i = 0; errors > 0 && i <= errors; i++)
        locator->polynomial[i] = locator->synthesis.connections[i].frames[frame];
    const bool is_in_extension = locator->polynomial[errors] == 0;
    const size_t degree = errors - is_in_extension;
    *places = (ws_error_places_t){locator->polynomial, locator->powers, degree, is_in_extension};
    return locator->polynomial[degree] != 0 && find_roots(locator, degree, errors == max_errors);
}
