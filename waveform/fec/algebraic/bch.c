#include "waveform/fec/algebraic/bch.h"

#include "common/memory.h"
#include "waveform/fec/algebraic/algebraic_kernels.h"
#include "waveform/fec/algebraic/divider.h"
#include "waveform/fec/algebraic/locator.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct ws_bch {
    ws_bch_code_t code;
    size_t parity_bits, cyclic_bits; // both without the extension
    ws_gf_t *field;
    ws_divider_t *divider;
    ws_locator_t *locator;

    // A remainder is cut into digits, and each value of each digit has a row of odd syndromes.
    size_t digit_bits, digits, row_elements;
    uint16_t *syndrome_rows;
    uint32_t *row_starts;
    uint16_t *syndromes;

    uint32_t *other_guess; // a word with its erased bits flipped
};

// The powers of an element's conjugates are the rotations of its own.
static uint32_t next_conjugate(unsigned field_bits, uint32_t power) {
    return (power << 1 | power >> (field_bits - 1)) & ((1U << field_bits) - 1);
}

size_t ws_bch_added_parity_bits(unsigned field_bits, size_t errors) {
    const uint32_t first = 2 * (uint32_t)errors - 1;
    size_t conjugates = 1;
    uint32_t power = next_conjugate(field_bits, first);
    for (; power > first; conjugates++)
        power = next_conjugate(field_bits, power);
    return power == first ? conjugates : 0;
}

size_t ws_bch_coded_bits(const ws_bch_code_t *code) {
    const unsigned field_bits = 31 - (unsigned)__builtin_clz(code->field_polynomial);
    size_t bits = code->info_bits + code->is_extended;
    for (size_t errors = 1; errors <= code->correctable_errors; errors++)
        bits += ws_bch_added_parity_bits(field_bits, errors);
    return bits;
}

static ws_divider_t *new_divider(const ws_bch_t *self) {
    static const uint16_t BITS[] = {0, 1};
    uint16_t *generator = ws_alloc(self->parity_bits + 1, sizeof *generator);
    generator[0] = 1;
    for (size_t errors = 1, degree = 0; errors <= self->code.correctable_errors; errors++) {
        uint32_t power = 2 * (uint32_t)errors - 1;
        for (size_t left = ws_bch_added_parity_bits(self->field->bits, errors); left > 0; left--) {
            ws_gf_add_factor(self->field, generator, degree++, power);
            power = next_conjugate(self->field->bits, power);
        }
    }
    ws_divider_t *divider = ws_divider_new(self->field, &(ws_alphabet_t){1, BITS, BITS}, generator,
                                           self->parity_bits, self->code.info_bits);
    free(generator);
    return divider;
}

static void fill_syndrome_rows(ws_bch_t *self) {
    const size_t errors = self->code.correctable_errors;
    self->digit_bits = errors <= 128 ? 4 : 1; // which keeps the rows within 16 MB
    self->digits = WS_DIVIDE_UP(self->parity_bits, self->digit_bits);
    self->row_elements = WS_SUM_ELEMENTS * WS_DIVIDE_UP(errors, WS_SUM_ELEMENTS);
    self->syndrome_rows =
        ws_alloc((self->digits << self->digit_bits) * self->row_elements, sizeof(uint16_t));
    for (size_t bit = 0; bit < self->parity_bits; bit++) {
        const size_t power = self->parity_bits - 1 - bit;
        const size_t value = (size_t)1 << bit % self->digit_bits;
        uint16_t *rows =
            self->syndrome_rows + (bit / self->digit_bits << self->digit_bits) * self->row_elements;
        for (size_t i = 0; i < errors; i++) {
            const uint16_t term = self->field->powers[(2 * i + 1) * power % self->field->order];
            for (size_t lower = 0; lower < value; lower++)
                rows[(value + lower) * self->row_elements + i] =
                    rows[lower * self->row_elements + i] ^ term;
        }
    }
}

ws_bch_t *ws_bch_new(const ws_bch_code_t *code) {
    ws_bch_t *self = ws_alloc(1, sizeof *self);
    self->code = *code;
    self->cyclic_bits = ws_bch_coded_bits(code) - code->is_extended;
    self->parity_bits = self->cyclic_bits - code->info_bits;
    self->field = ws_gf_new(code->field_polynomial, 1);
    assert(code->info_bits > 0 && self->cyclic_bits <= self->field->order);
    self->divider = new_divider(self);
    self->locator =
        ws_locator_new(self->field, self->cyclic_bits, 2 * code->correctable_errors, true);
    fill_syndrome_rows(self);
    self->row_starts = ws_alloc(self->digits, sizeof *self->row_starts);
    self->syndromes = ws_alloc(self->row_elements, sizeof *self->syndromes);
    self->other_guess = ws_alloc(self->cyclic_bits + 1, sizeof *self->other_guess);
    return self;
}

void ws_bch_destroy(ws_bch_t *bch) {
    if (!bch)
        return;
    ws_locator_destroy(bch->locator);
    ws_divider_destroy(bch->divider);
    ws_gf_destroy(bch->field);
    free(bch->syndrome_rows);
    free(bch->row_starts);
    free(bch->syndromes);
    free(bch->other_guess);
    free(bch);
}

void ws_bch_watch(ws_bch_t *bch, const atomic_bool *is_abandoned) {
    ws_divider_watch(bch->divider, is_abandoned);
    ws_locator_watch(bch->locator, is_abandoned);
}

static uint32_t sum_of(const uint32_t *bits, size_t count) {
    uint32_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum ^= bits[i];
    return sum;
}

static void copy_info(const ws_bch_t *self, const uint32_t *from, uint32_t *to) {
    if (to != from)
        memcpy(to, from, self->code.info_bits * sizeof *to);
}

void ws_bch_encode(ws_bch_t *bch, const uint32_t *info, uint32_t *codeword) {
    copy_info(bch, info, codeword);
    ws_divider_parity(bch->divider, info, codeword + bch->code.info_bits);
    if (bch->code.is_extended)
        codeword[bch->cyclic_bits] = sum_of(codeword, bch->cyclic_bits);
}

static void set_syndromes(const ws_bch_t *self, size_t frame) {
    const uint32_t *remainder = ws_divider_remainder(self->divider, frame);
    const size_t values = (size_t)1 << self->digit_bits, errors = self->code.correctable_errors;
    for (size_t digit = 0, bit = 0; digit < self->digits; digit++, bit += self->digit_bits) {
        const size_t value = remainder[bit / 32] >> bit % 32 & (values - 1);
        self->row_starts[digit] = (uint32_t)((digit * values + value) * self->row_elements);
    }
    ws_algebraic_kernels()->sum_rows(self->syndrome_rows, self->row_starts, self->digits, 0, errors,
                                     self->syndromes);
    ws_locator_set(self->locator, frame, self->syndromes, errors);
}

// Which bits of a batch are erased, and how many in each frame.
typedef struct {
    const uint32_t *flags; // may be NULL
    uint32_t counts[WS_BATCH];
    uint32_t frames; // that have any
} erasures_t;

// Returns whether the codeword that these flips lead to is near enough to be the only one.
static bool is_within_reach(const ws_bch_t *self, const ws_error_places_t *places, bool is_odd,
                            const erasures_t *erasures, size_t frame) {
    const bool flips_extension = self->code.is_extended && is_odd != places->count % 2;
    size_t errors = places->count + flips_extension;
    if (erasures->flags) {
        for (size_t i = 0; i < places->count; i++)
            errors -= erasures->flags[self->cyclic_bits - 1 - places->powers[i]] >> frame & 1;
        errors -= flips_extension && erasures->flags[self->cyclic_bits] >> frame & 1;
    }
    return 2 * errors + erasures->counts[frame] <=
           2 * self->code.correctable_errors + self->code.is_extended;
}

// Flips in `info` the bits that are wrong in `word`, and returns the frames in which that fails.
static uint32_t correct(const ws_bch_t *self, const uint32_t *word, const erasures_t *erasures,
                        uint32_t frames, uint32_t *info) {
    const uint32_t spoilt = frames & ws_divider_divide(self->divider, word);
    const uint32_t odd = self->code.is_extended ? sum_of(word, self->cyclic_bits + 1) : 0;
    for (uint32_t left = spoilt; left; left &= left - 1)
        set_syndromes(self, (size_t)__builtin_ctz(left));
    ws_locator_solve(self->locator);
    uint32_t failed = 0;
    for (uint32_t left = spoilt | (frames & erasures->frames); left; left &= left - 1) {
        const size_t frame = (size_t)__builtin_ctz(left);
        ws_error_places_t places;
        if (!ws_locator_find(self->locator, frame, self->code.correctable_errors, &places) ||
            places.is_in_extension ||
            !is_within_reach(self, &places, odd >> frame & 1, erasures, frame)) {
            failed |= 1U << frame;
            continue;
        }
        for (size_t i = 0; i < places.count; i++)
            if (places.powers[i] >= self->parity_bits)
                info[self->cyclic_bits - 1 - places.powers[i]] ^= 1U << frame;
    }
    return failed;
}

uint32_t ws_bch_decode(ws_bch_t *bch, const uint32_t *received, uint32_t frames, uint32_t *info) {
    static const erasures_t NONE;
    copy_info(bch, received, info);
    return correct(bch, received, &NONE, frames, info);
}

// Of two opposite guesses at the erased bits, one has at most half of them wrong.
uint32_t ws_bch_decode_erasures(ws_bch_t *bch, const uint32_t *received, const uint32_t *erased,
                                uint32_t frames, uint32_t *info) {
    const size_t bits = bch->cyclic_bits + bch->code.is_extended;
    erasures_t erasures = {.flags = erased};
    for (size_t i = 0; i < bits; i++) {
        bch->other_guess[i] = received[i] ^ erased[i];
        erasures.frames |= erased[i];
    }
    ws_batch_count_errors(received, bch->other_guess, bits, 1, erasures.counts);
    copy_info(bch, received, info);
    const uint32_t failed = correct(bch, received, &erasures, frames, info);
    const uint32_t retried = failed & erasures.frames;
    if (!retried)
        return failed;
    const uint32_t saved = retried & ~correct(bch, bch->other_guess, &erasures, retried, info);
    for (size_t i = 0; i < bch->code.info_bits; i++)
        info[i] ^= erased[i] & saved;
    return failed & ~saved;
}
