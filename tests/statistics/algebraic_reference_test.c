// BCH and Reed-Solomon codes against AFF3CT's curves, and the concatenated code against CCSDS's. An
// argument picks the curves that have it in their name.
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/reference_curve.h"
#include "waveform/coding/coder.h"
#include "waveform/dsp/awgn_modem.h"
#include "waveform/dsp/modem.h"

#include <inttypes.h>

enum { CODEWORD_INFO_BITS = 8 * 223 };

static const char *wanted = "";

TEST(bch_and_rs_follow_aff3ct) {
    const char *const curves[][2] = {{"rs_255_223", "code=rs coded_bits=2040 info_bits=1784"},
                                     {"rs_31_21", "code=rs coded_bits=155 info_bits=105"},
                                     {"bch_127_64", "code=bch coded_bits=127 info_bits=64"},
                                     {"bch_1023_923", "code=bch coded_bits=1023 info_bits=923"}};
    bool follows = true;
    for (size_t i = 0; i < WS_COUNT_OF(curves); i++)
        if (strstr(curves[i][0], wanted))
            follows &= follows_curve(&(curve_check_t){.file = "aff3ct-codes.csv",
                                                      .name = curves[i][0],
                                                      .settings = curves[i][1],
                                                      .tolerance_db = 0.1,
                                                      .frame_errors = 300});
    assert_true(follows);
}

typedef struct {
    uint64_t codewords, wrong_codewords, wrong_frames, wrong_bits;
} counts_t;

static void count_errors(const uint32_t *info, const uint32_t *decoded, size_t depth,
                         counts_t *counts) {
    uint32_t wrong[8] = {0}, frames = 0;
    for (size_t bit = 0; bit < depth * CODEWORD_INFO_BITS; bit++)
        if (info[bit] != decoded[bit]) {
            wrong[bit / 8 % depth] |= info[bit] ^ decoded[bit];
            counts->wrong_bits += (uint64_t)__builtin_popcount(info[bit] ^ decoded[bit]);
        }
    for (size_t i = 0; i < depth; i++) {
        counts->wrong_codewords += (uint64_t)__builtin_popcount(wrong[i]);
        frames |= wrong[i];
    }
    counts->wrong_frames += (uint64_t)__builtin_popcount(frames);
    counts->codewords += depth * WS_BATCH;
}

// Model link counts whole code blocks, so this runs its coder and its modem, and counts codewords.
static counts_t simulate_codewords(size_t depth, double ebn0_db, uint64_t wrong_frames,
                                   double most_codewords) {
    char settings[64];
    snprintf(settings, sizeof settings, "code=ccsds-concat interleaving_depth=%zu", depth);
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new(settings, &error);
    assert_non_null(coder);
    const size_t info_bits = ws_coder_info_bits(coder), coded_bits = ws_coder_coded_bits(coder);
    const double noise_power = (double)coded_bits / (double)info_bits * pow(10, -ebn0_db / 10);
    ws_constellation_t *bpsk = ws_named_constellation(WS_BPSK);
    const ws_flat_channel_t channel = ws_awgn_channel(noise_power);
    ws_awgn_modem_t modem;
    assert_true(ws_awgn_modem_init(&modem, bpsk, &channel, (float)noise_power));
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t data, noise;
    ws_stream_open(&data, &entry, WS_STREAM_DATA);
    ws_stream_open(&noise, &entry, WS_STREAM_NOISE);
    uint32_t *info = ws_alloc(info_bits, sizeof *info),
             *decoded = ws_alloc(info_bits, sizeof *info);
    uint32_t *coded = ws_alloc(coded_bits, sizeof *coded);
    ws_llr_row_t *llrs = ws_alloc(coded_bits, sizeof *llrs);
    counts_t counts = {0};
    while (counts.wrong_frames < wrong_frames && (double)counts.codewords < most_codewords) {
        ws_stream_words(&data, info, info_bits);
        ws_coder_encode(coder, info, coded);
        for (size_t bit = 0; bit < coded_bits; bit += WS_SYMBOL_ROWS)
            ws_awgn_modem_send(&modem, &noise, coded + bit,
                               WS_MIN(coded_bits - bit, (size_t)WS_SYMBOL_ROWS), llrs + bit);
        ws_coder_decode(coder, llrs, decoded);
        count_errors(info, decoded, depth, &counts);
    }
    free(info);
    free(decoded);
    free(coded);
    free(llrs);
    ws_constellation_destroy(bpsk);
    ws_coder_destroy(coder);
    return counts;
}

static bool follows_ccsds(size_t depth, const char *name) {
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/ccsds-curves.csv", &count);
    reference_curve_t fers = {rows, 0, (size_t)reference_field("ebn0_db"),
                              (size_t)reference_field("fer")};
    for (const reference_row_t *row = rows + count; row-- > rows;)
        if (strcmp(row->texts[0], name) == 0) {
            fers.rows = row;
            fers.count++;
        }
    assert_true(fers.count >= 2);
    reference_curve_t bers = fers;
    bers.rate_field = (size_t)reference_field("ber");
    print_message("%s\n", name);
    bool follows = true;
    for (size_t row = 0; row < fers.count; row++) {
        const double *numbers = fers.rows[row].numbers, theirs = numbers[fers.rate_field];
        if (theirs > 0.7 || theirs < 3e-5)
            continue;
        const counts_t counts = simulate_codewords(depth, numbers[fers.snr_db_field],
                                                   theirs > 1e-3 ? 300 : 40, 1000 / theirs);
        const double fer = (double)counts.wrong_codewords / (double)counts.codewords;
        const double ber =
            (double)counts.wrong_bits / (double)counts.codewords / CODEWORD_INFO_BITS;
        const double fer_db = loss_db(&fers, row, fer), ber_db = loss_db(&bers, row, ber);
        print_message("%6.2f dB  FER %.2e (%" PRIu64 " errors), theirs %.2e: %+.3f dB; BER %.2e: "
                      "%+.3f dB\n",
                      numbers[fers.snr_db_field], fer, counts.wrong_codewords, theirs, fer_db, ber,
                      ber_db);
        follows &= fabs(fer_db) <= 0.15 && fabs(ber_db) <= 0.15;
    }
    return follows;
}

TEST(the_concatenated_codes_codewords_follow_ccsds) {
    bool follows = true;
    for (size_t depth = 1; depth <= 5; depth++) {
        char name[16];
        snprintf(name, sizeof name, "concat_i%zu", depth);
        if (strstr(name, wanted))
            follows &= follows_ccsds(depth, name);
    }
    assert_true(follows);
}

int main(int count, char **arguments) {
    if (count > 1)
        wanted = arguments[1];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bch_and_rs_follow_aff3ct),
        cmocka_unit_test(the_concatenated_codes_codewords_follow_ccsds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
