#include "waveform/models/wifi/full_phy/transceiver.h"

#include "waveform/models/wifi/ppdu/bit_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STREAM_FOREIGN_BITS = WS_STREAM_FIRST_FREE + 1, MAX_POINT_BITS = 10 };

struct ws_wifi_air {
    ws_symbols_t points;
    ws_complex_row_t received[WS_SYMBOL_ROWS * WS_MAX_ANTENNAS];
    ws_wifi_reception_t reception;
    ws_wifi_mode_t mode;
    size_t point_bits, coded_bits, symbols, sent_bits;
    float noise_sigma;
    ws_paths_t *paths;
    uint16_t data_tone_of[WS_MAX_UNIT_TONES];

    // Both by data tone, symbol, stream and place in the point.
    uint32_t *bits;
    ws_llr_row_t *llrs;
    uint32_t *places, *fillers;

    const ws_block_t *block;
    ws_stream_t noise, foreign_bits;
};

size_t ws_wifi_modem_place(ws_modulation_t modulation, size_t label_bit) {
    const size_t arm_bits = WS_MAX(ws_bits_per_symbol(modulation) / 2, 1);
    return 2 * (label_bit % arm_bits) + label_bit / arm_bits;
}

static void find_places(ws_wifi_air_t *air, size_t symbol_coded_bits) {
    const size_t streams = air->mode.streams;
    for (size_t bit = 0; bit < symbol_coded_bits; bit++) {
        const ws_bit_place_t place = ws_bit_place(&air->mode, bit);
        const size_t in_point = ws_wifi_modem_place(air->mode.mcs.modulation, place.label_bit);
        for (size_t symbol = 0; symbol < air->symbols; symbol++) {
            const size_t point = (place.data_tone * air->symbols + symbol) * streams + place.stream;
            air->places[symbol * symbol_coded_bits + bit] =
                (uint32_t)(point * air->point_bits + in_point);
        }
    }
}

ws_wifi_air_t *ws_wifi_air_new(const ws_wifi_packet_t *packet, size_t coded_bits,
                               const ws_paths_config_t *paths) {
    ws_wifi_air_t *air = ws_alloc(1, sizeof *air);
    air->mode = packet->mode;
    air->point_bits = ws_bits_per_symbol(air->mode.mcs.modulation);
    air->coded_bits = coded_bits;
    air->symbols = WS_DIVIDE_UP(coded_bits, packet->symbol_coded_bits);
    air->sent_bits = air->symbols * packet->symbol_coded_bits;
    air->noise_sigma = sqrtf(paths->noise_power / 2);
    air->paths = ws_paths_new(paths);
    air->bits = ws_alloc(air->sent_bits, sizeof *air->bits);
    air->fillers = ws_alloc(packet->symbol_coded_bits, sizeof *air->fillers);
    air->reception.llrs = air->llrs = ws_alloc(air->sent_bits, sizeof *air->llrs);
    air->reception.places = air->places = ws_alloc(air->sent_bits, sizeof *air->places);
    find_places(air, packet->symbol_coded_bits);
    const ws_tone_t *tones = ws_paths_tones(air->paths);
    for (size_t tone = 1; tone < ws_unit_numbers[air->mode.unit_size].tones; tone++)
        air->data_tone_of[tone] =
            (uint16_t)(air->data_tone_of[tone - 1] + !tones[tone - 1].is_pilot);
    return air;
}

void ws_wifi_air_destroy(ws_wifi_air_t *air) {
    if (!air)
        return;
    ws_paths_destroy(air->paths);
    free(air->bits);
    free(air->fillers);
    free(air->llrs);
    free(air->places);
    free(air);
}

void ws_wifi_air_start(ws_wifi_air_t *air, const ws_block_t *block) {
    air->block = block;
    ws_paths_start(air->paths, &block->entry);
    ws_stream_open(&air->noise, &block->entry, WS_STREAM_NOISE);
    ws_stream_open(&air->foreign_bits, &block->entry, STREAM_FOREIGN_BITS);
}

// Adds `streams` of the arrivals, from `first_stream` on, to what is received.
static void add_streams(ws_wifi_air_t *air, const ws_arrivals_t *arrivals, size_t first_stream,
                        size_t streams, const uint32_t *bits, size_t symbols) {
    ws_modulate(air->mode.mcs.modulation, bits, symbols * streams, &air->points);
    if (!air->points.has_q)
        memset(air->points.q, 0, air->points.rows * sizeof(ws_real_row_t));
    ws_receiver_kernels()->spread(arrivals->gains + first_stream * arrivals->antennas, streams,
                                  arrivals->antennas, &air->points, air->received);
}

static void send_symbols(ws_wifi_air_t *air, const ws_tone_paths_t *tone, size_t first_bit,
                         size_t symbols) {
    const ws_arrivals_t *arrivals = &tone->arrivals;
    const size_t streams = air->mode.streams;
    ws_draw_complex_rows(&air->noise, air->noise_sigma, air->received,
                         symbols * arrivals->antennas);
    // Every other user has as many streams, with random points of the same constellation.
    for (size_t first = streams; first < arrivals->streams; first += streams) {
        uint32_t bits[WS_SYMBOL_ROWS * MAX_POINT_BITS];
        ws_stream_words(&air->foreign_bits, bits, symbols * streams * air->point_bits);
        add_streams(air, arrivals, first, streams, bits, symbols);
    }
    add_streams(air, arrivals, 0, streams, air->bits + first_bit, symbols);
    ws_receiver_kernels()->equalise(&tone->receiver, streams, arrivals->antennas, air->received,
                                    &air->points);
    // The weights hold the noise power already. The sign undoes the inversion of the bits.
    ws_demap(air->mode.mcs.modulation, &air->points, -1, air->llrs + first_bit);
}

static void send_tone(ws_wifi_air_t *air, size_t tone, ws_sinr_matrix_t *sinrs) {
    const size_t streams = air->mode.streams, symbols_at_once = WS_SYMBOL_ROWS / streams;
    const ws_tone_paths_t *paths = ws_paths_solve(air->paths, tone);
    ws_receiver_kernels()->add_sinrs_db(&paths->receiver, streams, &air->reception.sinr_db);
    if (sinrs)
        ws_sinr_matrix_add_tone(sinrs, &paths->receiver, streams);
    for (size_t first = 0; first < air->symbols; first += symbols_at_once)
        send_symbols(air, paths,
                     (air->data_tone_of[tone] * air->symbols + first) * streams * air->point_bits,
                     WS_MIN(air->symbols - first, symbols_at_once));
}

const ws_wifi_reception_t *ws_wifi_air_send(ws_wifi_air_t *air, const uint32_t *coded,
                                            ws_sinr_matrix_t *sinrs) {
    const ws_unit_numbers_t *unit = &ws_unit_numbers[air->mode.unit_size];
    ws_stream_words(&air->foreign_bits, air->fillers, air->sent_bits - air->coded_bits);
    for (size_t i = 0; i < air->coded_bits; i++)
        air->bits[air->places[i]] = ~coded[i];
    for (size_t i = air->coded_bits; i < air->sent_bits; i++)
        air->bits[air->places[i]] = air->fillers[i - air->coded_bits];

    ws_paths_draw(air->paths);
    if (sinrs)
        sinrs->count = 0;
    air->reception.sinr_db = (ws_real_row_t){{0}};
    for (size_t turn = 0; turn < unit->tones && !ws_block_is_abandoned(air->block); turn++) {
        const size_t tone = ws_paths_tone_of_turn(turn, unit->tones);
        if (!ws_paths_tones(air->paths)[tone].is_pilot)
            send_tone(air, tone, sinrs);
    }
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        air->reception.sinr_db.frames[frame] /= (float)(unit->data_tones * air->mode.streams);
    return &air->reception;
}
