// The figures of docs/thresholds.md and docs/comparing.md, measured with the program as a user runs
// it.
#include "tests/support/check.h"
#include "tests/support/shell.h"

#define SEEDS "seed=1:400"

// Returns the number that an SQL query gives on the CSV which a command prints, as the table `t`.
static double query(const char *command, const char *sql) {
    assert_status(0, "%s >t.csv && sqlite3 :memory: '.import --csv t.csv t' \"%s\"", command, sql);
    return strtod(shell_out(), NULL);
}

static void check_coverage(const char *what, const char *command, const char *column, double truth,
                           const char *condition) {
    char sql[512];
    snprintf(sql, sizeof sql,
             "SELECT iif(count(*) = 400, avg(%s_low != '' AND %s_low + 0 <= %.12g AND %.12g <= "
             "%s_high + 0), -1) FROM t WHERE %s",
             column, column, truth, truth, column, condition);
    const double covered = query(command, sql);
    print_message("%s: %.2f %% cover %.6g\n", what, 100 * covered, truth);
    assert_between(covered, 0.92, 0.99);
}

#define THRESHOLDS "wavesweep export results.db --table thresholds"

// 100 bits of BPSK are all right with the probability 0.9 at this Eb/N0.
static double uncoded_threshold_db(void) {
    double low_db = 0, high_db = 20;
    for (int halving = 0; halving < 60; halving++) {
        const double db = (low_db + high_db) / 2;
        *(pow(1 - gaussian_tail(sqrt(2 * pow(10, db / 10))), 100) < 0.9 ? &low_db : &high_db) = db;
    }
    return low_db;
}

TEST(the_interval_of_an_uncoded_threshold_covers_its_closed_form) {
    static const char *const BLOCKS[] = {"", "block_frames=256"};
    for (size_t i = 0; i < WS_COUNT_OF(BLOCKS); i++) {
        assert_status(0, "wavesweep run info_bits=100 target=0.1 %s " SEEDS " >out 2>&1",
                      BLOCKS[i]);
        check_coverage(i ? "uncoded, small blocks" : "uncoded", THRESHOLDS, "threshold",
                       uncoded_threshold_db(), "1");
    }
}

#define CODE "code=wifi-ldpc coded_bits=648"

TEST(the_interval_of_a_coded_threshold_covers_that_of_a_long_run) {
    assert_status(0, "wavesweep run " CODE " target=0.1 tolerance_db=0.002 seed=0 >out 2>&1");
    const double truth_db = query(THRESHOLDS, "SELECT threshold FROM t");
    assert_status(0, "wavesweep run " CODE " target=0.1 block_frames=128 " SEEDS " >out 2>&1");
    check_coverage("coded", THRESHOLDS, "threshold", truth_db, "1");
}

// With HARQ the goodput is the ratio of the frames delivered to the transmissions.
TEST(the_interval_of_a_ratio_covers_that_of_a_long_run) {
#define HARQ CODE " transmissions=4 ebn0_db=0.5 block_frames=32 precision_of=goodput"
    assert_status(0, "wavesweep run " HARQ " precision=0.0005 seed=0 >out 2>&1");
    const double truth = query("wavesweep export results.db", "SELECT goodput FROM t");
    assert_status(0, "wavesweep run " HARQ " precision=0.01 " SEEDS " >out 2>&1");
    check_coverage("goodput", "wavesweep export results.db", "goodput", truth, "1");
}

#define DECODERS CODE " decoder=sum-product,min-sum ebn0_db=1:0.25:1.5"
#define COMPARE "wavesweep compare results.db --by decoder --target 0.1 --format csv"

TEST(the_interval_of_a_paired_difference_covers_that_of_a_long_run) {
    assert_status(0, "wavesweep run " DECODERS " paired=on frames=1e6 seed=0 >out 2>&1");
    const double difference = query(COMPARE, "SELECT difference FROM t WHERE ebn0_db = '1.25'");
    const double point_db = query(COMPARE, "SELECT difference_db FROM t WHERE ebn0_db = '1.25'");
    const double target_db = query(COMPARE, "SELECT difference_db FROM t WHERE target = '0.1'");
    assert_status(0, "wavesweep run " DECODERS " paired=on frames=2048 " SEEDS " >out 2>&1");
    check_coverage("difference", COMPARE, "difference", difference, "ebn0_db = '1.25'");
    check_coverage("in dB at a point", COMPARE, "difference_db", point_db, "ebn0_db = '1.25'");
    check_coverage("in dB at a target", COMPARE, "difference_db", target_db, "target = '0.1'");
}

TEST(pairing_two_decoders_narrows_their_difference) {
    static const char WIDTH[] =
        "SELECT avg(difference_high - difference_low) FROM t WHERE ebn0_db = '1.25'";
    assert_status(0, "wavesweep run " DECODERS " frames=32768 seed=1:10 >out 2>&1");
    const double unpaired = query(COMPARE, WIDTH);
    assert_status(0, "wavesweep run " DECODERS " frames=32768 seed=1:10 paired=on >out 2>&1");
    const double paired = query(COMPARE, WIDTH);
    print_message("paired %.5f, unpaired %.5f: %.3f\n", paired, unpaired, paired / unpaired);
    assert_between(paired / unpaired, 0.1, 0.6);
}

#define TABLE_2 "code=nr-ldpc mcs_table=2 prbs=4"

// Each point of a grid gets the fewest whole blocks with which the grid meets the tolerance.
static double frames_of_grid(int mcs, double threshold_db, const char *blocks) {
    const double centre_db = round(10 * threshold_db) / 10;
    assert_status(0,
                  "wavesweep run " TABLE_2 " mcs=%d %s esn0_db=0 frames=1 --db grid.db >out 2>&1",
                  mcs, blocks);
    const double block_frames = query("wavesweep export grid.db", "SELECT block_frames FROM t");
    for (int count = 1;; count++) {
        assert_status(
            0,
            "wavesweep run " TABLE_2
            " mcs=%d %s esn0_db=%.1f:0.1:%.1f target=0.1 frames=%.0f --db grid.db >out 2>&1",
            mcs, blocks, centre_db - 2, centre_db + 2, count * block_frames);
        if (query("wavesweep export grid.db --table thresholds",
                  "SELECT status = 'found' AND max(threshold - threshold_low, threshold_high - "
                  "threshold) <= 0.05 FROM t") == 1)
            return 41 * count * block_frames;
    }
}

TEST(the_thresholds_of_a_whole_mcs_table_cost_a_fifth_of_a_grid_at_most) {
    static const char *const BLOCKS[] = {"", "block_frames=64"};
    for (size_t i = 0; i < WS_COUNT_OF(BLOCKS); i++) {
        assert_status(0, "wavesweep run " TABLE_2 " mcs=0:27 %s esn0_db=auto target=0.1 >out 2>&1",
                      BLOCKS[i]);
        assert_true(query(THRESHOLDS, "SELECT sum(status = 'found') FROM t") == 28);
        const double searched = query(THRESHOLDS, "SELECT sum(frames) FROM t");
        double of_grids = 0;
        for (int mcs = 0; mcs < 28; mcs++) {
            char sql[64];
            snprintf(sql, sizeof sql, "SELECT threshold FROM t WHERE mcs = '%d'", mcs);
            of_grids += frames_of_grid(mcs, query(THRESHOLDS, sql), BLOCKS[i]);
        }
        print_message("%s: the search takes %.0f frames and the grids %.0f: %.3f\n",
                      i ? BLOCKS[i] : "default blocks", searched, of_grids, searched / of_grids);
        assert_between(searched / of_grids, 0, 0.2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_interval_of_an_uncoded_threshold_covers_its_closed_form),
        scratch_test(the_interval_of_a_coded_threshold_covers_that_of_a_long_run),
        scratch_test(the_interval_of_a_ratio_covers_that_of_a_long_run),
        scratch_test(the_interval_of_a_paired_difference_covers_that_of_a_long_run),
        scratch_test(pairing_two_decoders_narrows_their_difference),
        scratch_test(the_thresholds_of_a_whole_mcs_table_cost_a_fifth_of_a_grid_at_most),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
