#include "waveform/models/wifi/cost.h"

#include "waveform/channel/tgax/profile.h"
#include "waveform/models/wifi/ppdu/codec.h"

#include <math.h>

static double paths_ns(const ws_paths_config_t *paths) {
    const ws_mimo_shape_t *mimo = &paths->mimo;
    const size_t channels = (1 + paths->interferers) * mimo->users + paths->interferers;
    const size_t rank = WS_MIN(mimo->tx_antennas, mimo->rx_antennas);
    const size_t tone_products =
        channels * mimo->tx_antennas * mimo->rx_antennas *
        (ws_tgax_tap_count(paths->tgax_model, paths->bandwidth_mhz) / 2 + 2 * rank * rank);
    return paths->is_fading
               ? 0.12 * (double)(ws_unit_numbers[paths->unit.size].tones * tone_products)
               : 0;
}

static double bits_ns(const ws_wifi_config_t *config) {
    const ws_paths_config_t *paths = &config->paths;
    const double bits = (double)ws_wifi_useful_coded_bits(&config->packet);
    const double points = bits / (double)ws_bits_per_symbol(config->packet.mode.mcs.modulation);
    const double decoding_ns = !config->packet.mode.is_ldpc      ? 3
                               : config->rule == WS_LDPC_MIN_SUM ? 1.5
                                                                 : 12;
    const double sending_ns =
        (double)(paths->mimo.rx_antennas * (3 + paths->interferers * paths->mimo.users));
    const ws_wifi_code_t *code = config->packet.code; // a shortened codeword is decoded whole
    return fmax(bits, code ? (double)code->coded_bits : 0) * decoding_ns + points * sending_ns;
}

double ws_wifi_packet_cost_ns(const ws_wifi_config_t *config, ws_fidelity_t fidelity) {
    const ws_paths_config_t *paths = &config->paths;
    if (fidelity == WS_LOG_SGN)
        return 7 + 4 * (double)paths->interferers;
    const size_t sinrs = ws_unit_numbers[paths->unit.size].data_tones * paths->mimo.streams;
    return paths_ns(paths) + (fidelity == WS_FULL ? bits_ns(config) : 8 * (double)sinrs);
}
