#include "waveform/models/wifi/full_phy/transceiver.h"

#include "waveform/models/wifi/ppdu/bit_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STREAM_RANDOM_BITS = WS_STREAM_FIRST_FREE + 1, MAX_POINT_BITS = 10 };

struct ws_wifi_transceiver {
    ws_symbols_t points;
    ws_complex_row_t received[WS_SYMBOL_ROWS * WS_MAX_ANTENNAS];
    ws_wifi_reception_t reception;
    ws_wifi_mode_t mode;
    size_t point_bits, coded_bits, symbols, sent_bits;
    float noise_sigma;
    ws_mimo_link_t *mimo_link;
    uint16_t data_tone_of[WS_WIFI_MAX_RU_TONES];

    // `bits` and `llrs` are ordered by data tone, then symbol, then stream, then bit of the point.
    uint32_t *bits;
    ws_llr_row_t *llrs;
    uint32_t *llr_indices, *fillers;

    const ws_block_t *block;
    ws_stream_t noise, random_bits;
};

size_t ws_wifi_modem_bit(ws_modulation_t modulation, size_t label_bit) {
    const size_t arm_bits = WS_MAX(ws_bits_per_symbol(modulation) / 2, 1);
    return 2 * (label_bit % arm_bits) + label_bit / arm_bits;
}

static void find_llr_indices(ws_wifi_transceiver_t *transceiver, size_t symbol_coded_bits) {
    const size_t streams = transceiver->mode.streams;
    for (size_t bit = 0; bit < symbol_coded_bits; bit++) {
        const ws_wifi_bit_mapping_t mapping = ws_wifi_map_bit(&transceiver->mode, bit);
        const size_t in_point =
            ws_wifi_modem_bit(transceiver->mode.mcs.modulation, mapping.label_bit);
        for (size_t symbol = 0; symbol < transceiver->symbols; symbol++) {
            const size_t point =
                (mapping.data_tone * transceiver->symbols + symbol) * streams + mapping.stream;
            transceiver->llr_indices[symbol * symbol_coded_bits + bit] =
                (uint32_t)(point * transceiver->point_bits + in_point);
        }
    }
}

ws_wifi_transceiver_t *ws_wifi_transceiver_new(const ws_wifi_packet_t *packet, size_t coded_bits,
                                               const ws_mimo_link_config_t *mimo_link) {
    ws_wifi_transceiver_t *transceiver = ws_alloc(1, sizeof *transceiver);
    transceiver->mode = packet->mode;
    transceiver->point_bits = ws_bits_per_symbol(transceiver->mode.mcs.modulation);
    transceiver->coded_bits = coded_bits;
    transceiver->symbols = WS_DIVIDE_UP(coded_bits, packet->symbol_coded_bits);
    transceiver->sent_bits = transceiver->symbols * packet->symbol_coded_bits;
    transceiver->noise_sigma = sqrtf(mimo_link->noise_power / 2);
    transceiver->mimo_link = ws_mimo_link_new(mimo_link);
    transceiver->bits = ws_alloc(transceiver->sent_bits, sizeof *transceiver->bits);
    transceiver->fillers = ws_alloc(packet->symbol_coded_bits, sizeof *transceiver->fillers);
    transceiver->reception.llrs = transceiver->llrs =
        ws_alloc(transceiver->sent_bits, sizeof *transceiver->llrs);
    transceiver->reception.llr_indices = transceiver->llr_indices =
        ws_alloc(transceiver->sent_bits, sizeof *transceiver->llr_indices);
    find_llr_indices(transceiver, packet->symbol_coded_bits);
    const ws_tone_t *tones = ws_mimo_link_tones(transceiver->mimo_link);
    for (size_t tone = 1; tone < ws_wifi_ru_formats[transceiver->mode.ru_size].tones; tone++)
        transceiver->data_tone_of[tone] =
            (uint16_t)(transceiver->data_tone_of[tone - 1] + !tones[tone - 1].is_pilot);
    return transceiver;
}

void ws_wifi_transceiver_destroy(ws_wifi_transceiver_t *transceiver) {
    if (!transceiver)
        return;
    ws_mimo_link_destroy(transceiver->mimo_link);
    free(transceiver->bits);
    free(transceiver->fillers);
    free(transceiver->llrs);
    free(transceiver->llr_indices);
    free(transceiver);
}

void ws_wifi_transceiver_start(ws_wifi_transceiver_t *transceiver, const ws_block_t *block) {
    transceiver->block = block;
    ws_mimo_link_start(transceiver->mimo_link, &block->entry);
    ws_stream_open(&transceiver->noise, &block->entry, WS_STREAM_NOISE);
    ws_stream_open(&transceiver->random_bits, &block->entry, STREAM_RANDOM_BITS);
}

// Adds `streams` of the arrivals, from `first_stream` on, to what is received.
static void add_streams(ws_wifi_transceiver_t *transceiver, const ws_arrivals_t *arrivals,
                        size_t first_stream, size_t streams, const uint32_t *bits, size_t symbols) {
    ws_modulate(transceiver->mode.mcs.modulation, bits, symbols * streams, &transceiver->points);
    if (!transceiver->points.has_q)
        memset(transceiver->points.q, 0, transceiver->points.rows * sizeof(ws_real_row_t));
    ws_receiver_kernels()->spread(arrivals->gains + first_stream * arrivals->antennas, streams,
                                  arrivals->antennas, &transceiver->points, transceiver->received);
}

static void send_symbols(ws_wifi_transceiver_t *transceiver, const ws_solved_tone_t *tone,
                         size_t first_bit, size_t symbols) {
    const ws_arrivals_t *arrivals = &tone->arrivals;
    const size_t streams = transceiver->mode.streams;
    ws_draw_complex_rows(&transceiver->noise, transceiver->noise_sigma, transceiver->received,
                         symbols * arrivals->antennas);
    // Every other user has as many streams, with random points of the same constellation.
    for (size_t first = streams; first < arrivals->streams; first += streams) {
        uint32_t bits[WS_SYMBOL_ROWS * MAX_POINT_BITS];
        ws_stream_words(&transceiver->random_bits, bits,
                        symbols * streams * transceiver->point_bits);
        add_streams(transceiver, arrivals, first, streams, bits, symbols);
    }
    add_streams(transceiver, arrivals, 0, streams, transceiver->bits + first_bit, symbols);
    ws_receiver_kernels()->equalise(&tone->receiver, streams, arrivals->antennas,
                                    transceiver->received, &transceiver->points);
    // The weights hold the noise power already. The sign undoes the inversion of the bits.
    ws_demap(transceiver->mode.mcs.modulation, &transceiver->points, -1,
             transceiver->llrs + first_bit);
}

static void send_tone(ws_wifi_transceiver_t *transceiver, size_t tone, ws_sinr_matrix_t *sinrs) {
    const size_t streams = transceiver->mode.streams, symbols_at_once = WS_SYMBOL_ROWS / streams;
    const ws_solved_tone_t *solved = ws_mimo_link_solve_tone(transceiver->mimo_link, tone);
    ws_receiver_kernels()->add_sinrs_db(&solved->receiver, streams,
                                        &transceiver->reception.sinr_db);
    if (sinrs)
        ws_sinr_matrix_add_tone(sinrs, &solved->receiver, streams);
    for (size_t first = 0; first < transceiver->symbols; first += symbols_at_once)
        send_symbols(transceiver, solved,
                     (transceiver->data_tone_of[tone] * transceiver->symbols + first) * streams *
                         transceiver->point_bits,
                     WS_MIN(transceiver->symbols - first, symbols_at_once));
}

const ws_wifi_reception_t *ws_wifi_transceiver_send(ws_wifi_transceiver_t *transceiver,
                                                    const uint32_t *coded,
                                                    ws_sinr_matrix_t *sinrs) {
    const ws_wifi_ru_format_t *ru = &ws_wifi_ru_formats[transceiver->mode.ru_size];
    ws_stream_words(&transceiver->random_bits, transceiver->fillers,
                    transceiver->sent_bits - transceiver->coded_bits);
    for (size_t i = 0; i < transceiver->coded_bits; i++)
        transceiver->bits[transceiver->llr_indices[i]] = ~coded[i];
    for (size_t i = transceiver->coded_bits; i < transceiver->sent_bits; i++)
        transceiver->bits[transceiver->llr_indices[i]] =
            transceiver->fillers[i - transceiver->coded_bits];

    ws_mimo_link_draw(transceiver->mimo_link);
    if (sinrs)
        sinrs->count = 0;
    transceiver->reception.sinr_db = (ws_real_row_t){{0}};
    for (size_t step = 0; step < ru->tones && !ws_block_is_abandoned(transceiver->block); step++) {
        const size_t tone = ws_tone_in_pair_order(step, ru->tones);
        if (!ws_mimo_link_tones(transceiver->mimo_link)[tone].is_pilot)
            send_tone(transceiver, tone, sinrs);
    }
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        transceiver->reception.sinr_db.frames[frame] /=
            (float)(ru->data_tones * transceiver->mode.streams);
    return &transceiver->reception;
}
