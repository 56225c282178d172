#include "common/interval.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"

enum { SEEDS = 400 };

static bool covers(ws_interval_t interval, double value) {
    return interval.low <= value && value <= interval.high;
}

// Each seed stops on its errors, as a sweep does. The long run has a seed of its own.
static void check_coverage(const char *settings, uint64_t frame_errors) {
    const outcome_t long_run = simulate_until(point_of("link", 0, "%s", settings), 300000, 1000000);
    double fer_covered = 0, ber_covered = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        const outcome_t run =
            simulate_until(point_of("link", seed, "%s", settings), frame_errors, 1000000);
        fer_covered += covers(ws_fer_interval(run.tally), fer_of(&long_run));
        ber_covered += covers(ws_ber_interval(run.tally, run.shape.burst_bits), ber_of(&long_run));
    }
    print_message("%s, %d errors: FER %.2f %%, BER %.2f %%\n", settings, (int)frame_errors,
                  100 * fer_covered / SEEDS, 100 * ber_covered / SEEDS);
    assert_between(fer_covered / SEEDS, 0.92, 0.99);
    assert_between(ber_covered / SEEDS, 0.92, 0.99);
}

TEST(intervals_cover_the_long_run_value) {
    check_coverage("code=conv generators=753/561 info_bits=184 ebn0_db=2", 100);
    check_coverage("code=conv generators=753/561 info_bits=184 ebn0_db=2 block_frames=32", 100);
    check_coverage("code=conv rate=3/4 modulation=16qam ebn0_db=7.5 block_frames=32", 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_cover_the_long_run_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
