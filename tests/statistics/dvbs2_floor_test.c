// The bytes of DVB-S2's default decoder must add no error floor above 1e-6. The outer code would
// hide one, so it is left out. The LDPC code has a floor of its own, so each block with an error is
// decoded again by sum-product, and only the errors that this mends count.
//
// The first argument picks cases by a part of their settings.
#include "common/interval.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"

#include <inttypes.h>

// Not the seed that the decoder's constants were chosen on.
enum { SEED = 2, BLOCK_FRAMES = 32, LEAST_BCH_ERRORS = 8 };

static const char *wanted = "";

typedef struct {
    uint64_t frames, bits;
} errors_t;

static errors_t errors_of_block(ws_runner_t *runner, uint64_t block, const ws_xoshiro_t *entry) {
    ws_cell_t tally[64];
    ws_error_t error;
    assert_true(ws_runner_run(runner, block, entry, tally, &error));
    return (errors_t){tally[WS_FRAME_ERRORS].count, tally[WS_BIT_ERRORS].count};
}

static bool adds_no_floor(const char *settings, double frames) {
    ws_point_t *points[2];
    ws_runner_t *runners[2];
    ws_error_t error;
    for (size_t i = 0; i < 2; i++) {
        points[i] =
            point_of("link", SEED, "code=dvbs2 outer_code=off %s block_frames=%d decoder=%s",
                     settings, BLOCK_FRAMES, i == 0 ? "min-sum" : "sum-product");
        runners[i] = ws_runner_new(points[i], &error);
    }
    uint64_t errors = 0, added = 0, beyond_bch = 0, most_bits = 0;
    for (uint64_t block = 0; block < (uint64_t)frames / BLOCK_FRAMES; block++) {
        const ws_xoshiro_t entry = ws_seed_entry(SEED, block);
        const errors_t quick = errors_of_block(runners[0], block, &entry);
        if (quick.frames == 0)
            continue;
        const errors_t exact = errors_of_block(runners[1], block, &entry);
        errors += quick.frames;
        added += quick.frames - WS_MIN(quick.frames, exact.frames);
        beyond_bch += quick.bits > LEAST_BCH_ERRORS;
        most_bits = WS_MAX(most_bits, quick.bits);
    }
    print_message("%s: %" PRIu64 " errors in %g frames, %" PRIu64
                  " of them min-sum's alone; %" PRIu64
                  " have over %d wrong bits, and the worst has %" PRIu64 "\n",
                  settings, errors, frames, added, beyond_bch, LEAST_BCH_ERRORS, most_bits);
    for (size_t i = 0; i < 2; i++) {
        ws_runner_destroy(runners[i]);
        ws_point_destroy(points[i]);
    }
    return ws_binomial_interval(added, (uint64_t)frames).low <= 1e-6;
}

TEST(the_default_decoder_adds_no_floor) {
    // The SNRs lie just past the waterfall, where a floor is highest.
    const struct {
        const char *settings;
        double frames;
    } cases[] = {
        {"coded_bits=16200 rate=1/4 esn0_db=-3.0", 1e6},
        {"coded_bits=16200 rate=1/2 esn0_db=1.0", 2e6},
        {"coded_bits=16200 rate=2/3 esn0_db=3.8", 2e6},
        {"coded_bits=16200 rate=3/4 esn0_db=4.8", 2e6},
        {"coded_bits=16200 rate=8/9 esn0_db=6.8", 3e6},
        {"coded_bits=16200 rate=3/4 modulation=32apsk channel=rayleigh esn0_db=17.5", 1e6},
        {"coded_bits=64800 rate=1/2 esn0_db=1.3", 5e5},
        {"coded_bits=64800 rate=9/10 esn0_db=6.7", 5e5},
    };
    bool passes = true;
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        if (strstr(cases[i].settings, wanted))
            passes &= adds_no_floor(cases[i].settings, cases[i].frames);
    assert_true(passes);
}

int main(int count, char **arguments) {
    wanted = count > 1 ? arguments[1] : "";
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_default_decoder_adds_no_floor)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
