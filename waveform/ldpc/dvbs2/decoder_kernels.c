#include "waveform/ldpc/dvbs2/decoder_kernels.h"

#include "common/memory.h"
#include "common/simd/byte_tiles.h"
#include "waveform/ldpc/min_sum_rule.h"

enum {
    GROUP_BITS = WS_DVBS2_GROUP_BITS,
    GROUP_BYTES = WS_DVBS2_GROUP_BYTES,
    // A layer is updated in spans of so many vectors, whose summaries stay in registers.
    SPAN = LANES == 64 ? 6 : 3,
    SPAN_BYTES = SPAN * LANES,

    // Values are in steps of 2/9, so they reach an LLR of 28. With the rule's usual steps of 1/8,
    // messages are too weak to correct the worst of so many parity bits, each in only two checks.
    STEPS_PER_32_LLR_STEPS = 9,
    // It stands in the same ratio to these steps as CORRECTION does to the usual ones, since the
    // rule's means round up by 3/8 of a step.
    COARSE_CORRECTION = 3,
    HALVED_CORRECTION = 2,
    MAX_LIGHT_WEIGHT = 4,
};

_Static_assert(GROUP_BYTES % SPAN_BYTES == 0, "a group is whole spans");

// Halves round away from zero, which favours neither bit.
WS_INLINE vi16 to_steps(const int16_t *llrs) {
    const vi16 x = vi16_load(llrs);
    return (x * STEPS_PER_32_LLR_STEPS + (x >> 15) + 16) >> 5;
}

// Separates WS_TILE_ROWS rows, which are `stride` apart.
WS_INLINE void separate_tile(const ws_llr_row_t *llrs, size_t stride, int8_t *soft_bits) {
    for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
        vi16 rows[WS_TILE_ROWS];
        WS_UNROLL
        for (size_t row = 0; row < WS_TILE_ROWS; row++)
            rows[row] = to_steps(llrs[row * stride].frames + frame);
        vi16_store_columns(rows, soft_bits + frame * WS_DVBS2_FRAME_BYTES, WS_DVBS2_FRAME_BYTES);
    }
}

static void separate(const ws_dvbs2_layers_t *code, const ws_llr_row_t *llrs, int8_t *soft_bits) {
    for (size_t group = 0; group < code->info_groups + code->layer_count; group++) {
        const ws_llr_row_t *rows = llrs + ws_dvbs2_group_start(code, group);
        const size_t stride = ws_dvbs2_group_stride(code, group);
        for (size_t tile = 0; tile < GROUP_BITS; tile += WS_TILE_ROWS) {
            const size_t bit = WS_MIN(tile, (size_t)GROUP_BITS - WS_TILE_ROWS);
            separate_tile(rows + bit * stride, stride, soft_bits + group * GROUP_BYTES + bit);
        }
    }
}

WS_INLINE void repeat_first_vector(int8_t *bytes) {
    vi8_store(bytes + GROUP_BITS, vi8_load(bytes));
}

static void load(const ws_dvbs2_layers_t *code, const int8_t *soft_bits, ws_dvbs2_frame_t *frame) {
    for (size_t group = 0; group < code->info_groups + code->layer_count; group++) {
        int8_t *bytes = frame->buffers[group];
        for (size_t at = 0; at < GROUP_BYTES; at += LANES)
            vi8_store(bytes + at, vi8_load(soft_bits + group * GROUP_BYTES + at));
        repeat_first_vector(bytes);
        frame->groups[group] = (ws_dvbs2_beliefs_t){bytes, 0};
    }
    for (size_t i = 0; i < WS_DVBS2_MAX_WEIGHT; i++)
        frame->spares[i] = frame->buffers[WS_DVBS2_MAX_GROUPS + i];
    memset(frame->messages, 0, code->diagonal_count * GROUP_BYTES);
    frame->is_halved = false;
}

// A group's beliefs as a diagonal sees them: those of the first `straight` checks are at `bytes`,
// and the others a whole group further back.
typedef struct {
    const int8_t *bytes;
    size_t straight;
} source_t;

WS_INLINE source_t source_of(ws_dvbs2_beliefs_t beliefs, size_t shift) {
    const size_t first = shift - beliefs.start + (shift < beliefs.start ? GROUP_BITS : 0);
    return (source_t){beliefs.bytes + first, GROUP_BITS - first};
}

// Lanes beyond the layer's last check get the beliefs of its first checks again.
WS_INLINE vi8 load_source(source_t source, size_t check) {
    return vi8_load(source.bytes + ((ptrdiff_t)check - (check < source.straight ? 0 : GROUP_BITS)));
}

// Adds a change of a message to the beliefs, and stores both. As in min_sum_kernels.c, a message is
// stored only as far as its belief took it in.
WS_INLINE void apply_change(vi8 before, vi8 old_message, vi8 change, int8_t *belief,
                            int8_t *message) {
    const vi8 after = vi8_add_saturating(before, change);
    vi8_store(belief, after);
    vi8_store(message, old_message + (after - before));
}

// Gathers the inputs of a diagonal, and copies its beliefs to `target`. `rank` is its position in
// the layer, or 2 for any later one.
WS_INLINE void read_diagonal(source_t source, const int8_t *messages, size_t first, size_t rank,
                             vsize8 correction, int8_t *target, summary_t summaries[SPAN]) {
    WS_UNROLL
    for (size_t v = 0; v < SPAN; v++) {
        const size_t check = first + v * LANES;
        const vi8 belief = load_source(source, check);
        vi8_store(target + check, belief);
        gather_input(&summaries[v], rank,
                     vi8_subtract_saturating(belief, vi8_load(messages + check)), correction);
    }
}

WS_INLINE void write_diagonal(const reply_t replies[SPAN], int8_t *beliefs, int8_t *messages) {
    WS_UNROLL
    for (size_t v = 0; v < SPAN; v++) {
        const vi8 before = vi8_load(beliefs + v * LANES), old = vi8_load(messages + v * LANES);
        const vi8 message = message_to(vi8_subtract_saturating(before, old), replies[v]);
        apply_change(before, old, message - old, beliefs + v * LANES, messages + v * LANES);
    }
}

WS_INLINE vsize8 correction_of(bool is_halved) {
    return (uint8_t)(is_halved ? HALVED_CORRECTION : COARSE_CORRECTION) + (vsize8){0};
}

// Updates the checks from `first` on, and leaves the beliefs of diagonal i in targets[i].
WS_INLINE void update_span(const source_t *sources, size_t weight, size_t first, bool is_halved,
                           int8_t *const *targets, int8_t *messages) {
    const vsize8 correction = correction_of(is_halved);
    summary_t summaries[SPAN] = {0};
    read_diagonal(sources[0], messages, first, 0, correction, targets[0], summaries);
    read_diagonal(sources[1], messages + GROUP_BYTES, first, 1, correction, targets[1], summaries);
    for (size_t i = 2; i < weight; i++)
        read_diagonal(sources[i], messages + i * GROUP_BYTES, first, 2, correction, targets[i],
                      summaries);
    reply_t replies[SPAN];
    // The rule damps heavy rows. On the waterfall that would cost these codes up to 0.1 dB, so
    // only a halved frame shows it their weight.
    WS_UNROLL
    for (size_t v = 0; v < SPAN; v++)
        replies[v] = reply_to(summaries[v], is_halved ? weight : MAX_UNDAMPED_WEIGHT, correction);
    for (size_t i = 0; i < weight; i++)
        write_diagonal(replies, targets[i] + first, messages + i * GROUP_BYTES + first);
}

// Combines two magnitudes as reply_to does, which keeps half of a weak one.
WS_INLINE vsize8 joined_or_half(vsize8 a, vsize8 b, vsize8 correction) {
    return vsize8_max(joined(a, b, correction), vsize8_mean(vsize8_min(a, b), (vsize8){0}));
}

// Does for a layer of weight 3 or 4 what update_span does, but sends each input the combination of
// just the others. The rule's two magnitudes would cost rate 1/4 a further 0.05 dB.
WS_INLINE void update_light_layer(const source_t *sources, size_t weight, bool is_halved,
                                  int8_t *const *targets, int8_t *messages) {
    const vsize8 correction = correction_of(is_halved);
    for (size_t check = 0; check < GROUP_BITS; check += LANES) {
        vi8 beliefs[MAX_LIGHT_WEIGHT], olds[MAX_LIGHT_WEIGHT], inputs[MAX_LIGHT_WEIGHT],
            signs = {0};
        vsize8 sizes[MAX_LIGHT_WEIGHT];
        WS_UNROLL
        for (size_t i = 0; i < weight; i++) {
            beliefs[i] = load_source(sources[i], check);
            olds[i] = vi8_load(messages + i * GROUP_BYTES + check);
            inputs[i] = vi8_subtract_saturating(beliefs[i], olds[i]);
            sizes[i] = vi8_abs(inputs[i]);
            signs ^= inputs[i];
        }
        const vsize8 pairs[2] = {joined_or_half(sizes[0], sizes[1], correction),
                                 weight == 3 ? sizes[2]
                                             : joined_or_half(sizes[2], sizes[3], correction)};
        WS_UNROLL
        for (size_t i = 0; i < weight; i++) {
            const vsize8 other_pair = pairs[1 - i / 2];
            const vsize8 size = (i ^ 1) < weight
                                    ? joined_or_half(sizes[i ^ 1], other_pair, correction)
                                    : other_pair;
            apply_change(beliefs[i], olds[i], to_message(size, weight, signs ^ inputs[i]) - olds[i],
                         targets[i] + check, messages + i * GROUP_BYTES + check);
        }
    }
}

// All diagonals in one group have started from the same beliefs, `original`. So what a further one
// has changed in `beliefs` is added to what the earlier ones have left, `current`.
static void merge_repeat(source_t original, source_t current, int8_t *beliefs, int8_t *messages) {
    for (size_t check = 0; check < GROUP_BITS; check += LANES) {
        const vi8 change = vi8_load(beliefs + check) - load_source(original, check);
        apply_change(load_source(current, check), vi8_load(messages + check) - change, change,
                     beliefs + check, messages + check);
    }
}

static void update_layer(const ws_dvbs2_layer_t *layer, ws_dvbs2_frame_t *frame, int8_t *messages) {
    const size_t weight = layer->weight;
    if (weight < 3)
        __builtin_unreachable(); // every layer has information besides its two parity bits
    source_t sources[WS_DVBS2_MAX_WEIGHT];
    for (size_t i = 0; i < weight; i++)
        sources[i] = source_of(frame->groups[layer->diagonals[i].group], layer->diagonals[i].shift);
    if (weight == 3)
        update_light_layer(sources, 3, frame->is_halved, frame->spares, messages);
    else if (weight == MAX_LIGHT_WEIGHT)
        update_light_layer(sources, MAX_LIGHT_WEIGHT, frame->is_halved, frame->spares, messages);
    else
        for (size_t first = 0; first < GROUP_BYTES; first += SPAN_BYTES)
            update_span(sources, weight, first, frame->is_halved, frame->spares, messages);
    for (size_t i = 0; i < weight; i++) {
        const ws_dvbs2_diagonal_t diagonal = layer->diagonals[i];
        ws_dvbs2_beliefs_t *group = &frame->groups[diagonal.group];
        int8_t *written = frame->spares[i];
        if (diagonal.is_repeat)
            merge_repeat(sources[i], source_of(*group, diagonal.shift), written,
                         messages + i * GROUP_BYTES);
        repeat_first_vector(written);
        frame->spares[i] = group->bytes;
        *group = (ws_dvbs2_beliefs_t){written, diagonal.shift};
    }
}

// In the place of its missing parity bit, the first check finds the codeword's last bit. So that
// bit stands aside for a sure zero while the first layer is updated.
static void update_first_layer(const ws_dvbs2_layers_t *code, ws_dvbs2_frame_t *frame) {
    const ws_dvbs2_beliefs_t *last = &frame->groups[code->info_groups + code->layer_count - 1];
    const int8_t belief = last->bytes[GROUP_BITS - 1];
    last->bytes[GROUP_BITS - 1] = INT8_MAX;
    update_layer(&code->layers[0], frame, frame->messages);
    last->bytes[0] = last->bytes[GROUP_BITS] = belief;
    frame->messages[(code->layers[0].weight - 1) * GROUP_BYTES] = 0;
}

static void iterate(const ws_dvbs2_layers_t *code, ws_dvbs2_frame_t *frame) {
    update_first_layer(code, frame);
    int8_t *messages = frame->messages;
    for (size_t layer = 1; layer < code->layer_count; layer++) {
        messages += code->layers[layer - 1].weight * GROUP_BYTES;
        update_layer(&code->layers[layer], frame, messages);
    }
}

// `first_signs` are added to the first checks.
WS_INLINE bool meets_layer(const ws_dvbs2_layer_t *layer, const ws_dvbs2_frame_t *frame,
                           vi8 first_signs) {
    enum { VECTORS = WS_DIVIDE_UP(GROUP_BITS, LANES), LAST_LANES = GROUP_BITS % LANES };
    vi8 signs[VECTORS] = {first_signs};
    for (size_t i = 0; i < layer->weight; i++) {
        const source_t source =
            source_of(frame->groups[layer->diagonals[i].group], layer->diagonals[i].shift);
        WS_UNROLL
        for (size_t v = 0; v < VECTORS; v++)
            signs[v] ^= load_source(source, v * LANES);
    }
    vi8 any = {0};
    WS_UNROLL
    for (size_t v = 0; v + 1 < VECTORS; v++)
        any |= signs[v];
    return !vi8_sign_bits(any) && !(vi8_sign_bits(signs[VECTORS - 1]) << (64 - LAST_LANES));
}

static bool is_codeword(const ws_dvbs2_layers_t *code, const ws_dvbs2_frame_t *frame) {
    // The last bit is added to the first check once more, which takes it out.
    const int8_t *last_group = frame->groups[code->info_groups + code->layer_count - 1].bytes;
    for (size_t layer = 0; layer < code->layer_count; layer++)
        if (!meets_layer(&code->layers[layer], frame,
                         layer == 0 ? (vi8){last_group[GROUP_BITS - 1]} : (vi8){0}))
            return false;
    return true;
}

static bool is_saturated(const ws_dvbs2_layers_t *code, const ws_dvbs2_frame_t *frame) {
    enum { GROUP_STEP = 4, SAMPLE_BITS = 64, WEAK_SHARE = 64 };
    size_t weak_count = 0, count = 0;
    for (size_t group = 0; group < code->info_groups + code->layer_count; group += GROUP_STEP)
        for (size_t bit = 0; bit < SAMPLE_BITS; bit += LANES, count += LANES) {
            const vsize8 sizes = vi8_abs(load_source(source_of(frame->groups[group], 0), bit));
            weak_count += (size_t)__builtin_popcountll(
                vi8_sign_bits((vi8)(sizes < STRONG_BELIEF + (vsize8){0})));
        }
    return WEAK_SHARE * weak_count < count;
}

static void halve_bytes(int8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        vi8_store(bytes + i, vi8_halve(vi8_load(bytes + i), ~(vi8){0}));
}

static void halve(const ws_dvbs2_layers_t *code, ws_dvbs2_frame_t *frame) {
    for (size_t group = 0; group < code->info_groups + code->layer_count; group++)
        halve_bytes(frame->groups[group].bytes, WS_DVBS2_BUFFER_BYTES);
    halve_bytes(frame->messages, code->diagonal_count * GROUP_BYTES);
    frame->is_halved = true;
}

static void decide(const ws_dvbs2_layers_t *code, const ws_dvbs2_frame_t *frame, uint8_t mask,
                   uint8_t *decisions) {
    const vi8 masks = (vi8)(mask + (vsize8){0});
    // A group's last vector spills into the next group, which then overwrites those decisions.
    for (size_t group = 0; group < code->info_groups; group++, decisions += GROUP_BITS) {
        const source_t source = source_of(frame->groups[group], 0);
        for (size_t bit = 0; bit < GROUP_BITS; bit += LANES)
            vi8_store(decisions + bit, (vi8_load(decisions + bit) & ~masks) |
                                           ((load_source(source, bit) < 0) & masks));
    }
}

WS_DEFINE_KERNELS(ws_dvbs2_kernels) = {separate,     load,  iterate, is_codeword,
                                       is_saturated, halve, decide};
