#include "waveform/fec/algebraic/evaluator.h"

#include "common/memory.h"
#include "waveform/fec/algebraic/algebraic_kernels.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SPAN = 2 * WS_SEARCH_ELEMENTS, ZERO_WORDS = 64, GROUP_POINTS = 64 * ZERO_WORDS };

// A term other than the constant one, at the start of a span.
typedef struct {
    uint32_t power, log;
} term_t;

struct ws_evaluator {
    const ws_gf_t *field;
    size_t points;
    size_t span; // the points that one row of the table serves
    size_t tabled_degree;
    uint32_t first_power;
    // First a row for the sum of the terms above tabled_degree. Then for each power the cycles of
    // its term, each of which runs on for a span.
    uint16_t *table;
    uint32_t *row_starts; // [power - 1][logarithm of the coefficient]
    uint32_t *span_logs;  // [power]: what a span adds to that logarithm

    term_t *terms;
    size_t term_count;
    uint32_t *starts;
    uint16_t *values;
    const atomic_bool *is_abandoned;
};

static size_t cycle_count(const ws_gf_t *field, size_t power) {
    size_t divisor = field->order;
    for (size_t rest = power; rest > 0;) {
        const size_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    return divisor;
}

// Returns where the next power's cycles start.
static uint32_t fill_cycles(const ws_evaluator_t *self, uint32_t power, uint32_t start) {
    const ws_gf_t *field = self->field;
    const uint32_t cycles = (uint32_t)cycle_count(field, power), step = power % field->order;
    const uint32_t first_log = (uint32_t)((uint64_t)power * self->first_power % field->order);
    uint32_t *row_starts = self->row_starts + (size_t)(power - 1) * field->order;
    for (uint32_t cycle = 0; cycle < cycles; cycle++)
        for (uint32_t i = 0, log = cycle; i < field->order / cycles + self->span; i++, start++) {
            if (i < field->order / cycles)
                row_starts[log] = start;
            self->table[start] = field->powers[log + first_log];
            log = ws_gf_add_logs(field, log, step);
        }
    return start;
}

ws_evaluator_t *ws_evaluator_new(const ws_gf_t *field, size_t max_degree, uint32_t first_power,
                                 size_t points, size_t table_bytes) {
    ws_evaluator_t *self = ws_alloc(1, sizeof *self);
    *self = (ws_evaluator_t){.field = field,
                             .points = points,
                             .span = points <= WS_SEARCH_ELEMENTS ? WS_SEARCH_ELEMENTS : MAX_SPAN,
                             .first_power = first_power};
    size_t elements = self->span;
    for (size_t power = 1; power <= max_degree; power++) {
        const size_t more = elements + field->order + cycle_count(field, power) * self->span;
        if (more * sizeof *self->table + power * field->order * sizeof(uint32_t) > table_bytes)
            break;
        elements = more;
        self->tabled_degree = power;
    }
    self->table = ws_alloc(elements, sizeof *self->table);
    self->row_starts = ws_alloc(self->tabled_degree * field->order + 1, sizeof(uint32_t));
    for (uint32_t power = 1, start = (uint32_t)self->span; power <= self->tabled_degree; power++)
        start = fill_cycles(self, power, start);
    self->span_logs = ws_alloc(max_degree + 1, sizeof *self->span_logs);
    for (size_t power = 1; power <= max_degree; power++)
        self->span_logs[power] = (uint32_t)(power * self->span % field->order);
    self->terms = ws_alloc(max_degree + 1, sizeof *self->terms);
    self->starts = ws_alloc(max_degree + 1, sizeof *self->starts);
    self->values = ws_alloc(points + WS_SUM_ELEMENTS, sizeof *self->values);
    return self;
}

void ws_evaluator_destroy(ws_evaluator_t *evaluator) {
    if (!evaluator)
        return;
    free(evaluator->table);
    free(evaluator->row_starts);
    free(evaluator->span_logs);
    free(evaluator->terms);
    free(evaluator->starts);
    free(evaluator->values);
    free(evaluator);
}

void ws_evaluator_watch(ws_evaluator_t *evaluator, const atomic_bool *is_abandoned) {
    evaluator->is_abandoned = is_abandoned;
}

static void list_terms(ws_evaluator_t *self, const uint16_t *polynomial, size_t degree) {
    size_t count = 0;
    for (uint32_t power = 1; power <= degree; power++) {
        self->terms[count] = (term_t){power, self->field->logs[polynomial[degree - power]]};
        count += polynomial[degree - power] != 0;
    }
    self->term_count = count;
}

static void add_untabled_term(const ws_evaluator_t *self, term_t term) {
    const ws_gf_t *field = self->field;
    const uint32_t step = term.power % field->order;
    uint32_t log = (uint32_t)((term.log + (uint64_t)term.power * self->first_power) % field->order);
    for (size_t i = 0; i < self->span; i++, log = ws_gf_add_logs(field, log, step))
        self->table[i] ^= field->powers[log];
}

// Lists the rows whose sum is the terms' values in the next span, and returns their count.
static size_t list_rows(const ws_evaluator_t *self) {
    const ws_gf_t field = *self->field;
    size_t rows = 0;
    for (; rows < self->term_count && self->terms[rows].power <= self->tabled_degree; rows++) {
        term_t *term = &self->terms[rows];
        self->starts[rows] = self->row_starts[(term->power - 1) * field.order + term->log];
        term->log = ws_gf_add_logs(&field, term->log, self->span_logs[term->power]);
    }
    if (rows == self->term_count)
        return rows;
    memset(self->table, 0, self->span * sizeof *self->table);
    for (term_t *term = self->terms + rows; term < self->terms + self->term_count; term++) {
        add_untabled_term(self, *term);
        term->log = ws_gf_add_logs(&field, term->log, self->span_logs[term->power]);
    }
    self->starts[rows] = 0;
    return rows + 1;
}

const uint16_t *ws_evaluator_values(ws_evaluator_t *evaluator, const uint16_t *polynomial,
                                    size_t degree) {
    list_terms(evaluator, polynomial, degree);
    for (size_t first = 0; first < evaluator->points; first += evaluator->span)
        ws_algebraic_kernels()->sum_rows(
            evaluator->table, evaluator->starts, list_rows(evaluator), polynomial[degree],
            WS_MIN(evaluator->points - first, evaluator->span), evaluator->values + first);
    return evaluator->values;
}

// One loop for all the words, since a loop for each would end unforeseeably each time.
static size_t list_zeros(uint64_t *zeros, size_t points, size_t first, uint32_t *roots) {
    if (points % 64)
        zeros[points / 64] &= ((uint64_t)1 << points % 64) - 1;
    uint64_t words = 0;
    for (size_t word = 0; word < WS_DIVIDE_UP(points, 64); word++)
        words |= (uint64_t)(zeros[word] != 0) << word;
    size_t count = 0;
    while (words) {
        const size_t word = (size_t)__builtin_ctzll(words);
        roots[count++] = (uint32_t)(first + 64 * word + (size_t)__builtin_ctzll(zeros[word]));
        zeros[word] &= zeros[word] - 1;
        words &= words - (zeros[word] == 0);
    }
    return count;
}

size_t ws_evaluator_roots(ws_evaluator_t *evaluator, const uint16_t *polynomial, size_t degree,
                          uint32_t *roots) {
    const ws_algebraic_kernels_t *kernels = ws_algebraic_kernels();
    list_terms(evaluator, polynomial, degree);
    size_t count = 0;
    for (size_t first = 0; first < evaluator->points && count < degree; first += GROUP_POINTS) {
        if (evaluator->is_abandoned && *evaluator->is_abandoned)
            break;
        const size_t points = WS_MIN(evaluator->points - first, (size_t)GROUP_POINTS);
        uint64_t zeros[ZERO_WORDS];
        size_t done = 0;
        do {
            kernels->find_zeros(evaluator->table, evaluator->starts, list_rows(evaluator),
                                polynomial[degree], evaluator->span, zeros + done / 64);
            done += evaluator->span;
        } while (done < points);
        count += list_zeros(zeros, points, first, roots + count);
    }
    return count;
}
