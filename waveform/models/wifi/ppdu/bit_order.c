#include "waveform/models/wifi/ppdu/bit_order.h"

// Distributes bits to `ways` outputs in turn, `run` bits at a time. Returns the output that gets
// `*bit`, and changes `*bit` to its index within that output.
static size_t parse_round_robin(size_t *bit, size_t run, size_t ways) {
    const size_t turn = *bit / run;
    *bit = turn / ways * run + *bit % run;
    return turn % ways;
}

static size_t interleave(const ws_wifi_ru_format_t *ru, size_t point_bits, size_t run,
                         size_t stream, size_t k) {
    static const size_t ROTATIONS[] = {0, 2, 1, 3};
    const size_t count = ru->data_tones * point_bits, columns = ru->bcc_columns;
    const size_t i = count / columns * (k % columns) + k / columns;
    const size_t j = i / run * run + (i + count - columns * i / count) % run;
    return (j + count - ROTATIONS[stream] * ru->bcc_rotation * point_bits % count) % count;
}

ws_wifi_bit_mapping_t ws_wifi_map_bit(const ws_wifi_mode_t *mode, size_t bit) {
    const ws_wifi_ru_format_t *ru = &ws_wifi_ru_formats[mode->ru_size];
    const size_t point_bits = ws_bits_per_symbol(mode->mcs.modulation);
    const size_t run = WS_MAX(point_bits / 2, 1);
    const size_t stream = parse_round_robin(&bit, run, mode->streams);
    if (!mode->is_ldpc) {
        bit = interleave(ru, point_bits, run, stream, bit);
        return (ws_wifi_bit_mapping_t){stream, bit / point_bits, bit % point_bits};
    }
    const size_t segments = mode->ru_size == WS_TONES_2X996 ? 2 : 1;
    const size_t segment = parse_round_robin(&bit, run, segments),
                 tones = ru->data_tones / segments;
    const size_t point = bit / point_bits, columns = tones / ru->tone_distance;
    return (ws_wifi_bit_mapping_t){
        stream, segment * tones + ru->tone_distance * (point % columns) + point / columns,
        bit % point_bits};
}
