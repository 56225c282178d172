#include "waveform/models/wifi/ppdu/bit_order.h"

// Deals bits to `ways` outputs in turn, `run` at a time. Returns the output, and leaves the bit's
// number within it.
static size_t deal(size_t *bit, size_t run, size_t ways) {
    const size_t turn = *bit / run;
    *bit = turn / ways * run + *bit % run;
    return turn % ways;
}

static size_t interleave(const ws_unit_numbers_t *unit, size_t point_bits, size_t run,
                         size_t stream, size_t k) {
    static const size_t ROTATIONS[] = {0, 2, 1, 3};
    const size_t count = unit->data_tones * point_bits, columns = unit->bcc_columns;
    const size_t i = count / columns * (k % columns) + k / columns;
    const size_t j = i / run * run + (i + count - columns * i / count) % run;
    return (j + count - ROTATIONS[stream] * unit->bcc_rotation * point_bits % count) % count;
}

ws_bit_place_t ws_bit_place(const ws_wifi_mode_t *mode, size_t bit) {
    const ws_unit_numbers_t *unit = &ws_unit_numbers[mode->unit_size];
    const size_t point_bits = ws_bits_per_symbol(mode->mcs.modulation);
    const size_t run = WS_MAX(point_bits / 2, 1);
    const size_t stream = deal(&bit, run, mode->streams);
    if (!mode->is_ldpc) {
        bit = interleave(unit, point_bits, run, stream, bit);
        return (ws_bit_place_t){stream, bit / point_bits, bit % point_bits};
    }
    const size_t segments = mode->unit_size == WS_TONES_2X996 ? 2 : 1;
    const size_t segment = deal(&bit, run, segments), tones = unit->data_tones / segments;
    const size_t point = bit / point_bits, columns = tones / unit->tone_distance;
    return (ws_bit_place_t){
        stream, segment * tones + unit->tone_distance * (point % columns) + point / columns,
        bit % point_bits};
}
