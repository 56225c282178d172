#include "common/simd/signed_bytes.h"
#include "waveform/fec/turbo/decoder_kernels.h"

#if WS_HAS_VI8_PICK
static void move_bytes(const void *from, const int8_t *sources, size_t count, void *to) {
    enum { TABLE_BYTES = 32 };
    const vi8 all = vi8_load(sources), kept = all < 0, is_high = all >= TABLE_BYTES;
    for (size_t i = 0; i < count; i++) {
        const int8_t *row = (const int8_t *)from + i * sizeof(vi8);
        vi8 picked = vi8_pick(row, all | is_high);
        if (sizeof(vi8) > TABLE_BYTES)
            picked |= vi8_pick(row + TABLE_BYTES, (all - TABLE_BYTES) | ~is_high);
        ((vi8 *)to)[i] = (((vi8 *)to)[i] & kept) | picked;
    }
}
#else
static void move_bytes(const void *from, const int8_t *sources, size_t count, void *to) {
    uint8_t places[sizeof(vi8)], origins[sizeof(vi8)];
    size_t moves = 0;
    for (size_t byte = 0; byte < sizeof(vi8); byte++)
        if (sources[byte] >= 0) {
            places[moves] = (uint8_t)byte;
            origins[moves++] = (uint8_t)sources[byte];
        }
    for (size_t row = 0; row < count * sizeof(vi8); row += sizeof(vi8))
        for (size_t i = 0; i < moves; i++)
            ((int8_t *)to)[row + places[i]] = ((const int8_t *)from)[row + origins[i]];
}
#endif

static void copy_frames(const uint32_t *restrict from, unsigned rotation, uint32_t frames,
                        size_t count, uint32_t *restrict to) {
    for (size_t i = 0; i < count; i++)
        to[i] ^= (to[i] ^ (from[i] << rotation | from[i] >> (-rotation & 31))) & frames;
}

// The polynomial g(x) divides g(x^LANES32), which is a power of it. The long division by that runs
// in whole vectors, and leaves a short remainder for the division by g(x) itself.
static uint32_t check_crc(const ws_crc_t *crc, const uint32_t *bits, size_t count, uint32_t *room) {
    size_t taps[WS_MAX_CRC_BITS], tap_count = 0;
    for (size_t delay = 1; delay <= crc->bits; delay++)
        if (crc->polynomial >> (crc->bits - delay) & 1)
            taps[tap_count++] = delay * LANES32;
    const size_t remainder_bits = (size_t)crc->bits * LANES32;
    const size_t zeros = remainder_bits + (-count & (LANES32 - 1)), end = zeros + count;
    memset(room, 0, zeros * sizeof *room);
    memcpy(room + zeros, bits, count * sizeof *room);
    for (size_t i = remainder_bits; i < end; i += LANES32) {
        vu32 sum = vu32_load(room + i);
        for (size_t tap = 0; tap < tap_count; tap++)
            if (i - taps[tap] < end - remainder_bits) // it is a word of the quotient
                sum ^= vu32_load(room + i - taps[tap]);
        vu32_store(room + i, sum);
    }
    const size_t rest = count < remainder_bits ? count : remainder_bits;
    uint32_t check[WS_MAX_CRC_BITS], failing = 0;
    ws_crc_compute(crc, room + end - rest, rest, check);
    for (size_t i = 0; i < crc->bits; i++)
        failing |= check[i];
    return failing;
}

WS_DEFINE_KERNELS(ws_turbo_lane_kernels) = {move_bytes, copy_frames, check_crc};
