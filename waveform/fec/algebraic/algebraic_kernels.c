#include "waveform/fec/algebraic/algebraic_kernels.h"

#include "common/memory.h"
#include "common/simd/bytes.h"
#include "common/simd/signed_bytes.h"
#include "common/simd/transpose.h"
#include "waveform/fec/algebraic/field.h"

enum { SQUARE_VECTORS = WS_BATCH / LANES32 };

// Field elements.
typedef uint16_t vgf __attribute__((vector_size(WS_SIMD_BYTES)));
WS_DEFINE_LOAD_STORE(vgf)

typedef uint32_t vfour32 __attribute__((vector_size(16)));
WS_DEFINE_LOAD_STORE(vfour32)

// Each round swaps the top bit of a word's index with one bit of a bit's index. The zip then
// rotates the word's index, which is back in place after five rounds.
WS_INLINE void transpose_to(const uint32_t *from, uint32_t *to) {
    static const uint32_t LOW_HALVES[] = {0xFFFF, 0x00FF00FF, 0x0F0F0F0F, 0x33333333, 0x55555555};
    vu32 square[SQUARE_VECTORS];
    WS_UNROLL
    for (size_t i = 0; i < SQUARE_VECTORS; i++)
        square[i] = vu32_load(from + i * LANES32);
    WS_UNROLL
    for (unsigned round = 0; round < 5; round++) {
        const unsigned shift = 16 >> round;
        vu32 zipped[SQUARE_VECTORS];
        WS_UNROLL
        for (size_t i = 0; i < SQUARE_VECTORS / 2; i++) {
            const vu32 a = square[i], b = square[i + SQUARE_VECTORS / 2];
            const vu32 change = (a >> shift ^ b) & LOW_HALVES[round];
            zipped[2 * i] = WS_SHUFFLE(a ^ change << shift, b ^ change, WS_ZIP_LOW);
            zipped[2 * i + 1] = WS_SHUFFLE(a ^ change << shift, b ^ change, WS_ZIP_HIGH);
        }
        WS_UNROLL
        for (size_t i = 0; i < SQUARE_VECTORS; i++)
            square[i] = zipped[i];
    }
    WS_UNROLL
    for (size_t i = 0; i < SQUARE_VECTORS; i++)
        vu32_store(to + i * LANES32, square[i]);
}

static void transpose(uint32_t square[WS_BATCH]) {
    transpose_to(square, square);
}

// The frames take turns, so that none waits for its own last store.
WS_INLINE void divide_step(const uint32_t *rows, size_t row_words, const uint32_t *steps,
                           uint32_t *remainder) {
    for (size_t frame = 0; frame < WS_BATCH; frame++, remainder += 2 * row_words) {
        const size_t top = remainder[0] ^ steps[frame];
        const uint32_t *a = rows + (top & 255) * row_words;
        const uint32_t *b = rows + 256 * row_words + (top >> 8 & 255) * row_words;
        const uint32_t *c = rows + 512 * row_words + (top >> 16 & 255) * row_words;
        const uint32_t *d = rows + 768 * row_words + (top >> 24) * row_words;
        if (row_words == 4) {
            vfour32_store(remainder, vfour32_load(a) ^ vfour32_load(b) ^ vfour32_load(c) ^
                                         vfour32_load(d) ^ vfour32_load(remainder + 1));
            continue;
        }
        for (size_t i = 0; i < row_words; i += LANES8 / 4)
            vu8_store(remainder + i, vu8_load(a + i) ^ vu8_load(b + i) ^ vu8_load(c + i) ^
                                         vu8_load(d + i) ^ vu8_load(remainder + i + 1));
    }
}

static void divide(const ws_division_t *division, const uint32_t *info) {
    const size_t row_words = division->row_words, step_bits = division->step_bits;
    memset(division->remainders, 0, row_words * 2 * WS_BATCH * sizeof(uint32_t));
    // The first step is filled up with leading zeros. The rows ignore any bits beyond a step.
    size_t count = (division->info_bits - 1) % step_bits + 1;
    for (size_t left = division->info_bits; left > 0; left -= count, count = step_bits) {
        if (division->is_abandoned && *division->is_abandoned)
            return;
        _Alignas(vu32) uint32_t steps[WS_BATCH];
        const uint32_t *words = info + division->info_bits - left;
        if (count < step_bits || left < WS_BATCH) {
            memset(steps, 0, sizeof steps);
            memcpy(steps + step_bits - count, words, count * sizeof *words);
            words = steps;
        }
        transpose_to(words, steps);
        if (row_words == 4)
            divide_step(division->rows, 4, steps, division->remainders);
        else if (row_words == 8)
            divide_step(division->rows, 8, steps, division->remainders);
        else
            divide_step(division->rows, row_words, steps, division->remainders);
    }
}

WS_INLINE void sum_vectors(const uint16_t *table, const uint32_t *starts, size_t rows,
                           uint16_t constant, size_t vectors, vgf *sums) {
    WS_UNROLL
    for (size_t v = 0; v < vectors; v++)
        sums[v] = constant + (vgf){0};
    for (size_t row = 0; row < rows; row++) {
        WS_UNROLL
        for (size_t v = 0; v < vectors; v++)
            sums[v] ^= vgf_load(table + starts[row] + v * LANES16);
    }
}

static void sum_rows(const uint16_t *table, const uint32_t *starts, size_t rows, uint16_t constant,
                     size_t elements, uint16_t *sums) {
    enum { VECTORS = WS_SUM_ELEMENTS / LANES16 };
    for (size_t first = 0; first < elements; first += WS_SUM_ELEMENTS) {
        vgf vectors[VECTORS];
        sum_vectors(table + first, starts, rows, constant, VECTORS, vectors);
        WS_UNROLL
        for (size_t v = 0; v < VECTORS; v++)
            vgf_store(sums + first + v * LANES16, vectors[v]);
    }
}

static void find_zeros(const uint16_t *table, const uint32_t *starts, size_t rows,
                       uint16_t constant, size_t elements, uint64_t *zeros) {
    enum { ELEMENTS = WS_MIN(WS_SEARCH_ELEMENTS, 8 * LANES16), VECTORS = ELEMENTS / LANES16 };
    for (size_t first = 0; first < elements; first += ELEMENTS) {
        vgf sums[VECTORS];
        sum_vectors(table + first, starts, rows, constant, VECTORS, sums);
        uint64_t words[ELEMENTS / 64] = {0};
        WS_UNROLL
        for (size_t v = 0; v < VECTORS; v += 2)
            words[v * LANES16 / 64] |= vi8_sign_bits(vi8_narrow(sums[v] == 0, sums[v + 1] == 0))
                                       << v * LANES16 % 64;
        memcpy(zeros + first / 64, words, sizeof words);
    }
}

// In the functions below, a frame's element lies in the top bits of its lane.

WS_INLINE vgf top_bit_mask(vgf x) {
    return (vgf)((vi16)x >> 15);
}

WS_INLINE vgf where(vgf mask, vgf if_set, vgf if_clear) {
    return if_clear ^ ((if_clear ^ if_set) & mask);
}

WS_INLINE bool any_lane(vi16 mask) {
    return vi8_sign_bits((vi8)mask) != 0;
}

// Writes a * x^(bits - 1) down to a * x^0.
WS_INLINE void fill_multiples(vgf a, unsigned bits, uint16_t polynomial, vgf *multiples) {
    for (unsigned i = bits; i-- > 0; a = (a + a) ^ (top_bit_mask(a) & polynomial))
        multiples[i] = a;
}

WS_INLINE vgf product(const vgf *multiples, vgf b, unsigned bits) {
    vgf sum = {0};
    for (unsigned i = 0; i < bits; i++, b += b)
        sum ^= multiples[i] & top_bit_mask(b);
    return sum;
}

// The state of the algorithm for the frames of one vector.
typedef struct {
    uint16_t polynomial;
    vgf *syndrome_multiples;
    vgf *connections, *scaled;
    vgf *earlier; // the connections before the length last grew, shifted up to the present step
    vgf earlier_discrepancy;
    vi16 lengths;
    size_t degree; // the greatest of the lengths, but at most max_length
} shift_register_t;

// Returns by how much the register misses a syndrome, and scales its connections for `mend`.
WS_INLINE vgf discrepancy_of(const shift_register_t *self, size_t step, unsigned bits) {
    vgf scales[WS_GF_MAX_BITS], discrepancy = {0};
    fill_multiples(self->earlier_discrepancy, bits, self->polynomial, scales);
    for (size_t i = 0; i <= self->degree; i++) {
        const vgf *syndrome = self->syndrome_multiples + (step - i) * bits;
        vgf connection = self->connections[i], term = {0}, scaled = {0};
        for (unsigned bit = 0; bit < bits; bit++, connection += connection) {
            term ^= syndrome[bit] & top_bit_mask(connection);
            scaled ^= scales[bit] & top_bit_mask(connection);
        }
        discrepancy ^= term;
        self->scaled[i] = scaled;
    }
    return discrepancy;
}

// Massey's update, with both terms scaled so that it needs no division.
WS_INLINE void mend(shift_register_t *self, vgf discrepancy, size_t step, size_t max_length,
                    unsigned bits) {
    const vgf grows = (vgf)((discrepancy != 0) & (self->lengths + self->lengths <= (int16_t)step));
    self->lengths =
        (vi16)where(grows, (vgf)((int16_t)(step + 1) - self->lengths), (vgf)self->lengths);
    self->earlier_discrepancy = where(grows, discrepancy, self->earlier_discrepancy);
    while (self->degree < max_length && any_lane(self->lengths > (int16_t)self->degree))
        self->scaled[++self->degree] = (vgf){0};
    vgf multiples[WS_GF_MAX_BITS];
    fill_multiples(discrepancy, bits, self->polynomial, multiples);
    // Where the length grows, `earlier` has no term above the new length.
    for (size_t i = 0; i <= self->degree; i++) {
        const vgf earlier = self->earlier[i];
        self->earlier[i] = where(grows, self->connections[i], earlier);
        self->connections[i] = self->scaled[i] ^ product(multiples, earlier, bits);
    }
}

WS_INLINE void load_syndromes(const ws_synthesis_t *synthesis, size_t first_frame, unsigned bits,
                              const shift_register_t *self) {
    for (size_t i = 0; i < synthesis->syndrome_count; i++) {
        const vgf *half = self->syndrome_multiples + i / 2 * bits;
        const ws_gf_row_t *given = &synthesis->syndromes[i >> synthesis->is_binary];
        const vgf syndrome = synthesis->is_binary && i % 2
                                 ? product(half, half[bits - 1], bits)
                                 : vgf_load(given->frames + first_frame) << (16 - bits);
        fill_multiples(syndrome, bits, self->polynomial, self->syndrome_multiples + i * bits);
    }
}

WS_INLINE void synthesise_vector(ws_synthesis_t *synthesis, size_t first_frame, unsigned bits) {
    const size_t count = synthesis->syndrome_count, terms = synthesis->max_length + 1;
    const vi16 counts = vi16_load(synthesis->counts.frames + first_frame);
    const vgf one = (uint16_t)(1U << (16 - bits)) + (vgf){0};
    vgf *scratch = (vgf *)synthesis->scratch;
    memset(scratch, 0, (3 * terms + count + 1) * sizeof *scratch);
    shift_register_t self = {.polynomial = (uint16_t)(synthesis->field_polynomial << (16 - bits)),
                             .connections = scratch,
                             .scaled = scratch + terms,
                             .earlier = scratch + 2 * terms + count + 1,
                             .syndrome_multiples = scratch + 3 * terms + count + 1,
                             .earlier_discrepancy = one};
    load_syndromes(synthesis, first_frame, bits, &self);
    self.connections[0] = self.earlier[1] = one;
    // With a binary word, every second discrepancy is 0.
    const size_t stride = synthesis->is_binary ? 2 : 1;
    for (size_t step = 0; step < count; step += stride, self.earlier -= stride) {
        if (synthesis->is_abandoned && *synthesis->is_abandoned)
            break;
        const vgf discrepancy = discrepancy_of(&self, step, bits) & (vgf)(counts > (int16_t)step);
        if (any_lane(discrepancy != 0))
            mend(&self, discrepancy, step, synthesis->max_length, bits);
    }
    vi16_store(synthesis->lengths.frames + first_frame, self.lengths);
    for (size_t i = 0; i <= self.degree; i++)
        vgf_store(synthesis->connections[i].frames + first_frame,
                  self.connections[i] >> (16 - bits));
}

static void synthesise(ws_synthesis_t *synthesis) {
    for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
        if (!any_lane(vi16_load(synthesis->counts.frames + frame) != 0))
            vi16_store(synthesis->lengths.frames + frame, (vi16){0});
        else if (synthesis->field_bits == 8) // the usual size, whose multiples stay in registers
            synthesise_vector(synthesis, frame, 8);
        else
            synthesise_vector(synthesis, frame, synthesis->field_bits);
    }
}

static void split_erasures(const ws_llr_row_t *llrs, size_t count, uint32_t *bits,
                           uint32_t *erased) {
    for (size_t i = 0; i < count; i++) {
        bits[i] = erased[i] = 0;
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            const vi16 row = vi16_load(llrs[i].frames + frame);
            const uint64_t signs = vi8_sign_bits(vi8_narrow(row, row == 0));
            bits[i] |= ((uint32_t)signs & ws_first_frames(LANES16)) << frame;
            erased[i] |= (uint32_t)(signs >> LANES16) << frame;
        }
    }
}

WS_DEFINE_KERNELS(ws_algebraic_kernels) = {transpose,  divide,     sum_rows,
                                           find_zeros, synthesise, split_erasures};
