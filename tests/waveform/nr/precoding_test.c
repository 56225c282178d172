#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "waveform/nr/precoding/codebook.h"
#include "waveform/nr/precoding/sounding.h"

static double complex product_of(ws_planes_t planes, size_t a, size_t b, size_t length) {
    double complex sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += value_of(planes, a, i) * conj(value_of(planes, b, i));
    return sum;
}

static void check_orthogonal(ws_planes_t weights, size_t ports, size_t layers) {
    for (size_t a = 0; a < layers; a++)
        for (size_t b = 0; b <= a; b++)
            assert_near(cabs(product_of(weights, a, b, ports)) * (double)layers, a == b, 1e-4);
}

TEST(every_precoder_has_orthogonal_layers_and_a_power_of_1) {
    const ws_planes_t weights = ws_planes_new(WS_MAX_LAYERS, WS_MAX_PORTS);
    size_t panels = 0;
    for (size_t panel = 0; panel < (size_t)4 * WS_MAX_PORTS; panel++) {
        const size_t ports = 1 + panel / 4, rows = 1 + panel % 4;
        panels += ws_codebook_has(ports, rows);
        for (size_t layers = 1; ws_codebook_has(ports, rows) && layers <= WS_MIN(ports, 4);
             layers++) {
            ws_codebook_t codebook;
            ws_codebook_init(&codebook, ports, rows, layers);
            for (size_t i = 0; i < codebook.beam_choices; i++) {
                ws_codebook_write(&codebook, i, i % codebook.phase_choices, weights);
                check_orthogonal(weights, ports, layers);
            }
        }
    }
    assert_int_equal(panels, 14);
    ws_planes_free(weights);
}

TEST(the_codebooks_have_the_standards_sizes) {
    static const size_t CASES[][4] = {
        {2, 1, 1, 4},  {2, 1, 2, 2},   {4, 1, 1, 32},   {4, 1, 2, 32},    {4, 1, 4, 16},
        {8, 1, 3, 96}, {8, 2, 3, 384}, {12, 2, 4, 768}, {32, 4, 2, 2048}, {32, 4, 4, 1024}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_codebook_t codebook;
        ws_codebook_init(&codebook, CASES[i][0], CASES[i][1], CASES[i][2]);
        assert_int_equal(codebook.beam_choices * codebook.phase_choices, CASES[i][3]);
    }
}

// Table 5.2.2.2.1-8: [v w v w; pv pw -pv -pw], of which three layers take the first three columns.
TEST(four_ports_have_the_standards_matrices) {
    const ws_planes_t weights = ws_planes_new(WS_MAX_LAYERS, 4);
    for (size_t i = 0; i < 32; i++) {
        const size_t l = i % 8, n = i / 8 % 2, layers = 3 + i / 16;
        ws_codebook_t codebook;
        ws_codebook_init(&codebook, 4, 1, layers);
        ws_codebook_write(&codebook, l, n, weights);
        for (size_t layer = 0; layer < layers; layer++) {
            const double complex step = cexp(2 * M_PI * I * (double)(l + 4 * (layer % 2)) / 8);
            const double complex p = (n ? I : 1) * (layer < 2 ? 1 : -1),
                                 column[] = {1, step, p, p * step};
            for (size_t port = 0; port < 4; port++)
                assert_near(cabs(value_of(weights, layer, port) * sqrt(4.0 * (double)layers) -
                                 column[port]),
                            0, 1e-6);
        }
    }
    ws_planes_free(weights);
}

static double capacity_of(ws_sounding_t *sounding, const ws_precoding_t *precoding) {
    size_t count = 0;
    const float *sinrs = ws_sounding_sinrs(sounding, precoding, &count);
    double bits = 0;
    for (size_t i = 0; i < count; i++)
        bits += log2(1.0 + sinrs[i]);
    return bits;
}

static void check_reports(size_t ports, size_t layers, size_t bundle_prbs) {
    enum { PRBS = 7, FIRST_PRB = 3 };
    ws_error_t error;
    ws_stream_t stream = stream_of_seed(ports);
    ws_fading_t *fading = ws_fading_new(
        &(ws_fading_config_t){.model = WS_FADING_TDLC300, .tx_antennas = ports, .rx_antennas = 4},
        &error);
    const ws_sounding_config_t config = {
        {fading, ports, 4, .subcarriers = (size_t)12 * PRBS, .spacing_hz = 15e3},
        FIRST_PRB,
        1,
        ws_bundles_of(FIRST_PRB, PRBS, bundle_prbs),
        0.1F};
    ws_sounding_t *sounding = ws_sounding_new(&config);
    const ws_precoding_t precoding = {&config.bundles, layers, ws_planes_new(PRBS * layers, ports)};
    ws_fading_draw(fading, &stream);
    ws_sounding_measure(sounding, 0);
    ws_codebook_t codebook;
    ws_codebook_init(&codebook, ports, 1, layers);
    double best_bits = 0;
    for (size_t i = 0; i < codebook.beam_choices * codebook.phase_choices; i++) {
        for (size_t bundle = 0; bundle < config.bundles.count; bundle++)
            ws_codebook_write(&codebook, i / codebook.phase_choices, i % codebook.phase_choices,
                              ws_planes_from(precoding.weights, bundle * layers));
        best_bits = fmax(best_bits, capacity_of(sounding, &precoding));
    }
    ws_sounding_type1(sounding, layers, NULL, precoding.weights);
    assert_near(capacity_of(sounding, &precoding), best_bits, 1e-3);
    ws_sounding_svd(sounding, layers, NULL, precoding.weights);
    for (size_t bundle = 0; bundle < config.bundles.count; bundle++)
        check_orthogonal(ws_planes_from(precoding.weights, bundle * layers), ports, layers);
    if (bundle_prbs == 2) // it then sees one matrix, for which nothing is better
        assert_true(capacity_of(sounding, &precoding) > best_bits);
    ws_planes_free(precoding.weights);
    ws_sounding_destroy(sounding);
    ws_fading_destroy(fading);
}

TEST(a_report_has_the_best_precoder_of_the_codebook_and_singular_vectors_beat_it) {
    for (size_t layers = 1; layers <= WS_MAX_LAYERS; layers++)
        for (size_t ports = 4; ports <= 16; ports *= 2) {
            check_reports(ports, layers, 2);
            check_reports(ports, layers, 0);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_precoder_has_orthogonal_layers_and_a_power_of_1),
        cmocka_unit_test(the_codebooks_have_the_standards_sizes),
        cmocka_unit_test(four_ports_have_the_standards_matrices),
        cmocka_unit_test(
            a_report_has_the_best_precoder_of_the_codebook_and_singular_vectors_beat_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
