#include "waveform/nr/mcs.h"

#include "common/memory.h"

// Tables 5.1.3.1-1 to 5.1.3.1-4, with the rates doubled to whole numbers.
static const ws_nr_mcs_t SCHEMES[WS_NR_1024QAM_TABLE][WS_NR_MAX_MCS + 1] = {
    {{2, 240},  {2, 314},  {2, 386},  {2, 502},  {2, 616},  {2, 758},  {2, 898},  {2, 1052},
     {2, 1204}, {2, 1358}, {4, 680},  {4, 756},  {4, 868},  {4, 980},  {4, 1106}, {4, 1232},
     {4, 1316}, {6, 876},  {6, 932},  {6, 1034}, {6, 1134}, {6, 1232}, {6, 1332}, {6, 1438},
     {6, 1544}, {6, 1644}, {6, 1746}, {6, 1820}, {6, 1896}},
    {{2, 240},  {2, 386},  {2, 616},  {2, 898},  {2, 1204}, {4, 756},  {4, 868},
     {4, 980},  {4, 1106}, {4, 1232}, {4, 1316}, {6, 932},  {6, 1034}, {6, 1134},
     {6, 1232}, {6, 1332}, {6, 1438}, {6, 1544}, {6, 1644}, {6, 1746}, {8, 1365},
     {8, 1422}, {8, 1508}, {8, 1594}, {8, 1682}, {8, 1770}, {8, 1833}, {8, 1896}},
    {{2, 60},   {2, 80},   {2, 100},  {2, 128},  {2, 156},  {2, 198},  {2, 240},  {2, 314},
     {2, 386},  {2, 502},  {2, 616},  {2, 758},  {2, 898},  {2, 1052}, {2, 1204}, {4, 680},
     {4, 756},  {4, 868},  {4, 980},  {4, 1106}, {4, 1232}, {6, 876},  {6, 932},  {6, 1034},
     {6, 1134}, {6, 1232}, {6, 1332}, {6, 1438}, {6, 1544}},
    {{2, 240},  {2, 386},  {2, 898},   {4, 756},   {4, 980},   {4, 1232}, {6, 932},
     {6, 1034}, {6, 1134}, {6, 1232},  {6, 1332},  {6, 1438},  {6, 1544}, {6, 1644},
     {6, 1746}, {8, 1365}, {8, 1422},  {8, 1508},  {8, 1594},  {8, 1682}, {8, 1770},
     {8, 1833}, {8, 1896}, {10, 1611}, {10, 1706}, {10, 1801}, {10, 1896}},
};

// Tables 6.1.4.1-1 and 6.1.4.1-2, without pi/2-BPSK.
static const ws_nr_mcs_t DFT_S_SCHEMES[2][WS_NR_MAX_MCS + 1] = {
    {{2, 240},  {2, 314},  {2, 386},  {2, 502},  {2, 616},  {2, 758},  {2, 898},
     {2, 1052}, {2, 1204}, {2, 1358}, {4, 680},  {4, 756},  {4, 868},  {4, 980},
     {4, 1106}, {4, 1232}, {4, 1316}, {6, 932},  {6, 1034}, {6, 1134}, {6, 1232},
     {6, 1332}, {6, 1438}, {6, 1544}, {6, 1644}, {6, 1746}, {6, 1820}, {6, 1896}},
    {{2, 60},   {2, 80},   {2, 100},  {2, 128},  {2, 156},  {2, 198},  {2, 240},
     {2, 314},  {2, 386},  {2, 502},  {2, 616},  {2, 758},  {2, 898},  {2, 1052},
     {2, 1204}, {2, 1358}, {4, 756},  {4, 868},  {4, 980},  {4, 1106}, {4, 1232},
     {4, 1316}, {4, 1398}, {4, 1544}, {6, 1134}, {6, 1232}, {6, 1332}, {6, 1544}},
};

// Table 5.1.3.2-1.
static const uint16_t SMALL_SIZES[] = {
    24,   32,   40,   48,   56,   64,   72,   80,   88,   96,   104,  112,  120,  128,  136,  144,
    152,  160,  168,  176,  184,  192,  208,  224,  240,  256,  272,  288,  304,  320,  336,  352,
    368,  384,  408,  432,  456,  480,  504,  528,  552,  576,  608,  640,  672,  704,  736,  768,
    808,  848,  888,  928,  984,  1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416,
    1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536,
    2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824};

const ws_nr_mcs_t *ws_nr_mcs(size_t table, size_t index) {
    const ws_nr_mcs_t *mcs = &SCHEMES[table - 1][index];
    return mcs->symbol_bits > 0 ? mcs : NULL;
}

const ws_nr_mcs_t *ws_nr_dft_s_mcs(size_t table, size_t index) {
    if (table == 2)
        return ws_nr_mcs(table, index);
    const ws_nr_mcs_t *mcs = &DFT_S_SCHEMES[table == 3][index];
    return mcs->symbol_bits > 0 ? mcs : NULL;
}

static int floor_log2(uint64_t value) {
    return value ? 63 - __builtin_clzll(value) : 0;
}

uint64_t ws_nr_transport_block_bits(uint64_t coded_bits, unsigned rate_x2048) {
    return ws_nr_transport_block_bits_at(coded_bits, rate_x2048, WS_NR_RATE_UNIT, 1);
}

uint64_t ws_nr_transport_block_bits_at(uint64_t coded_bits, unsigned numerator,
                                       unsigned denominator, unsigned scaling_divisor) {
    const uint64_t unit = (uint64_t)denominator * scaling_divisor;
    const uint64_t unrounded = coded_bits * numerator; // N_info, in units
    if (unrounded <= 3824 * unit) {
        const int shift = WS_MAX(3, floor_log2(unrounded / unit) - 6);
        const uint64_t bits = unrounded / unit >> shift << shift;
        size_t i = 0;
        while (SMALL_SIZES[i] < bits)
            i++;
        return SMALL_SIZES[i];
    }
    const uint64_t payload = unrounded - 24 * unit;
    const uint64_t step = WS_MAX((uint64_t)1 << floor_log2(payload / unit), 32) / 32;
    const uint64_t bits = WS_MAX(3840, (payload + step * unit / 2) / (step * unit) * step) + 24;
    uint64_t blocks = 1;
    if (4 * (uint64_t)numerator <= denominator)
        blocks = WS_DIVIDE_UP(bits, 3816);
    else if (bits > 8448)
        blocks = WS_DIVIDE_UP(bits, 8424);
    return 8 * blocks * WS_DIVIDE_UP(bits, 8 * blocks) - 24;
}

ws_modulation_t ws_nr_mcs_modulation(const ws_nr_mcs_t *mcs) {
    static const ws_modulation_t BY_ARM_BITS[] = {
        [1] = WS_QPSK, WS_16QAM, WS_64QAM, WS_256QAM, WS_1024QAM};
    return BY_ARM_BITS[mcs->symbol_bits / 2];
}
