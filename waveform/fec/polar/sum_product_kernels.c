// List decoding by the exact check-node rule and path metric, in single precision.
#include "common/simd/math.h"
#include "common/simd/permutation.h"
#include "waveform/fec/polar/list_kernels.h"

typedef int32_t lane_t;
typedef vi32 vlane;
typedef vu32 vbits;

enum { SURE = 0x70000000 /* 2^97 */, IS_EXACT = true };

#define lanes_min vi32_min
#define lanes_max vi32_max
#define permute_row vi32_permute_row

WS_INLINE uint32_t row_sign_bits(const vlane *row) {
    uint32_t bits = 0;
    for (size_t v = 0; v < ROW_LANES / LANES32; v++)
        bits |= vu32_sign_bits((vu32)row[v]) << v * LANES32;
    return bits;
}

WS_INLINE vlane soft_sum(vlane a, vlane b) {
    return (vlane)((vf32)a + (vf32)b);
}

WS_INLINE vlane soft_difference(vlane a, vlane b) {
    return (vlane)((vf32)a - (vf32)b);
}

WS_INLINE vlane soft_negate_where(vlane x, vlane chosen) {
    return (vlane)vf32_flip((vf32)x, (vu32)chosen);
}

WS_INLINE vlane soft_negate(vlane x) {
    return x ^ INT32_MIN;
}

static const float LN_2 = 0.69314718F;

static vlane check_node(vlane a, vlane b) {
    const vf32 x = vf32_abs((vf32)a), y = vf32_abs((vf32)b);
    const vf32 ratio = (1 + vf32_exp(-(x + y))) / (1 + vf32_exp(-vf32_abs(x - y)));
    const vf32 size = vf32_max(vf32_min(x, y) + vf32_log2(ratio) * LN_2, vf32_splat(0));
    return (vlane)vf32_flip(size, (vu32)(a ^ b));
}

static vlane cost_of_agreeing(vlane size) {
    return (vlane)(vf32_log2(1 + vf32_exp(-(vf32)size)) * LN_2);
}

WS_INLINE vlane key_of_size(vlane size) {
    return size & ~31;
}

WS_INLINE vlane size_of_key(vlane key) {
    return key & ~31;
}

#include "waveform/fec/polar/tree_walk.h"

static size_t memory_bytes(size_t length) {
    return (tree_rows(length) + length) * sizeof(row_t);
}

static void decode(ws_polar_pass_t *pass) {
    const size_t length = pass->code->length;
    row_t *root = (row_t *)pass->memory + tree_rows(length);
    for (size_t i = 0; i < length; i++) {
        float llrs[WS_BATCH];
        for (size_t lane = 0; lane < WS_BATCH; lane++)
            llrs[lane] = (float)pass->llrs[i].frames[lane] / WS_LLR_STEPS_PER_UNIT;
        memcpy(&root[i], llrs, sizeof llrs);
    }
    walk_tree(pass, (const loose_row_t *)root);
}

WS_DEFINE_KERNELS(ws_polar_sum_product_kernels) = {memory_bytes, decode};
