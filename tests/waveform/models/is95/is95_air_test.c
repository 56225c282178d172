#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/models/is95/air.h"

typedef struct {
    double mean, variance;
} moments_t;

// Of the soft symbols, each turned to the side that was sent.
static moments_t soft_symbols(ws_is95_air_config_t config, size_t frames) {
    ws_is95_air_t *air = ws_is95_air_new(&config);
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    ws_is95_air_start(air, &random);
    double sum = 0, squares = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        float sent[WS_IS95_FRAME_SYMBOLS], llrs[WS_IS95_FRAME_SYMBOLS];
        for (size_t i = 0; i < WS_IS95_FRAME_SYMBOLS; i++)
            sent[i] = ws_xoshiro_next(&random) >> 63 ? 1 : -1;
        ws_is95_air_send(air, frame, sent, llrs);
        for (size_t i = 0; i < WS_IS95_FRAME_SYMBOLS; i++) {
            sum += sent[i] * llrs[i];
            squares += llrs[i] * llrs[i];
        }
    }
    ws_is95_air_destroy(air);
    const double count = (double)(frames * WS_IS95_FRAME_SYMBOLS), mean = sum / count;
    return (moments_t){mean, squares / count - mean * mean};
}

static const ws_is95_air_config_t PLAIN = {
    .oversample = 4, .users = 1, .paths = {{0, 1}}, .path_count = 1, .fingers = 1};

// A symbol has energy 128, and a true LLR has mean 4 Es/N0 and twice that as its variance.
TEST(in_white_noise_the_output_is_a_true_llr_at_every_sampling_rate) {
    ws_is95_air_config_t config = PLAIN;
    config.noise_power = 64;
    for (config.oversample = 2; config.oversample <= 8; config.oversample++) {
        const moments_t llr = soft_symbols(config, 60);
        assert_near(llr.mean, 8, 0.12);
        assert_near(llr.variance, 16, 0.7);
    }
}

TEST(other_users_leak_in_only_through_the_filter) {
    ws_is95_air_config_t config = PLAIN;
    config.users = WS_IS95_MAX_USERS;
    const moments_t llr = soft_symbols(config, 30);
    // The filter pair leaks -16.4 dB; half of it is in phase, and 64 chips average it.
    assert_near(10 * log10(llr.variance / (llr.mean * llr.mean) * 128 / 61), -16.4, 0.5);
}

TEST(the_rake_gathers_the_power_of_its_fingers) {
    ws_is95_air_config_t config = {.oversample = 2,
                                   .users = 1,
                                   .noise_power = 128,
                                   .is_fading = true,
                                   .doppler_hz = 500,
                                   .paths = {{40, 0.5}, {0, 0.3}, {14.5, 0.2}},
                                   .path_count = 3};
    const double gathered[] = {0, 0.5, 0.8, 1};
    for (config.fingers = 1; config.fingers <= 3; config.fingers++)
        assert_near(soft_symbols(config, 150).mean / 4 / gathered[config.fingers], 1, 0.06);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_white_noise_the_output_is_a_true_llr_at_every_sampling_rate),
        cmocka_unit_test(other_users_leak_in_only_through_the_filter),
        cmocka_unit_test(the_rake_gathers_the_power_of_its_fingers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
