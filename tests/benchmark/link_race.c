#include "tests/benchmark/link_race.h"

#include "common/interval.h"
#include "tests/benchmark/race.h"
#include "tests/support/simulate.h"

enum { OUR_S = 4, QUICK_S = 1 };

static const char *our_settings;

static double our_bits(uint64_t blocks) {
    return (double)simulate(point_of("link", 1, "%s", our_settings), blocks).tally[WS_BITS].count;
}

static ws_interval_t fer_of_rounds(const timed_run_t *runs, size_t rounds) {
    const timed_run_t total = total_of(runs, rounds);
    return ws_binomial_interval(total.frame_errors, total.frames);
}

bool race_link(const plan_t *plan, const row_t *row, const char *settings, peer_run_fn *run_peer) {
    timed_run_t ours[MAX_ROUNDS], theirs[MAX_ROUNDS];
    speeds_t speeds[MAX_ROUNDS];
    our_settings = settings;
    const uint64_t blocks = racer_for(our_bits, length_of(plan, OUR_S, QUICK_S)).count;
    for (unsigned round = 0; round < plan->rounds; round++) {
        ours[round] = run_ours(point_of("link", round + 1, "%s", settings), blocks);
        theirs[round] = run_peer(plan, round + 1);
        speeds[round] = (speeds_t){ours[round].megabits_per_s, theirs[round].megabits_per_s};
    }
    print_row(row, speeds, plan->rounds);
    print_errors("our", ours, plan->rounds);
    print_errors("their", theirs, plan->rounds);
    return !(fer_of_rounds(ours, plan->rounds).low > fer_of_rounds(theirs, plan->rounds).high);
}
