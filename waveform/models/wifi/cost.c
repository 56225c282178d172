#include "waveform/models/wifi/cost.h"

#include "waveform/channel/tgax/profile.h"
#include "waveform/models/wifi/ppdu/codec.h"

#include <math.h>

static double mimo_link_ns(const ws_mimo_link_config_t *mimo_link) {
    const ws_mimo_shape_t *mimo = &mimo_link->mimo;
    const size_t channels = (1 + mimo_link->interferers) * mimo->users + mimo_link->interferers;
    const size_t rank = WS_MIN(mimo->tx_antennas, mimo->rx_antennas);
    const size_t tone_products =
        channels * mimo->tx_antennas * mimo->rx_antennas *
        (ws_tgax_tap_count(mimo_link->tgax_model, mimo_link->bandwidth_mhz) / 2 + 2 * rank * rank);
    return mimo_link->is_fading
               ? 0.12 * (double)(ws_wifi_ru_formats[mimo_link->ru.size].tones * tone_products)
               : 0;
}

static double bits_ns(const ws_wifi_config_t *config) {
    const ws_mimo_link_config_t *mimo_link = &config->mimo_link;
    const double bits = (double)ws_wifi_useful_coded_bits(&config->packet);
    const double points = bits / (double)ws_bits_per_symbol(config->packet.mode.mcs.modulation);
    const double decoding_ns = !config->packet.mode.is_ldpc      ? 3
                               : config->rule == WS_LDPC_MIN_SUM ? 1.5
                                                                 : 12;
    const double sending_ns = (double)(mimo_link->mimo.rx_antennas *
                                       (3 + mimo_link->interferers * mimo_link->mimo.users));
    const ws_wifi_code_t *code = config->packet.code; // a shortened codeword is decoded whole
    return fmax(bits, code ? (double)code->coded_bits : 0) * decoding_ns + points * sending_ns;
}

double ws_wifi_packet_cost_ns(const ws_wifi_config_t *config, ws_wifi_fidelity_t fidelity) {
    const ws_mimo_link_config_t *mimo_link = &config->mimo_link;
    if (fidelity == WS_WIFI_LOG_SGN)
        return 7 + 4 * (double)mimo_link->interferers;
    const size_t sinrs =
        ws_wifi_ru_formats[mimo_link->ru.size].data_tones * mimo_link->mimo.streams;
    return mimo_link_ns(mimo_link) +
           (fidelity == WS_WIFI_FULL_PHY ? bits_ns(config) : 8 * (double)sinrs);
}
