#include "calibration/fit/log_sgn_fit.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

static const ws_log_sgn_t SHAPES[] = {{2.5, 0.3, 1.8, 0}, {0, 0.7, -1.5, 0.5}, {2, 0.25, 3.8, 1.8},
                                      {3, 0.7, -0.7, 12}, {-4, 1.2, 2, 4},     {9, 0.4, -4, 0}};

static ws_distribution_t draw(const ws_log_sgn_t *shape, size_t tiles) {
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, 0);
    ws_distribution_t drawn = {{0}};
    for (size_t tile = 0; tile < tiles; tile++) {
        float values_db[WS_LOG_SGN_TILE];
        ws_log_sgn_draw_db(&(ws_log_sgn_mixture_t){.parts = {*shape}}, &stream, values_db);
        for (size_t i = 0; i < WS_LOG_SGN_TILE; i++)
            drawn.shares[(size_t)((values_db[i] - WS_EFFECTIVE_LOW_DB) *
                                  WS_EFFECTIVE_BINS_PER_DB)] +=
                1 / (double)(tiles * WS_LOG_SGN_TILE);
    }
    return drawn;
}

TEST(the_fit_recovers_the_parameters_of_an_exact_histogram) {
    for (const ws_log_sgn_t *shape = SHAPES; shape < SHAPES + WS_COUNT_OF(SHAPES); shape++) {
        const ws_distribution_t exact = ws_distribution_of_shape(shape);
        const ws_log_sgn_t fit = ws_log_sgn_fit(&exact);
        assert_near(fit.mu, shape->mu, 0.005);
        assert_near(fit.sigma, shape->sigma, 0.005);
        assert_near(fit.lambda1, shape->lambda1, 0.03 * fabs(shape->lambda1));
        assert_near(fit.lambda2, shape->lambda2, 0.02 + 0.05 * shape->lambda2);
    }
}

// Quite different parameters give nearly the same curve, so the curves are compared.
TEST(the_fit_recovers_the_distribution_of_40000_draws) {
    for (const ws_log_sgn_t *shape = SHAPES; shape < SHAPES + WS_COUNT_OF(SHAPES); shape++) {
        const ws_distribution_t drawn = draw(shape, 40000 / WS_LOG_SGN_TILE);
        const ws_log_sgn_t fit = ws_log_sgn_fit(&drawn);
        const ws_distribution_t fitted = ws_distribution_of_shape(&fit),
                                exact = ws_distribution_of_shape(shape);
        print_message("%.4f\n", ws_distribution_distance(&fitted, &exact));
        assert_between(ws_distribution_distance(&fitted, &exact), 0, 1.36 / sqrt(40000));
    }
}

TEST(a_histogram_of_another_family_keeps_its_per) {
    ws_distribution_t rayleigh; // with a mean of 20 dB
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++) {
        const double low = pow(10, (ws_effective_bin_db(bin) - 20.05) / 10);
        rayleigh.shares[bin] = exp(-low) - exp(-low * pow(10, 0.01));
    }
    const ws_per_table_t awgn = {2, {-4, -3}, {0.9, 0.01}};
    const double per = ws_distribution_per(&rayleigh, &awgn);
    const ws_log_sgn_t free_fit = ws_log_sgn_fit(&rayleigh),
                       held_fit = ws_log_sgn_fit_keeping_per(&rayleigh, 40000, &awgn);
    const ws_distribution_t unheld = ws_distribution_of_shape(&free_fit),
                            held = ws_distribution_of_shape(&held_fit);
    assert_true(ws_distribution_per(&unheld, &awgn) < per / 2);
    assert_near(ws_distribution_per(&held, &awgn), per, 0.02 * per);
    assert_between(ws_distribution_distance(&held, &rayleigh), 0, 0.08);
}

TEST(a_histogram_of_the_family_keeps_its_free_fit) {
    const ws_distribution_t drawn = draw(&SHAPES[0], 80);
    const ws_log_sgn_t free_fit = ws_log_sgn_fit(&drawn),
                       held_fit =
                           ws_log_sgn_fit_keeping_per(&drawn, (uint64_t)80 * WS_LOG_SGN_TILE,
                                                      &(ws_per_table_t){2, {10, 11}, {0.9, 0.01}});
    assert_memory_equal(&free_fit, &held_fit, sizeof free_fit);
}

TEST(one_bin_alone_gets_a_narrow_fit) {
    ws_distribution_t spike = {{0}};
    spike.shares[700] = 1;
    const ws_log_sgn_t fit = ws_log_sgn_fit(&spike);
    assert_near(fit.mu * WS_DB_PER_LN, ws_effective_bin_db(700), 0.05);
    assert_between(fit.sigma * WS_DB_PER_LN, 1e-3, 0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fit_recovers_the_parameters_of_an_exact_histogram),
        cmocka_unit_test(the_fit_recovers_the_distribution_of_40000_draws),
        cmocka_unit_test(a_histogram_of_another_family_keeps_its_per),
        cmocka_unit_test(a_histogram_of_the_family_keeps_its_free_fit),
        cmocka_unit_test(one_bin_alone_gets_a_narrow_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
