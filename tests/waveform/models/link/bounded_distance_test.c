#include "tests/support/check.h"
#include "tests/support/simulate.h"

static double theory_of(const char *settings, const char *column) {
    ws_point_t *point = point_of("link", 1, "%s", settings);
    const double theory = point->model->theory(point->params, column);
    ws_point_destroy(point);
    return theory;
}

TEST(the_simulated_fer_follows_the_binomial_formula) {
    static const char *const CASES[] = {
        "code=bch coded_bits=127 info_bits=106 ebn0_db=5",
        "code=bch coded_bits=256 info_bits=212 code_blocks=2 modulation=qpsk ebn0_db=5",
        "code=bch coded_bits=127 info_bits=106 channel=rayleigh ebn0_db=12",
        "code=rs coded_bits=378 info_bits=330 channel=bsc crossover=0.008"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const outcome_t outcome = simulate_until(point_of("link", 1, "%s", CASES[i]), 2000, 20);
        assert_near(fer_of(&outcome) / theory_of(CASES[i], "fer"), 1, 0.07);
    }
}

TEST(there_is_no_formula_where_bits_err_together_or_the_decoder_is_another) {
    static const char *const CASES[] = {"modulation=8psk ebn0_db=5",
                                        "modulation=qpsk channel=rayleigh ebn0_db=5",
                                        "channel=rayleigh fading_symbols=2 ebn0_db=5",
                                        "phase_noise_deg=5 ebn0_db=5",
                                        "channel=bec erasure=0.1",
                                        "transmissions=2 ebn0_db=5",
                                        "decoder=osd ebn0_db=5"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "code=bch coded_bits=127 info_bits=106 %s", CASES[i]);
        assert_true(isnan(theory_of(settings, "fer")));
    }
    assert_true(isnan(theory_of("code=bch coded_bits=127 info_bits=106 ebn0_db=5", "ber")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_simulated_fer_follows_the_binomial_formula),
        cmocka_unit_test(there_is_no_formula_where_bits_err_together_or_the_decoder_is_another),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
