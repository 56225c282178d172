#include "waveform/fec/algebraic/rs.h"

#include "common/memory.h"
#include "waveform/fec/algebraic/algebraic_kernels.h"
#include "waveform/fec/algebraic/divider.h"
#include "waveform/fec/algebraic/evaluator.h"
#include "waveform/fec/algebraic/locator.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { SYNDROME_TABLE_BYTES = 4 << 20 };

// What is kept of a frame while the locator works on the batch.
typedef struct {
    uint16_t *syndromes;
    size_t erasure_count;
    // The powers of the erased symbols, of which no more are listed than can be filled in. The
    // extension is counted but not listed.
    uint32_t *erased_powers;
    bool is_extension_erased;
} frame_t;

struct ws_rs {
    ws_rs_code_t code;
    size_t degree, cyclic_symbols; // both without the extension
    ws_gf_t *field;
    uint16_t *elements, *symbols; // see ws_alphabet_t
    uint32_t *first_root_logs;    // [p]: of alpha^(-p * first_root)
    ws_divider_t *divider;
    ws_evaluator_t *evaluator; // of a remainder, at the generator's roots
    ws_locator_t *locator;
    const atomic_bool *is_abandoned;

    frame_t frames[WS_BATCH];
    uint32_t *erased_frames; // [power]

    // For one frame. Each has room for parity_symbols + 1 entries.
    uint16_t *polynomial, *product;
    uint32_t *powers, *polynomial_logs, *syndrome_logs, *product_logs;
};

static void fill_alphabet(ws_rs_t *self) {
    const unsigned bits = self->field->bits;
    self->elements = ws_alloc((size_t)1 << bits, sizeof *self->elements);
    self->symbols = ws_alloc((size_t)1 << bits, sizeof *self->symbols);
    for (unsigned power = 0; power < bits; power++) {
        const unsigned written = self->code.basis ? self->code.basis[power] : 1U << power;
        uint16_t reversed = 0;
        for (unsigned bit = 0; bit < bits; bit++)
            reversed |= (uint16_t)((written >> bit & 1) << (bits - 1 - bit));
        for (uint32_t lower = 0; lower < 1U << power; lower++) {
            const uint16_t element = (uint16_t)(1U << power | lower);
            self->symbols[element] = self->symbols[lower] ^ reversed;
            self->elements[self->symbols[element]] = element;
        }
    }
}

static void allocate_scratch(ws_rs_t *self) {
    const size_t terms = self->code.parity_symbols + 1;
    for (frame_t *frame = self->frames; frame < self->frames + WS_BATCH; frame++) {
        frame->syndromes = ws_alloc(terms, sizeof *frame->syndromes);
        frame->erased_powers = ws_alloc(terms, sizeof *frame->erased_powers);
    }
    self->erased_frames = ws_alloc(self->cyclic_symbols, sizeof *self->erased_frames);
    self->polynomial = ws_alloc(terms, sizeof *self->polynomial);
    self->product = ws_alloc(terms, sizeof *self->product);
    self->powers = ws_alloc(terms, sizeof *self->powers);
    self->polynomial_logs = ws_alloc(terms, sizeof *self->polynomial_logs);
    self->syndrome_logs = ws_alloc(terms, sizeof *self->syndrome_logs);
    self->product_logs = ws_alloc(terms, sizeof *self->product_logs);
}

ws_rs_t *ws_rs_new(const ws_rs_code_t *code) {
    ws_rs_t *self = ws_alloc(1, sizeof *self);
    self->code = *code;
    self->degree = code->parity_symbols - code->is_extended;
    self->cyclic_symbols = code->info_symbols + self->degree;
    const ws_gf_t *field = self->field = ws_gf_new(code->field_polynomial, code->alpha_power);
    assert(self->cyclic_symbols <= field->order && !(code->is_extended && code->first_root));
    fill_alphabet(self);
    allocate_scratch(self);
    self->first_root_logs = ws_alloc(self->cyclic_symbols, sizeof *self->first_root_logs);
    for (size_t power = 1; power < self->cyclic_symbols; power++)
        self->first_root_logs[power] = ws_gf_add_logs(field, self->first_root_logs[power - 1],
                                                      field->order - code->first_root);
    const uint32_t first_root = code->first_root + code->is_extended;
    uint16_t *generator = self->polynomial;
    generator[0] = 1;
    for (uint32_t i = 0; i < self->degree; i++)
        ws_gf_add_factor(field, generator, i, ws_gf_add_logs(field, first_root, i));
    self->divider =
        ws_divider_new(field, &(ws_alphabet_t){field->bits, self->elements, self->symbols},
                       generator, self->degree, code->info_symbols);
    self->evaluator =
        ws_evaluator_new(field, self->degree - 1, first_root, self->degree, SYNDROME_TABLE_BYTES);
    self->locator = ws_locator_new(field, self->cyclic_symbols, code->parity_symbols, false);
    return self;
}

void ws_rs_destroy(ws_rs_t *rs) {
    if (!rs)
        return;
    for (size_t frame = 0; frame < WS_BATCH; frame++) {
        free(rs->frames[frame].syndromes);
        free(rs->frames[frame].erased_powers);
    }
    ws_locator_destroy(rs->locator);
    ws_evaluator_destroy(rs->evaluator);
    ws_divider_destroy(rs->divider);
    ws_gf_destroy(rs->field);
    void *const arrays[] = {rs->elements,
                            rs->symbols,
                            rs->first_root_logs,
                            rs->erased_frames,
                            rs->polynomial,
                            rs->product,
                            rs->powers,
                            rs->polynomial_logs,
                            rs->syndrome_logs,
                            rs->product_logs,
                            rs};
    for (size_t i = 0; i < WS_COUNT_OF(arrays); i++)
        free(arrays[i]);
}

void ws_rs_watch(ws_rs_t *rs, const atomic_bool *is_abandoned) {
    rs->is_abandoned = is_abandoned;
    ws_divider_watch(rs->divider, is_abandoned);
    ws_locator_watch(rs->locator, is_abandoned);
}

static bool is_abandoned(const ws_rs_t *self) {
    return self->is_abandoned && *self->is_abandoned;
}

static void copy_info(const ws_rs_t *self, const uint32_t *from, uint32_t *to) {
    if (to != from)
        memcpy(to, from, self->code.info_symbols * self->field->bits * sizeof *to);
}

static void sum_symbols(const uint32_t *words, size_t symbols, size_t bits, uint32_t *sum) {
    for (size_t bit = 0; bit < bits; bit++) {
        uint32_t word = 0;
        for (size_t symbol = 0; symbol < symbols; symbol++)
            word ^= words[symbol * bits + bit];
        sum[bit] = word;
    }
}

void ws_rs_encode(ws_rs_t *rs, const uint32_t *info, uint32_t *codeword) {
    const size_t bits = rs->field->bits;
    copy_info(rs, info, codeword);
    ws_divider_parity(rs->divider, info, codeword + rs->code.info_symbols * bits);
    if (rs->code.is_extended)
        sum_symbols(codeword, rs->cyclic_symbols, bits, codeword + rs->cyclic_symbols * bits);
}

// Returns the frames that have an erasure.
static uint32_t list_erasures(ws_rs_t *self, const uint32_t *erased) {
    for (frame_t *frame = self->frames; frame < self->frames + WS_BATCH; frame++) {
        frame->erasure_count = 0;
        frame->is_extension_erased = false;
    }
    uint32_t all = 0;
    for (size_t symbol = 0; erased && symbol < self->cyclic_symbols + self->code.is_extended;
         symbol++) {
        uint32_t frames = 0;
        for (size_t bit = 0; bit < self->field->bits; bit++)
            frames |= *erased++;
        all |= frames;
        const bool is_extension = symbol == self->cyclic_symbols;
        const uint32_t power = (uint32_t)(self->cyclic_symbols - 1 - symbol);
        if (!is_extension)
            self->erased_frames[power] = frames;
        for (; frames; frames &= frames - 1) {
            frame_t *frame = &self->frames[__builtin_ctz(frames)];
            frame->erased_powers[WS_MIN(frame->erasure_count, self->code.parity_symbols)] = power;
            frame->erasure_count++;
            frame->is_extension_erased = is_extension;
        }
    }
    return all;
}

// Writes each frame's sum of all its symbols, and returns the frames in which that is not 0.
static uint32_t check_extension(const ws_rs_t *self, const uint32_t *received,
                                uint32_t sums[WS_BATCH]) {
    sum_symbols(received, self->cyclic_symbols + 1, self->field->bits, sums);
    uint32_t frames = 0;
    for (size_t bit = 0; bit < self->field->bits; bit++)
        frames |= sums[bit];
    ws_algebraic_kernels()->transpose(sums);
    return frames;
}

static void find_syndromes(const ws_rs_t *self, size_t frame, uint32_t sum_of_symbols) {
    const uint32_t *remainder = ws_divider_remainder(self->divider, frame);
    const uint32_t bits = self->field->bits, mask = self->field->order;
    for (size_t i = 0; i < self->degree; remainder++)
        for (uint32_t word = *remainder, left = 32; left >= bits && i < self->degree;
             left -= bits) {
            self->polynomial[i++] = self->elements[word & mask];
            word >>= bits;
        }
    uint16_t *syndromes = self->frames[frame].syndromes;
    syndromes[0] = self->elements[sum_of_symbols];
    memcpy(syndromes + self->code.is_extended,
           ws_evaluator_values(self->evaluator, self->polynomial, self->degree - 1),
           self->degree * sizeof *syndromes);
}

static void take_logs(const ws_gf_t *field, const uint16_t *elements, size_t count,
                      uint32_t *restrict logs) {
    for (size_t i = 0; i < count; i++)
        logs[i] = field->logs[elements[i]];
}

// Multiplies `polynomial` by the factors of the frame's erasures, and returns its new degree.
static size_t add_erasures(const ws_rs_t *self, const frame_t *frame, size_t degree) {
    for (size_t i = 0; i < frame->erasure_count - frame->is_extension_erased; i++) {
        self->powers[degree] = frame->erased_powers[i];
        ws_gf_add_factor(self->field, self->polynomial, degree++, frame->erased_powers[i]);
    }
    return degree;
}

// Sets the terms from `first` to before `end` of `product`, to those of `polynomial` times the
// syndromes.
static void multiply_syndromes(const ws_rs_t *self, const frame_t *frame, size_t degree,
                               size_t first, size_t end) {
    take_logs(self->field, self->polynomial, degree + 1, self->polynomial_logs);
    take_logs(self->field, frame->syndromes, end, self->syndrome_logs);
    const uint16_t *powers = self->field->powers;
    for (size_t term = first; term < end; term++) {
        uint16_t sum = 0;
        for (size_t i = 0; i <= WS_MIN(term, degree); i++)
            sum ^= powers[self->polynomial_logs[i] + self->syndrome_logs[term - i]];
        self->product[term] = sum;
    }
}

// With erasures the locator gets Forney's modified syndromes, in which only the errors show.
static void pass_syndromes(const ws_rs_t *self, size_t index) {
    const frame_t *frame = &self->frames[index];
    const size_t erasures = frame->erasure_count, count = self->code.parity_symbols;
    if (erasures > 0) {
        self->polynomial[0] = 1;
        multiply_syndromes(self, frame, add_erasures(self, frame, 0), erasures, count);
    }
    ws_locator_set(self->locator, index, erasures > 0 ? self->product + erasures : frame->syndromes,
                   count - erasures);
}

// Forney's formula: at x = alpha^-power, the product over the odd terms of the polynomial.
static uint16_t error_value(const ws_rs_t *self, uint32_t power, size_t degree, size_t terms) {
    const ws_gf_t field = *self->field;
    const uint32_t step = field.order - power, double_step = ws_gf_add_logs(&field, step, step);
    uint16_t numerator = 0, denominator = 0;
    for (uint32_t i = 0, even = 0, odd = step; i < terms; i += 2) {
        numerator ^= field.powers[self->product_logs[i] + even] ^
                     field.powers[self->product_logs[i + 1] + odd];
        if (i < degree)
            denominator ^= field.powers[self->polynomial_logs[i + 1] + odd];
        even = ws_gf_add_logs(&field, even, double_step);
        odd = ws_gf_add_logs(&field, odd, double_step);
    }
    return field.powers[field.logs[numerator] +
                        ws_gf_add_logs(&field, field.order - field.logs[denominator],
                                       self->first_root_logs[power])];
}

static bool are_possible(const ws_rs_t *self, size_t index, const ws_error_places_t *places) {
    const frame_t *frame = &self->frames[index];
    for (size_t i = 0; frame->erasure_count > 0 && i < places->count; i++)
        if (self->erased_frames[places->powers[i]] >> index & 1)
            return false;
    return !places->is_in_extension || (self->code.is_extended && !frame->is_extension_erased);
}

static bool correct(const ws_rs_t *self, size_t index, uint32_t *info) {
    const frame_t *frame = &self->frames[index];
    ws_error_places_t places;
    if (!ws_locator_find(self->locator, index,
                         (self->code.parity_symbols - frame->erasure_count) / 2, &places) ||
        !are_possible(self, index, &places))
        return false;
    memcpy(self->polynomial, places.polynomial, (places.count + 1) * sizeof *self->polynomial);
    memcpy(self->powers, places.powers, places.count * sizeof *self->powers);
    const size_t degree = add_erasures(self, frame, places.count);
    const size_t terms = places.count + places.is_in_extension + frame->erasure_count;
    multiply_syndromes(self, frame, degree, 0, terms);
    self->product[terms] = 0;
    take_logs(self->field, self->product, terms + 1, self->product_logs);
    const size_t bits = self->field->bits;
    for (const uint32_t *power = self->powers; power < self->powers + degree; power++) {
        if (*power < self->degree)
            continue;
        const uint32_t change = self->symbols[error_value(self, *power, degree, terms)];
        uint32_t *words = info + (self->cyclic_symbols - 1 - *power) * bits;
        for (size_t bit = 0; bit < bits; bit++)
            words[bit] ^= (change >> bit & 1) << index;
    }
    return true;
}

uint32_t ws_rs_decode(ws_rs_t *rs, const uint32_t *received, const uint32_t *erased,
                      uint32_t frames, uint32_t *info) {
    uint32_t sums[WS_BATCH] = {0}, failed = 0;
    uint32_t spoilt = ws_divider_divide(rs->divider, received);
    if (rs->code.is_extended)
        spoilt |= check_extension(rs, received, sums);
    for (uint32_t left = frames & list_erasures(rs, erased); left; left &= left - 1)
        if (rs->frames[__builtin_ctz(left)].erasure_count > rs->code.parity_symbols)
            failed |= 1U << __builtin_ctz(left);
    spoilt &= frames & ~failed;
    copy_info(rs, received, info);
    for (uint32_t left = spoilt; left && !is_abandoned(rs); left &= left - 1) {
        const size_t frame = (size_t)__builtin_ctz(left);
        find_syndromes(rs, frame, sums[frame]);
        pass_syndromes(rs, frame);
    }
    ws_locator_solve(rs->locator);
    for (uint32_t left = spoilt; left && !is_abandoned(rs); left &= left - 1)
        if (!correct(rs, (size_t)__builtin_ctz(left), info))
            failed |= 1U << __builtin_ctz(left);
    return failed;
}
