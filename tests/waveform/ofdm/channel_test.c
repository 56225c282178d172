// The per-subcarrier channel and an interfering cell, through the headers that a plug-in has.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "waveform/plugin.h"

enum { PRBS = 5, LENGTH = 12 * PRBS, TX = 3, RX = 2, LAYERS = 2 };

// Straight from the taps, at the middle of the symbol.
static double complex expected_at(const ws_subcarrier_config_t *config,
                                  const ws_precoding_t *precoding, ws_planes_t sent, double start_s,
                                  size_t symbol, size_t antenna, size_t k) {
    float re[TX * RX * WS_MAX_FADING_TAPS], im[TX * RX * WS_MAX_FADING_TAPS];
    const double time_s = start_s + ((double)symbol + 0.5) * 0.5e-3 / 14;
    const size_t taps = ws_fading_taps(config->fading), bundle = (k / 12 + 1) / 2;
    ws_fading_gains(config->fading, time_s, re, im);
    double complex sum = 0;
    for (size_t i = 0; i < (size_t)TX * LAYERS * taps; i++) {
        const size_t port = i % TX, layer = i / TX % LAYERS, tap = i / TX / LAYERS,
                     at = (port * RX + antenna) * taps + tap;
        const double delay_s = ws_fading_delay_s(config->fading, tap) + config->delay_s;
        sum += (re[at] + I * im[at]) * value_of(precoding->weights, bundle * LAYERS + layer, port) *
               value_of(sent, symbol * LAYERS + layer, k) *
               cexp(2 * M_PI * I *
                    (config->frequency_offset_hz * time_s -
                     (config->first_hz + 30e3 * (double)k) * delay_s));
    }
    return sum * pow(10, config->gain_db / 20);
}

TEST(each_resource_element_gets_the_taps_of_its_own_time_at_any_doppler) {
    static const double DOPPLERS_HZ[] = {0, 10, 100, 900, 5000, 30000};
    ws_stream_t stream = stream_of_seed(1);
    const ws_bundles_t bundles = ws_bundles_of(1, PRBS, 2);
    const ws_precoding_t precoding = {
        &bundles, LAYERS, random_planes(&stream, bundles.count * LAYERS, TX, 1.0 / (TX * LAYERS))};
    const ws_planes_t sent = random_planes(&stream, (size_t)14 * LAYERS, LENGTH, 1),
                      received = ws_planes_new((size_t)14 * RX, LENGTH);
    for (size_t i = 0; i < WS_COUNT_OF(DOPPLERS_HZ); i++) {
        ws_error_t error;
        ws_fading_t *fading = ws_fading_new(
            &(ws_fading_config_t){WS_FADING_TDLC300, .doppler_hz = DOPPLERS_HZ[i], TX, RX}, &error);
        const ws_subcarrier_config_t config = {fading, TX, RX,   DOPPLERS_HZ[i],    LENGTH, -9e5,
                                               30e3,   -3, 1e-6, DOPPLERS_HZ[i] / 2};
        ws_subcarrier_channel_t *channel = ws_subcarrier_channel_new(&config);
        ws_fading_draw(fading, &stream);
        ws_subcarrier_channel_slot(channel, 0.25, &precoding);
        ws_subcarrier_channel_send(channel, sent, (ws_symbol_span_t){0, 14}, false, received);
        for (size_t at = 0; at < (size_t)14 * RX * LENGTH; at += 7) {
            const size_t plane = at / LENGTH, k = at % LENGTH;
            assert_near(
                cabs(value_of(received, plane, k) -
                     expected_at(&config, &precoding, sent, 0.25, plane / RX, plane % RX, k)),
                0, 3e-3);
        }
        ws_subcarrier_channel_destroy(channel);
        ws_fading_destroy(fading);
    }
    ws_planes_free(precoding.weights);
    ws_planes_free(sent);
    ws_planes_free(received);
}

TEST(an_interferer_has_its_power_and_one_layer_in_seven_slots_of_ten) {
    enum { SLOTS = 1500 };
    ws_error_t error;
    ws_stream_t stream = stream_of_seed(2);
    ws_interferer_t *interferer =
        ws_interferer_new(&(ws_interferer_config_t){.fading = {WS_FADING_TDLC300, .tx_antennas = 4,
                                                               .rx_antennas = RX},
                                                    .spacing_hz = 15e3,
                                                    .prbs = PRBS,
                                                    .bundle_prbs = 2,
                                                    .cell_id = 1,
                                                    .power_db = 7},
                          &error);
    const ws_planes_t received = ws_planes_new((size_t)14 * RX, LENGTH);
    double powers[14] = {0}, single = 0;
    for (uint64_t slot = 0; slot < SLOTS; slot++) {
        ws_planes_clear(received, (size_t)14 * RX);
        ws_interferer_draw(interferer, &stream);
        single += ws_interferer_add(interferer, &(ws_interferer_slot_t){slot, {2, 14}, 1, 1},
                                    &stream, received)
                      ->shape.columns == 1;
        for (size_t at = 0; at < (size_t)14 * RX * LENGTH; at++)
            powers[at / LENGTH / RX] +=
                power_of(value_of(received, at / LENGTH, at % LENGTH)) / (SLOTS * RX * LENGTH);
    }
    assert_near(single / SLOTS, 0.7, 0.04);
    for (size_t symbol = 0; symbol < 14; symbol++)
        assert_near(powers[symbol], symbol < 2 ? 0 : pow(10, 0.7), 0.25);
    ws_planes_free(received);
    ws_interferer_destroy(interferer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_resource_element_gets_the_taps_of_its_own_time_at_any_doppler),
        cmocka_unit_test(an_interferer_has_its_power_and_one_layer_in_seven_slots_of_ten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
