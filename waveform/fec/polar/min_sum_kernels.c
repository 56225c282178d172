// List decoding by the min-sum rule, in 16-bit integers with the steps of a soft bit. Nothing is
// rounded, so it differs from floating point only where a sum is clipped, at an LLR of 2048.
#include "common/simd/fixed_point.h"
#include "common/simd/permutation.h"
#include "waveform/fec/polar/list_kernels.h"

typedef int16_t lane_t;
typedef vi16 vlane;
typedef uint16_t vbits __attribute__((vector_size(WS_SIMD_BYTES)));

enum { SURE = INT16_MAX, IS_EXACT = false };

#define lanes_min vi16_at_most
#define lanes_max vi16_at_least
#define permute_row vi16_permute_row
#define row_sign_bits vi16_row_sign_bits
#define soft_sum vi16_clipped_sum
#define soft_difference vi16_clipped_difference

WS_INLINE vlane soft_negate_where(vlane x, vlane chosen) {
    return soft_difference(x ^ chosen, chosen);
}

WS_INLINE vlane soft_negate(vlane x) {
    return soft_difference((vlane){0}, x);
}

WS_INLINE vlane check_node(vlane a, vlane b) {
    return lanes_max(lanes_min(a, b), soft_negate(lanes_max(a, b)));
}

WS_INLINE vlane cost_of_agreeing(vlane size) {
    return size & 0;
}

// A key has 11 bits for its size, so sizes above an LLR of 128 count as equal.
WS_INLINE vlane key_of_size(vlane size) {
    return (vlane)((vbits)lanes_min(size, 0x7FF + (vlane){0}) << 5);
}

WS_INLINE vlane size_of_key(vlane key) {
    return (vlane)((vbits)key >> 5);
}

#include "waveform/fec/polar/tree_walk.h"

static size_t memory_bytes(size_t length) {
    return tree_rows(length) * sizeof(row_t);
}

static void decode(ws_polar_pass_t *pass) {
    walk_tree(pass, (const loose_row_t *)pass->llrs);
}

WS_DEFINE_KERNELS(ws_polar_min_sum_kernels) = {memory_bytes, decode};
