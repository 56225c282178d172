#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"
#include "waveform/limits/binomial.h"
#include "waveform/limits/equivocation.h"
#include "waveform/limits/limit_curve.h"

static ws_information_tables_t tables;
static ws_coded_link_t coded;
static ws_limit_curve_t *limit;
static ws_error_t error;

static int clear(void **unused) {
    (void)unused;
    ws_limit_curve_destroy(limit);
    ws_constellation_destroy(coded.constellation);
    ws_information_tables_clear(&tables);
    limit = NULL;
    coded = (ws_coded_link_t){.k_factor = INFINITY};
    return 0;
}

// The last of the settings is the axis.
static bool describe(const char *settings) {
    clear(NULL);
    char axis[20];
    assert_int_equal(sscanf(strrchr(settings, ' '), " %19[^=]", axis), 1);
    ws_point_t *point = point_of("link", 1, "%s", settings);
    const ws_model_t *model = point->model;
    const bool ok = model->describe_link(
        point->params, (size_t)ws_param_find(model->params, model->param_count, axis), &coded,
        &error);
    ws_point_destroy(point);
    return ok;
}

static const ws_limit_curve_t *limit_of(ws_limit_kind_t kind, ws_limit_figure_t figure) {
    ws_limit_curve_destroy(limit);
    return limit = ws_limit_curve_new(&tables, &coded, kind, figure, &error);
}

static void describe_sizes(const char *settings, size_t coded_bits, size_t info_bits) {
    assert_true(describe(settings));
    coded.coded_bits = coded_bits;
    coded.info_bits = info_bits;
}

static double x_for(ws_limit_kind_t kind, double value) {
    double x = NAN;
    assert_non_null(limit_of(kind, WS_LIMIT_ON_FER));
    assert_true(ws_limit_curve_solve(limit, value, &x));
    return x;
}

TEST(the_normal_approximation_of_128_64_is_that_of_the_reference) {
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/short-128-64-bounds.csv", &count);
    for (size_t bits = 1; bits <= 2; bits++) {
        describe_sizes(bits == 1 ? "code=none ebn0_db=0" : "modulation=qpsk ebn0_db=0", 128, 64);
        limit_of(WS_LIMIT_NORMAL, WS_LIMIT_ON_FER);
        for (const reference_row_t *row = rows; row < rows + count; row++) {
            const double ebn0_db = row->numbers[0], share = (double)bits;
            const ws_information_t found = ws_information_at(
                tables.items[0], ebn0_db + 10 * log10(share / 2), &(ws_fading_node_t){0, 1}, 1);
            assert_near(found.capacity_bits / share, row->numbers[1], 6e-6);
            assert_near(found.dispersion_bits2 / share, row->numbers[2], 6e-6);
            assert_near(ws_limit_curve_at(limit, ebn0_db) / row->numbers[3], 1, 6e-4);
        }
    }
}

TEST(capacities_lie_where_textbooks_have_them) {
    static const struct {
        const char *settings;
        size_t coded_bits, info_bits;
        double ebn0_db, tolerance_db;
    } CASES[] = {{"code=none ebn0_db=0", 2, 1, 0.187, 0.0005},
                 {"code=none ebn0_db=0", 3, 1, -0.495, 0.0005},
                 {"code=none ebn0_db=0", 4, 3, 1.626, 0.001},
                 {"code=none ebn0_db=0", 1000000, 1, -1.592, 0.001},
                 {"modulation=qpsk ebn0_db=0", 2, 1, 0.187, 0.0005},
                 {"modulation=8psk ebn0_db=0", 3, 2, 2.75, 0.01},
                 {"modulation=16qam ebn0_db=0", 2, 1, 2.11, 0.01},
                 {"channel=rayleigh ebn0_db=0", 2, 1, 1.83, 0.01},
                 {"channel=rician k_factor_db=-50 ebn0_db=0", 2, 1, 1.83, 0.01},
                 {"channel=rician k_factor_db=50 ebn0_db=0", 2, 1, 0.187, 0.0005}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        describe_sizes(CASES[i].settings, CASES[i].coded_bits, CASES[i].info_bits);
        assert_near(x_for(WS_LIMIT_CAPACITY, (double)coded.info_bits / ws_link_symbols(&coded)),
                    CASES[i].ebn0_db, CASES[i].tolerance_db);
    }
}

TEST(binary_channels_follow_their_formulas) {
    clear(NULL);
    coded = (ws_coded_link_t){.channel = WS_SYMMETRIC_CHANNEL,
                              .k_factor = INFINITY,
                              .info_bits = 500,
                              .coded_bits = 1000};
    assert_near(x_for(WS_LIMIT_CAPACITY, 0.5), 0.110028, 1e-6);
    assert_near(ws_limit_curve_at(limit, 0), 1, 0);
    assert_near(ws_limit_curve_at(limit_of(WS_LIMIT_NORMAL, WS_LIMIT_ON_FER), 0.1),
                gaussian_tail((531.0044 - 500 + log2(1000) / 2) / (sqrt(90) * log2(9))), 1e-6);
    coded.channel = WS_ERASURE_CHANNEL;
    assert_near(x_for(WS_LIMIT_CAPACITY, 0.25), 0.75, 1e-9);
    assert_near(x_for(WS_LIMIT_NORMAL, gaussian_tail(100 / sqrt(240))), 0.4, 1e-9);
}

static double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*state >> 11) + 0.5) * 0x1p-53;
}

static ws_constellation_point_t gaussian(uint64_t *state, double power) {
    const double radius = sqrt(-power * log(uniform(state))), angle = 2 * M_PI * uniform(state);
    return (ws_constellation_point_t){radius * cos(angle), radius * sin(angle), 0};
}

// Draws the information density of one symbol, and that of its bits taken one by one.
static void draw_density(uint64_t *state, double esn0, double bits[2]) {
    const size_t width = ws_link_symbol_bits(&coded);
    const uint32_t sent = (uint32_t)(uniform(state) * (1 << width));
    const ws_constellation_point_t scattered = gaussian(state, 1 / (1 + coded.k_factor));
    const ws_constellation_point_t noise = gaussian(state, 1);
    const double gain =
        sqrt(esn0) * hypot(sqrt(1 - 1 / (1 + coded.k_factor)) + scattered.i, scattered.q);
    const ws_constellation_point_t own = ws_constellation_point(coded.constellation, sent);
    double all = 0, alike[WS_MAX_SYMBOL_BITS] = {0};
    for (uint32_t label = 0; label < 1U << width; label++) {
        const ws_constellation_point_t other = ws_constellation_point(coded.constellation, label);
        const double i = gain * (own.i - other.i) + noise.i, q = gain * (own.q - other.q) + noise.q;
        const double density = exp(noise.i * noise.i + noise.q * noise.q - i * i - q * q);
        all += density;
        for (size_t bit = 0; bit < width; bit++)
            alike[bit] += (label ^ sent) >> bit & 1 ? 0 : density;
    }
    bits[0] = (double)width - log2(all);
    bits[1] = 0;
    for (size_t bit = 0; bit < width; bit++)
        bits[1] += 1 - log2(all / alike[bit]);
}

TEST(the_quadrature_agrees_with_random_draws) {
    enum { DRAWS = 40000 };
    static const char *const CASES[] = {"modulation=8psk channel=rayleigh esn0_db=7.3",
                                        "modulation=16qam channel=rician k_factor_db=8 esn0_db=7.3",
                                        "modulation=32apsk ring_ratios=2.84/5.27 esn0_db=7.3"};
    uint64_t state = 1;
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_true(describe(CASES[i]));
        double mean = 0, square = 0, bitwise = 0, bits[2];
        for (int draw = 0; draw < DRAWS; draw++) {
            draw_density(&state, pow(10, 0.73), bits);
            mean += bits[0] / DRAWS;
            square += bits[0] * bits[0] / DRAWS;
            bitwise += bits[1] / DRAWS;
        }
        size_t count = 0;
        ws_fading_node_t *fading = ws_rician_nodes_new(coded.k_factor, &count);
        const ws_information_t found = ws_information_at(
            ws_information_table_of(&tables, coded.constellation, false), 7.3, fading, count);
        free(fading);
        assert_near(found.capacity_bits, mean, 0.025);
        assert_near(found.dispersion_bits2 / (square - mean * mean), 1, 0.05);
        const double gap_bits =
            found.capacity_bits -
            ws_limit_curve_at(limit_of(WS_LIMIT_BICM_CAPACITY, WS_LIMIT_ON_GOODPUT), 7.3);
        assert_near(gap_bits, mean - bitwise, 0.012);
    }
}

TEST(a_table_of_square_qam_gives_what_the_plane_does_after_a_turn) {
    assert_true(describe("modulation=64qam esn0_db=0"));
    ws_constellation_point_t points[64];
    for (uint32_t label = 0; label < 64; label++) {
        const ws_constellation_point_t point = ws_constellation_point(coded.constellation, label);
        points[label] = (ws_constellation_point_t){0.6 * point.i - 0.8 * point.q,
                                                   0.8 * point.i + 0.6 * point.q, label};
    }
    for (int i = 0; i < 24; i++) {
        const double esn0_db = -60.3 + 4.1 * i;
        const bool is_bitwise = i % 2;
        const ws_equivocation_t plane =
            ws_equivocation_of(&(ws_point_set_t){points, 6, false}, esn0_db, is_bitwise);
        const ws_information_t found =
            ws_information_at(ws_information_table_of(&tables, coded.constellation, is_bitwise),
                              esn0_db, &(ws_fading_node_t){0, 1}, 1);
        assert_near(found.capacity_bits / (6 - plane.mean_bits), 1, 2e-5);
        if (!is_bitwise)
            assert_near(found.dispersion_bits2, plane.variance_bits2, 1e-4);
    }
}

// The transfer function of 7/5 has 2^j events at distance 5 + j, with j + 1 wrong bits each.
TEST(the_union_bound_of_7_5_is_the_sum_over_its_transfer_function) {
    for (int is_faded = 0; is_faded < 2; is_faded++) {
        assert_true(describe(is_faded ? "code=conv generators=7/5 channel=rayleigh esn0_db=0"
                                      : "code=conv generators=7/5 esn0_db=0"));
        const double esn0 = pow(10, 0.6), flip = (1 - sqrt(esn0 / (1 + esn0))) / 2;
        double ber = 0, fer = 0;
        for (int j = 0; j < 70; j++) {
            const size_t d = 5 + (size_t)j;
            const double pairwise = is_faded ? ws_binomial_tail(2 * d - 1, d - 1, flip)
                                             : gaussian_tail(sqrt(2 * (double)d * esn0));
            ber += ldexp(j + 1, j) * pairwise;
            fer += ldexp(1000, j) * pairwise;
        }
        assert_near(ws_limit_curve_at(limit_of(WS_LIMIT_UNION, WS_LIMIT_ON_BER), 6) / ber, 1, 1e-6);
        assert_near(ws_limit_curve_at(limit_of(WS_LIMIT_UNION, WS_LIMIT_ON_FER), 6) / fer, 1, 1e-6);
    }
}

TEST(a_simulation_lies_just_under_its_union_bound) {
    static const char *const CASES[] = {
        "generators=7/5 ebn0_db=6",
        "generators=7/5 rate=3/4 code_blocks=4 modulation=qpsk ebn0_db=7",
        "generators=7/5 channel=bsc crossover=0.005",
        "generators=7/5 channel=bec erasure=0.09",
        "generators=7/5 channel=rayleigh fading_symbols=1 ebn0_db=12",
        "generators=7/5 channel=rayleigh modulation=qpsk ebn0_db=15",
        "generators=7/5 rate=2/3 channel=rician modulation=qpsk ebn0_db=16",
        "generators=7/5 channel=rayleigh modulation=qpsk interleaver=random ebn0_db=12"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "code=conv %s", CASES[i]);
        assert_true(describe(settings));
        const double x = strtod(strrchr(settings, '=') + 1, NULL);
        const outcome_t outcome = simulate_until(point_of("link", 1, "%s", settings), 200, 100);
        const double fer = ws_limit_curve_at(limit_of(WS_LIMIT_UNION, WS_LIMIT_ON_FER), x);
        const double ber = ws_limit_curve_at(limit_of(WS_LIMIT_UNION, WS_LIMIT_ON_BER), x);
        assert_between(fer_of(&outcome) / fer, 0.75, 1.25);
        assert_between(ber_of(&outcome) / ber, 0.75, 1.25);
    }
}

TEST(a_limit_that_does_not_hold_says_what_it_applies_to) {
    static const struct {
        const char *settings;
        ws_limit_kind_t kind;
        const char *message;
    } CASES[] = {
        {"code=none ebn0_db=0", WS_LIMIT_UNION, "code = conv"},
        {"code=none ebn0_db=0", WS_LIMIT_CAPACITY, "rate below 1"},
        {"code=none ebn0_db=0", WS_LIMIT_NORMAL, "rate below 1"},
        {"code=conv info_bits=1 ebn0_db=0", WS_LIMIT_NORMAL, "information bits"},
        {"code=conv modulation=8psk ebn0_db=0", WS_LIMIT_UNION, "BPSK and QPSK"},
        {"code=conv generators=6/5 ebn0_db=0", WS_LIMIT_UNION, "catastrophic"},
        {"code=conv transmissions=2 ebn0_db=0", WS_LIMIT_UNION, "first_fer"},
        {"code=conv transmissions=2 ebn0_db=0", WS_LIMIT_CAPACITY, "goodput"},
        {"code=conv amplifier=rapp ebn0_db=0", WS_LIMIT_CAPACITY, "amplifier"},
        {"code=conv phase_noise_deg=1 ebn0_db=0", WS_LIMIT_UNION, "phase noise"},
        {"code=conv channel=rayleigh fading_symbols=0 ebn0_db=0", WS_LIMIT_NORMAL, "block fading"},
        {"channel=bec erasure=0.1 info_bits=9", WS_LIMIT_CAPACITY, "against erasure"},
        {"ebn0_db=0 info_bits=9", WS_LIMIT_CAPACITY, "against ebn0_db"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_false(describe(CASES[i].settings) && limit_of(CASES[i].kind, WS_LIMIT_ON_FER));
        assert_contains(error.text, CASES[i].message);
    }
}

TEST(the_binomial_tail_keeps_its_digits_at_both_ends) {
    assert_near(ws_binomial_tail(7, 1, 0.1), 1 - pow(0.9, 7) - 0.7 * pow(0.9, 6), 1e-14);
    assert_near(ws_binomial_tail(7, 1, 0.9), 1 - pow(0.1, 7) - 6.3 * pow(0.1, 6), 1e-14);
    assert_near(ws_binomial_tail(7, 1, 1e-20) / 21e-40, 1, 1e-12);
    assert_near(ws_binomial_tail(65535, 32767, 0.5), 0.5, 1e-9);
    assert_near(ws_binomial_tail(65535, 10, 0.5), 1, 0);
    assert_near(ws_binomial_tail(7, 1, 0), 0, 0);
    assert_near(ws_binomial_tail(7, 1, 1), 1, 0);
    assert_near(ws_binomial_tail(7, 7, 1), 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_normal_approximation_of_128_64_is_that_of_the_reference),
        cmocka_unit_test(capacities_lie_where_textbooks_have_them),
        cmocka_unit_test(binary_channels_follow_their_formulas),
        cmocka_unit_test(the_quadrature_agrees_with_random_draws),
        cmocka_unit_test(a_table_of_square_qam_gives_what_the_plane_does_after_a_turn),
        cmocka_unit_test(the_union_bound_of_7_5_is_the_sum_over_its_transfer_function),
        cmocka_unit_test(a_simulation_lies_just_under_its_union_bound),
        cmocka_unit_test(a_limit_that_does_not_hold_says_what_it_applies_to),
        cmocka_unit_test(the_binomial_tail_keeps_its_digits_at_both_ends),
    };
    return cmocka_run_group_tests(tests, NULL, clear);
}
