// What the default turbo decoder loses by its bytes and by stopping early. The plain decoder gets
// the same soft bits, and runs the same algorithm in double precision for all its iterations. An
// argument picks the tests by a pattern.
#include "tests/support/lanes.h"
#include "tests/support/simulate.h"
#include "tests/support/turbo_model.h"
#include "waveform/coding/crc_key.h"
#include "waveform/coding/harq_process.h"
#include "waveform/coding/settings.h"
#include "waveform/dsp/flat_channel.h"
#include "waveform/fec/turbo/ccsds.h"
#include "waveform/fec/turbo/lte.h"
#include "waveform/models/link/keys.h"

#define LTE "code=lte-turbo "
#define CCSDS "code=ccsds-turbo "

typedef struct {
    const char *settings; // whose coded bits fill whole symbols
    double ebn0_db, frames;
} case_t;

typedef struct {
    ws_symbols_t symbols;
    ws_constellation_t *constellation;
    ws_flat_channel_t channel;
    float noise_power;
    ws_stream_t stream;
    uint32_t sent[6 * MODEL_STEPS];
} air_t;

static air_t air;
static turbo_model_t model;

static void demap(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    (void)context;
    ws_constellation_map(air.constellation, air.sent + first,
                         count / ws_constellation_bits(air.constellation), &air.symbols);
    ws_flat_channel_apply(&air.channel, &air.stream, &air.stream, &air.symbols);
    ws_constellation_demap(air.constellation, &air.symbols, air.noise_power, llrs);
}

static void open_air(const ws_params_t *params) {
    const double noise_power = pow(10, -ws_params_real(params, ws_link_key(WS_LINK_ESN0_DB)) / 10);
    air.constellation = ws_named_constellation(ws_coding_size(params, WS_CODING_MODULATION));
    air.channel = ws_coding_size(params, ws_link_key(WS_LINK_CHANNEL)) == WS_LINK_RAYLEIGH
                      ? ws_rician_channel(noise_power, 0)
                      : ws_awgn_channel(noise_power);
    air.noise_power = (float)noise_power;
    air.stream = stream_of_seed(2);
}

static ws_turbo_code_t *code_of(const ws_params_t *params) {
    const size_t bits = ws_coding_size(params, WS_CODING_INFO_BITS) + ws_coding_crc(params).bits;
    return strcmp(ws_coding_code(params)->name, "lte-turbo") == 0
               ? ws_lte_turbo_code_new(bits)
               : ws_ccsds_turbo_code_new(
                     bits, WS_MAX(ws_params_fraction(params, WS_CODING_RATE).denominator, 3));
}

static bool model_fails(const ws_codec_t *codec, const uint32_t *payload, size_t frame) {
    model_decode(&model, codec->scratch_llrs, frame, 1.0 / WS_LLR_STEPS_PER_UNIT);
    for (size_t bit = 0; bit < codec->framing.payload_bits; bit++)
        if ((model.llrs[bit] < 0) != (payload[bit] >> frame & 1))
            return true;
    return false;
}

typedef enum { NO_FRAMES, WRONG_FRAMES, ALL_FRAMES } modelled_t;

typedef struct {
    double ours, plain; // frames with a wrong information bit
} errors_t;

static errors_t count_errors(const case_t *test, double more_db, modelled_t modelled) {
    ws_error_t error;
    ws_point_t *point =
        point_of("link", 2, "%s ebn0_db=%g", test->settings, test->ebn0_db + more_db);
    ws_codec_t *codec = ws_coding_codec(point->params, &error);
    ws_harq_process_t *harq = ws_harq_new(codec);
    ws_turbo_code_t *code = code_of(point->params);
    model.code = code;
    model.options.max_iterations = (uint16_t)ws_coding_size(point->params, WS_CODING_ITERATIONS);
    open_air(point->params);
    const ws_demapper_t demapper = {
        .run_bits = WS_SYMBOL_ROWS * ws_constellation_bits(air.constellation), .demap = demap};
    errors_t errors = {0};
    for (size_t first = 0; first < (size_t)test->frames; first += WS_BATCH) {
        ws_stream_words(&air.stream, harq->payload, codec->framing.payload_bits);
        ws_harq_start(harq, WS_ALL_FRAMES);
        ws_harq_send(harq, air.sent);
        ws_harq_receive(harq, &demapper);
        ws_harq_collect(harq, true);
        uint32_t wrong = 0;
        for (size_t bit = 0; bit < codec->framing.payload_bits; bit++)
            wrong |= harq->payload[bit] ^ harq->decoded[bit];
        errors.ours += __builtin_popcount(wrong);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            if (modelled == ALL_FRAMES || (modelled == WRONG_FRAMES && wrong >> frame & 1))
                errors.plain += model_fails(codec, harq->payload, frame);
    }
    ws_constellation_destroy(air.constellation);
    ws_turbo_code_destroy(code);
    ws_harq_destroy(harq);
    ws_codec_destroy(codec);
    ws_point_destroy(point);
    return errors;
}

TEST(the_loss_is_under_a_tenth_of_a_db) {
    const case_t cases[] = {
        {LTE "info_bits=40", 2.5, 20000},
        {LTE "info_bits=40 rate=4/5 channel=rayleigh", 10, 20000},
        {LTE "info_bits=512", 0.9, 3000},
        {LTE "info_bits=512 rate=9/10", 4.8, 3000},
        {LTE "info_bits=512 rate=1/3 modulation=256qam", 6.7, 2000},
        {LTE "info_bits=512 rate=8/9 modulation=64qam channel=rayleigh", 18, 2000},
        {LTE "info_bits=6144 iterations=6", 0.5, 320},
        {CCSDS "rate=1/2", 1.05, 320},
        {CCSDS "rate=1/6", -0.05, 320}};
    double most_db = 0;
    for (const case_t *test = cases; test < cases + WS_COUNT_OF(cases); test++) {
        const errors_t errors = count_errors(test, 0, ALL_FRAMES);
        const double further = count_errors(test, 0.1, NO_FRAMES).ours;
        assert_true(errors.plain >= 30 && further < errors.ours);
        const double loss_db = 0.1 * log(errors.ours / errors.plain) / log(errors.ours / further);
        print_message("%-72s %5.2f dB: %.0f errors for %.0f, a loss of %+.3f dB\n", test->settings,
                      test->ebn0_db, errors.ours, errors.plain, loss_db);
        most_db = fmax(most_db, loss_db);
    }
    assert_between(most_db, 0, 0.1);
}

// A code has a floor of its own, so only the errors that the plain decoder mends count.
TEST(no_floor_is_added_above_one_in_a_million) {
    const case_t cases[] = {
        {LTE "info_bits=40", 6, 1e7},
        {LTE "info_bits=40", 12, 1e7},
        {LTE "info_bits=40 rate=4/5", 10, 1e7},
        {LTE "info_bits=40 rate=4/5 channel=rayleigh", 33, 1e7},
        {LTE "info_bits=40 rate=1/2 modulation=256qam channel=rayleigh", 25, 1e7},
        {LTE "info_bits=104 crc=crc24a", 5, 5e6},
        {LTE "info_bits=256 rate=8/9", 10.7, 1e7},
        {LTE "info_bits=256 rate=2/3 modulation=64qam channel=rayleigh", 20, 3e6},
        {LTE "info_bits=1024", 2, 3e6},
        {LTE "info_bits=6144", 1.5, 2e6},
        {CCSDS "rate=1/2", 2.8, 2e6},
        {CCSDS "rate=1/6", 1, 2e6}};
    double most = 0;
    for (const case_t *test = cases; test < cases + WS_COUNT_OF(cases); test++) {
        const errors_t errors = count_errors(test, 0, WRONG_FRAMES);
        print_message("%-72s %5.2f dB: %.0f errors in %g frames, %.0f of them added\n",
                      test->settings, test->ebn0_db, errors.ours, test->frames,
                      errors.ours - errors.plain);
        most = fmax(most, (errors.ours - errors.plain) / test->frames);
    }
    assert_between(most, 0, 1e-6);
}

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_loss_is_under_a_tenth_of_a_db),
                                       cmocka_unit_test(no_floor_is_added_above_one_in_a_million)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
