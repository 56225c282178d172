// A length is counted in segments, four to a symbol: 4 (N_SYM - 1) + a in the standard's terms.
#include "waveform/models/wifi/ppdu/packet.h"

const ws_wifi_mcs_t ws_wifi_mcs[WS_WIFI_MCS_COUNT] = {
    {WS_BPSK, 1},  {WS_QPSK, 1},  {WS_QPSK, 3},   {WS_16QAM, 1},  {WS_16QAM, 3},   {WS_64QAM, 2},
    {WS_64QAM, 3}, {WS_64QAM, 5}, {WS_256QAM, 3}, {WS_256QAM, 5}, {WS_1024QAM, 3}, {WS_1024QAM, 5}};

typedef struct {
    size_t symbol_bits, segment_bits;
} capacity_t;

static capacity_t coded_capacity(const ws_wifi_mode_t *mode) {
    const ws_wifi_ru_format_t *ru = &ws_wifi_ru_formats[mode->ru_size];
    const size_t tone_bits = ws_bits_per_symbol(mode->mcs.modulation) * mode->streams;
    return (capacity_t){ru->data_tones * tone_bits, ru->short_tones * tone_bits};
}

static capacity_t data_capacity(const ws_wifi_mode_t *mode) {
    const capacity_t coded = coded_capacity(mode);
    const size_t inputs = mode->mcs.rate_inputs;
    return (capacity_t){coded.symbol_bits * inputs / (inputs + 1),
                        coded.segment_bits * inputs / (inputs + 1)};
}

static size_t bits_in(capacity_t capacity, size_t segments) {
    return segments / 4 * capacity.symbol_bits + segments % 4 * capacity.segment_bits;
}

static size_t segments_needed(const ws_wifi_mode_t *mode) {
    const capacity_t capacity = data_capacity(mode);
    const size_t bits =
        WS_SERVICE_BITS + 8 * mode->payload_bytes + (mode->is_ldpc ? 0 : WS_BCC_TAIL_BITS);
    return bits / capacity.symbol_bits * 4 +
           WS_MIN(WS_DIVIDE_UP(bits % capacity.symbol_bits, capacity.segment_bits), 4);
}

// Table 19-16. Its conditions read N_avbits >= N_pld + c (1 - R), which here is `spare` >= c.
static size_t codeword_length(size_t data_bits, size_t coded_bits, size_t rate_inputs) {
    const size_t spare = (coded_bits - data_bits) * (rate_inputs + 1);
    if (coded_bits <= 648)
        return spare >= 912 ? 1296 : 648;
    if (coded_bits <= 1296)
        return spare >= 1464 ? 1944 : 1296;
    return coded_bits <= 1944 || coded_bits > 2592 || spare >= 2916 ? 1944 : 1296;
}

static size_t parity_bits(const ws_wifi_packet_t *packet) {
    return packet->codewords * (packet->code->coded_bits - packet->code->info_bits);
}

static void fit_to_segments(ws_wifi_packet_t *packet, size_t segments) {
    packet->symbols = WS_DIVIDE_UP(segments, 4);
    packet->coded_bits = bits_in(coded_capacity(&packet->mode), segments);
    if (!packet->code)
        return;
    const size_t whole_bits = packet->data_bits + parity_bits(packet);
    packet->punctured_bits = whole_bits - WS_MIN(whole_bits, packet->coded_bits);
    packet->repeated_bits = packet->coded_bits - WS_MIN(whole_bits, packet->coded_bits);
}

static void choose_code(ws_wifi_packet_t *packet, size_t coded_bits) {
    const size_t inputs = packet->mode.mcs.rate_inputs;
    const size_t length = codeword_length(packet->data_bits, coded_bits, inputs);
    const ws_wifi_code_t *code = ws_wifi_codes;
    while (code->coded_bits != length || code->info_bits != length * inputs / (inputs + 1))
        code++;
    packet->code = code;
    packet->codewords = coded_bits <= 2592 ? WS_DIVIDE_UP(coded_bits, 1944)
                                           : WS_DIVIDE_UP(packet->data_bits, code->info_bits);
    packet->shortened_bits = packet->codewords * code->info_bits - packet->data_bits;
}

static ws_wifi_packet_t packet_of(const ws_wifi_mode_t *mode, size_t segments) {
    ws_wifi_packet_t packet = {.mode = *mode,
                               .symbol_data_bits = data_capacity(mode).symbol_bits,
                               .symbol_coded_bits = coded_capacity(mode).symbol_bits,
                               .data_bits = bits_in(data_capacity(mode), segments)};
    if (mode->is_ldpc)
        choose_code(&packet, bits_in(coded_capacity(mode), segments));
    fit_to_segments(&packet, segments);
    return packet;
}

// The standard's condition for the extra LDPC symbol segment. Its R / (1 - R) is `rate_inputs`.
static bool is_punctured_too_much(const ws_wifi_packet_t *packet) {
    const size_t punctured = packet->punctured_bits, parity = parity_bits(packet);
    return 10 * punctured > 3 * parity ||
           (10 * punctured > parity &&
            10 * packet->shortened_bits < 12 * punctured * packet->mode.mcs.rate_inputs);
}

ws_wifi_packet_t ws_wifi_packet(const ws_wifi_mode_t *mode, unsigned other_ru_sizes) {
    ws_wifi_mode_t users[WS_WIFI_RU_SIZES];
    size_t user_count = 0, segments = 0;
    for (ws_wifi_ru_size_t size = 0; size < WS_WIFI_RU_SIZES; size++)
        if (size == mode->ru_size || other_ru_sizes >> size & 1) {
            ws_wifi_mode_t *user = &users[user_count++];
            *user = *mode;
            user->ru_size = size;
            segments = WS_MAX(segments, segments_needed(user));
        }
    ws_wifi_packet_t packet = packet_of(mode, segments);
    for (size_t i = 0; mode->is_ldpc && i < user_count; i++) {
        const ws_wifi_packet_t users_packet = packet_of(&users[i], segments);
        packet.has_extra_segment |= is_punctured_too_much(&users_packet);
    }
    fit_to_segments(&packet, segments + packet.has_extra_segment);
    return packet;
}

static size_t share_of(size_t bits, size_t codewords, size_t index) {
    return bits / codewords + (index < bits % codewords);
}

ws_wifi_codeword_t ws_wifi_codeword(const ws_wifi_packet_t *packet, size_t index) {
    const ws_wifi_code_t *code = packet->code;
    const size_t count = packet->codewords;
    const size_t data = code->info_bits - share_of(packet->shortened_bits, count, index);
    const size_t parity =
        code->coded_bits - code->info_bits - share_of(packet->punctured_bits, count, index);
    return (ws_wifi_codeword_t){data, parity,
                                data + parity + share_of(packet->repeated_bits, count, index)};
}
