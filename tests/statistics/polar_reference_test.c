// Polar codes against curves that others simulated, which are kept beside the repository and not
// in it. An argument picks the curves whose name has it as a part.
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/reference_curve.h"
#include "tests/support/simulate.h"

static const char *wanted = "";

#define AFF3CT "aff3ct-codes.csv"
#define NR "nr-polar-bler.csv"
#define SHORT "short-128-64-codes.csv"
#define WITH_CRC24 "code=polar crc=crc24a list_size=32 "
#define UCI "code=nr-polar info_bits=64 coded_bits=128 modulation=qpsk decoder=sum-product "
#define PBCH "code=nr-polar direction=downlink info_bits=32 coded_bits=864 modulation=qpsk "

static const struct {
    const char *file, *name, *settings;
    uint64_t frame_errors;
} CURVES[] = {
    {AFF3CT, "polar_1024_512_sc_5g", "code=polar construction=nr coded_bits=1024", 400},
    {AFF3CT, "polar_128_96_sc_nonsys", "code=polar coded_bits=128 rate=3/4 systematic=off", 1000},
    {AFF3CT, "polar_2048_1024_l8", "code=polar coded_bits=2048 crc=crc32 list_size=8", 200},
    {AFF3CT, "polar_2048_1723_l32",
     "code=polar coded_bits=2048 info_bits=1723 crc=crc32 list_size=32", 100},
    {AFF3CT, "polar_2048_1723_l32_adaptive",
     "code=polar coded_bits=2048 info_bits=1723 crc=crc32 list_size=32", 100},
    {AFF3CT, "polar_160_40_l32", WITH_CRC24 "coded_bits=160 info_bits=16", 500},
    {AFF3CT, "polar_160_120_l32", WITH_CRC24 "coded_bits=160 info_bits=96", 400},
    {AFF3CT, "polar_320_160_l32", WITH_CRC24 "coded_bits=320 info_bits=136", 300},
    {NR, "uci_64_128_sc", UCI "list_size=1", 2000},
    {NR, "uci_64_128_l8", UCI "list_size=8", 200},
    {NR, "pbch_l1", PBCH "list_size=1", 1000},
    {NR, "pbch_l8", PBCH "list_size=8", 1000},
    {NR, "pbch_l32", PBCH "list_size=32", 1000},
    {SHORT, "polar_5g_l32", "code=nr-polar info_bits=64 coded_bits=128 list_size=32", 200},
    {SHORT, "rm_l8", "code=polar construction=rm coded_bits=128 list_size=8 decoder=sum-product",
     200},
};

TEST(the_curves_are_within_a_tenth_of_a_db) {
    bool all_follow = true;
    for (size_t i = 0; i < WS_COUNT_OF(CURVES); i++)
        if (strstr(CURVES[i].name, wanted))
            all_follow &= follows_curve(
                &(curve_check_t){.file = CURVES[i].file,
                                 .name = CURVES[i].name,
                                 .settings = CURVES[i].settings,
                                 .tolerance_db = 0.1,
                                 .least_fer = 4e-5, // two curves skip from 8e-4 to here

                                 .frame_errors = CURVES[i].frame_errors});
    assert_true(all_follow);
}

enum { SOURCE, CHANNEL, PAYLOAD_BITS, SENT_BITS, ESN0_DB };

static double fer_at(const reference_row_t *row, double esn0_db) {
    const outcome_t outcome = simulate_until(
        point_of("link", 1,
                 "code=nr-polar modulation=qpsk direction=%s info_bits=%s coded_bits=%s decoder=%s "
                 "esn0_db=%.2f",
                 strcmp(row->texts[CHANNEL], "dci") == 0 ? "downlink" : "uplink",
                 row->texts[PAYLOAD_BITS], row->texts[SENT_BITS],
                 strcmp(row->texts[SOURCE], "sionna") == 0 ? "sum-product" : "min-sum", esn0_db),
        200, 1000);
    return fer_of(&outcome);
}

// The file's heading says that Maunder's values are about 0.1 dB too high and scatter by 0.05 dB,
// and that Sionna's differ by up to 0.26 dB from run to run.
TEST(a_sample_of_sizes_reaches_a_fer_of_1e_3_where_others_do) {
    if (!strstr("snr-at-1e-3", wanted))
        skip();
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/nr-polar-snr-at-1e-3.csv", &count);
    bool all_near = true;
    for (const reference_row_t *row = rows; row < rows + count; row += 11) {
        const bool is_maunder = strcmp(row->texts[SOURCE], "maunder") == 0;
        const double theirs_db = row->numbers[ESN0_DB], centre_db = is_maunder ? -0.1 : 0;
        const double near = fer_at(row, theirs_db + centre_db);
        const double below = fer_at(row, theirs_db + centre_db - 0.4);
        const double gap_db = centre_db + 0.4 * log(near / 1e-3) / log(below / near);
        print_message("%s %s (%s, %s): %+.2f dB\n", row->texts[SOURCE], row->texts[CHANNEL],
                      row->texts[SENT_BITS], row->texts[PAYLOAD_BITS], gap_db);
        all_near &= fabs(gap_db - centre_db) <= (is_maunder ? 0.15 : 0.26);
    }
    assert_true(all_near);
}

int main(int argc, char **argv) {
    wanted = argc > 1 ? argv[1] : "";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_curves_are_within_a_tenth_of_a_db),
        cmocka_unit_test(a_sample_of_sizes_reaches_a_fer_of_1e_3_where_others_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
