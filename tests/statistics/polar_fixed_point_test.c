// What the 16-bit min-sum decoder of polar codes loses to one in floating point, whose LLRs are
// neither rounded nor clipped, and whether it has an error floor.
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "tests/support/polar_model.h"
#include "tests/support/simulate.h"
#include "waveform/coding/shuffle.h"
#include "waveform/fec/polar/construction.h"
#include "waveform/fec/polar/gaussian_approximation.h"

#include <inttypes.h>

typedef struct {
    size_t coded_bits, message_bits, list_size;
    unsigned crc_bits; // 0 or 32
    unsigned arm_bits; // 1 for QPSK, 5 for 1024-QAM
    bool fades;
    double ebn0_db;
    size_t batches;
} case_t;

typedef struct {
    const case_t *of;
    ws_polar_code_t *code;
    double esn0;
    ws_stream_t stream;
    uint32_t *messages, *codewords, *decoded;
    float *llrs;
    ws_llr_row_t *rows;
} bench_t;

// One arm of Gray-mapped QAM, with levels 2 apart, to max-log LLRs.
static void send_arm(bench_t *bench, size_t first, size_t frame, const float draws[3]) {
    const unsigned bits = bench->of->arm_bits, levels = 1U << bits;
    const double variance = (levels * levels - 1) / 3.0 / bench->esn0;
    const double gain = bench->of->fades ? sqrt((pow(draws[1], 2) + pow(draws[2], 2)) / 2) : 1;
    size_t positions[5];
    unsigned label = 0, sent = 0;
    for (unsigned bit = 0; bit < bits; bit++) {
        positions[bit] = bench->code->sent_positions[first + bit];
        label |= (bench->codewords[positions[bit]] >> frame & 1) << bit;
    }
    while ((sent ^ sent >> 1) != label)
        sent++;
    double nearest[5][2] = {{1e30, 1e30}, {1e30, 1e30}, {1e30, 1e30}, {1e30, 1e30}, {1e30, 1e30}};
    for (unsigned level = 0; level < levels; level++) {
        const double distance = 2 * gain * ((double)sent - level) + sqrt(variance) * draws[0];
        for (unsigned bit = 0; bit < bits; bit++) {
            double *least = &nearest[bit][(level ^ level >> 1) >> bit & 1];
            *least = WS_MIN(*least, distance * distance);
        }
    }
    for (unsigned bit = 0; bit < bits; bit++)
        bench->llrs[positions[bit] * WS_BATCH + frame] =
            (float)((nearest[bit][1] - nearest[bit][0]) / (2 * variance));
}

static void send_batch(bench_t *bench) {
    polar_draw_batch(bench->code, &bench->stream, bench->messages, bench->codewords);
    for (size_t first = 0; first < bench->of->coded_bits; first += bench->of->arm_bits) {
        _Alignas(WS_CACHE_LINE_BYTES) float draws[3][WS_BATCH];
        ws_stream_gaussian(&bench->stream, 1, (float *)draws, 3);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            send_arm(bench, first, frame,
                     (float[]){draws[0][frame], draws[1][frame], draws[2][frame]});
    }
    ws_batch_quantise(bench->llrs, bench->code->length, bench->rows);
}

static int wrong_frames(const bench_t *bench) {
    return __builtin_popcount(
        polar_differing_frames(bench->messages, bench->decoded, bench->code->message_bits));
}

// Counts the errors on the same noise at any `extra_db`, by the plain decoder or by the product.
static double count_errors(bench_t *bench, double extra_db, bool is_plain) {
    const ws_polar_options_t options = {.list_size = bench->of->list_size};
    const double esn0 = bench->esn0;
    bench->esn0 *= pow(10, extra_db / 10);
    bench->stream = stream_of_seed(1);
    double errors = 0;
    for (size_t batch = 0; batch < bench->of->batches; batch++) {
        send_batch(bench);
        if (is_plain)
            polar_model_decode_batch(bench->code, options, bench->llrs, bench->decoded);
        else
            polar_decode_batch(bench->code, options, bench->rows, WS_ALL_FRAMES, bench->decoded);
        errors += wrong_frames(bench);
    }
    bench->esn0 = esn0;
    return errors;
}

static double loss_of(const case_t *of) {
    const double rate = (double)(of->message_bits - of->crc_bits) / (double)of->coded_bits;
    const size_t symbol_bits = (size_t)2 * of->arm_bits, length = ws_polar_round_up(of->coded_bits);
    bench_t bench = {.of = of,
                     .esn0 = pow(10, of->ebn0_db / 10) * rate * (double)symbol_bits,
                     .messages = ws_alloc(3 * length, sizeof(uint32_t)),
                     .llrs = ws_alloc(length * WS_BATCH, sizeof(float)),
                     .rows = ws_alloc(length, sizeof(ws_llr_row_t))};
    bench.codewords = bench.messages + length;
    bench.decoded = bench.codewords + length;
    bench.code = ws_polar_construct(&(ws_polar_design_t){
        of->message_bits, of->coded_bits, WS_POLAR_GA, WS_POLAR_SHORTEN_ADAPTED,
        ws_polar_channel_mean(&(ws_polar_channel_t){bench.esn0, symbol_bits, of->fades})});
    bench.code->crc = (ws_crc_t){of->crc_bits, 0x04C11DB7, 0};
    uint32_t *order = ws_plain_order(of->coded_bits);
    ws_shuffle(order, of->coded_bits);
    free(bench.code->sent_positions);
    bench.code->sent_positions = order;

    const double plain = count_errors(&bench, 0, true), ours = count_errors(&bench, 0, false);
    const double step_db = of->fades ? 1 : 0.1; // for the slope, which fading makes shallow
    const double db =
        step_db * log(ours / plain) / log(ours / count_errors(&bench, step_db, false));
    print_message("(%zu, %zu), list of %zu, %zu bits a symbol%s, %g dB: %.0f errors, %.0f in "
                  "floating point, of %zu: %+.3f dB\n",
                  of->coded_bits, of->message_bits - of->crc_bits, of->list_size, symbol_bits,
                  of->fades ? ", Rayleigh" : "", of->ebn0_db, ours, plain, of->batches * WS_BATCH,
                  db);
    assert_true(plain >= 50);
    ws_polar_code_destroy(bench.code);
    free(bench.messages);
    free(bench.llrs);
    free(bench.rows);
    return db;
}

TEST(fixed_point_loses_under_a_tenth_of_a_db) {
    static const case_t CASES[] = {
        {2048, 1723, 1, 0, 1, false, 4, 400},  {2048, 1056, 8, 32, 1, false, 1.5, 150},
        {128, 64, 32, 0, 1, false, 2, 200},    {32768, 16384, 1, 0, 1, false, 1.3, 30},
        {32768, 1024, 1, 0, 1, false, 0, 40},  {4096, 64, 8, 32, 1, false, 3, 60},
        {1000, 932, 8, 32, 5, false, 21, 100}, {1000, 932, 8, 32, 5, true, 27, 100},
        {64, 56, 4, 0, 4, true, 30, 6000}};
    double most_db = 0;
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        most_db = fmax(most_db, loss_of(&CASES[i]));
    assert_between(most_db, 0, 0.1);
}

// Each runs where its waterfall has passed 1e-7, and some where nearly every soft bit is clipped.
TEST(there_is_no_floor_above_1e_6) {
    enum { BLOCK_FRAMES = 1 << 12, BLOCKS = 750 };
    static const char *const SETTINGS[] = {
        "code=polar coded_bits=2048 info_bits=1723 ebn0_db=6.5",
        "code=polar coded_bits=2048 crc=crc32 list_size=8 ebn0_db=3",
        "code=polar coded_bits=1500 crc=crc32 list_size=32 ebn0_db=20",
        "code=polar coded_bits=16384 rate=1/16 ebn0_db=3",
        "code=polar coded_bits=1000 rate=5/6 crc=crc24a list_size=8 modulation=1024qam ebn0_db=23",
        ("code=polar coded_bits=1000 rate=5/6 crc=crc24a list_size=8 modulation=256qam "
         "channel=rayleigh ebn0_db=27"),
        "code=polar coded_bits=128 list_size=4 channel=rayleigh ebn0_db=18",
        "code=nr-polar info_bits=64 coded_bits=90 ebn0_db=8.5",
        "code=nr-polar info_bits=12 coded_bits=2000 ebn0_db=9",
        "code=nr-polar direction=downlink info_bits=40 coded_bits=108 ebn0_db=30"};
    uint64_t most_errors = 0;
    for (size_t i = 0; i < WS_COUNT_OF(SETTINGS); i++) {
        const outcome_t outcome = simulate_until(
            point_of("link", 1, "%s block_frames=%d", SETTINGS[i], BLOCK_FRAMES), 100, BLOCKS);
        const uint64_t errors = outcome.tally[WS_FRAME_ERRORS].count;
        print_message("%s: %" PRIu64 " errors in %" PRIu64 " frames\n", SETTINGS[i], errors,
                      outcome.tally[WS_FRAMES].count);
        most_errors = WS_MAX(most_errors, errors);
    }
    assert_in_range(most_errors, 0, 3);
}

// An argument picks the tests by a pattern.
int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_point_loses_under_a_tenth_of_a_db),
        cmocka_unit_test(there_is_no_floor_above_1e_6),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
