// The bytes of min-sum must add no error floor above 1e-6. A code has a floor of its own, so each
// block with an error is decoded again by sum-product, and only the errors that this mends count.
#include "tests/support/check.h"
#include "tests/support/simulate.h"

#include <inttypes.h>

// Not the seed that min-sum's constants were chosen on.
enum { SEED = 2, BLOCK_FRAMES = 500, BLOCKS = 10000 };

// Returns the frame errors that min-sum adds.
static uint64_t added_errors(const char *code, double ebn0_db, uint64_t blocks) {
    ws_point_t *points[2];
    ws_runner_t *runners[2];
    ws_error_t error;
    for (size_t i = 0; i < 2; i++) {
        points[i] = point_of("link", SEED, "%s ebn0_db=%g block_frames=%d decoder=%s", code,
                             ebn0_db, BLOCK_FRAMES, i == 0 ? "min-sum" : "sum-product");
        runners[i] = ws_runner_new(points[i], &error);
    }
    uint64_t errors = 0, added = 0;
    for (uint64_t block = 0; block < blocks; block++) {
        const uint64_t quick = frame_errors_of_block(runners[0], SEED, block);
        errors += quick;
        if (quick > 0)
            added += quick - WS_MIN(quick, frame_errors_of_block(runners[1], SEED, block));
    }
    print_message("%-76s %5.2f dB: %" PRIu64 " errors, %" PRIu64 " of them min-sum's alone\n", code,
                  ebn0_db, errors, added);
    for (size_t i = 0; i < 2; i++) {
        ws_runner_destroy(runners[i]);
        ws_point_destroy(points[i]);
    }
    return added;
}

typedef struct {
    const char *code;
    double ebn0_db; // just past the waterfall, where a floor is highest
} case_t;

// Also further up, where most soft bits are saturated from the start.
static void check_cases(const case_t *cases, size_t count) {
    uint64_t most = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        const uint64_t added =
            added_errors(cases[i / 2].code, cases[i / 2].ebn0_db + (i % 2 ? 3 : 0), BLOCKS);
        most = WS_MAX(most, added);
    }
    assert_between((double)most / (BLOCKS * BLOCK_FRAMES), 0, 1e-6);
}

TEST(the_wifi_codes_get_no_floor) {
    const case_t cases[] = {
        {"code=wifi-ldpc coded_bits=648 rate=1/2", 3.75},
        {"code=wifi-ldpc coded_bits=648 rate=5/6", 5.75},
        {"code=wifi-ldpc coded_bits=1944 rate=1/2", 2.75},
        {"code=wifi-ldpc coded_bits=1944 rate=5/6 modulation=1024qam", 21.5},
        {"code=wifi-ldpc coded_bits=648 rate=3/4 modulation=qpsk channel=rayleigh", 12},
        {"code=wifi-ldpc coded_bits=1296 rate=2/3 modulation=1024qam channel=rayleigh", 21.5},
    };
    check_cases(cases, WS_COUNT_OF(cases));
}

TEST(the_nr_codes_get_no_floor) {
    const case_t cases[] = {
        {"code=nr-ldpc info_bits=500 rate=1/3 modulation=qpsk", 3},
        {"code=nr-ldpc info_bits=4000 rate=2/3 modulation=qpsk", 2.75},
        {"code=nr-ldpc info_bits=1800 coded_bits=2000 modulation=1024qam", 24},
        {"code=nr-ldpc info_bits=1000 rate=3/4 modulation=16qam channel=rician", 11},
        {"code=nr-ldpc info_bits=1000 rate=1/2 modulation=1024qam channel=rayleigh", 17},
    };
    check_cases(cases, WS_COUNT_OF(cases));
}

TEST(the_telecommand_codes_get_no_floor) {
    const case_t cases[] = {{"code=ccsds-ldpc coded_bits=128", 5.5},
                            {"code=ccsds-ldpc coded_bits=256", 4.75},
                            {"code=ccsds-ldpc coded_bits=512", 4}};
    check_cases(cases, WS_COUNT_OF(cases));
}

// Frames of these long codes are dear, so each has its own count of blocks.
TEST(ar4ja_and_c2_get_no_floor) {
    const struct {
        const char *keys;
        double ebn0_db;
        uint64_t blocks;
    } cases[] = {{"coded_bits=2048", 2.1, BLOCKS},
                 {"coded_bits=1536", 3.1, BLOCKS},
                 {"coded_bits=1280", 4.3, BLOCKS},
                 {"coded_bits=1280", 4.8, BLOCKS},
                 {"coded_bits=1280", 6, BLOCKS},
                 {"coded_bits=1280 modulation=qpsk channel=rayleigh", 11, BLOCKS},
                 {"coded_bits=8192", 1.45, 6000},
                 {"coded_bits=6144", 2.25, 6000},
                 {"coded_bits=5120", 3.3, 6000},
                 {"coded_bits=8160", 4.15, 6000},
                 {"coded_bits=32768", 1.1, 2000},
                 {"coded_bits=24576", 1.9, 2000},
                 {"coded_bits=20480", 2.9, 2000}};
    size_t floors = 0;
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char code[128];
        snprintf(code, sizeof code, "code=ccsds-ldpc %s", cases[i].keys);
        const uint64_t added = added_errors(code, cases[i].ebn0_db, cases[i].blocks);
        floors += (double)added > 1e-6 * (double)cases[i].blocks * BLOCK_FRAMES;
    }
    assert_int_equal(floors, 0);
}

// An argument picks tests by a pattern of their name.
int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wifi_codes_get_no_floor),
        cmocka_unit_test(the_nr_codes_get_no_floor),
        cmocka_unit_test(the_telecommand_codes_get_no_floor),
        cmocka_unit_test(ar4ja_and_c2_get_no_floor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
