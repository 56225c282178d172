// The figures of docs/nr-checks.md, apart from the conformance tests' margins and those of Sionna.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "tests/support/reference.h"
#include "tests/support/shell.h"

#define TEST_1_2 "test=5.2.2.1.1-3/1-2"

// Four companies' results for RAN4 lie from -2.33 to -1.84 dB, as github.com/com-rs/comnum has
// them.
TEST(test_1_2_is_within_half_a_db_of_the_companies_results) {
    const double snr_db = nr_crossing_db(3000, TEST_1_2, 0.7, -2.5);
    print_message("70 %% at %.2f dB\n", snr_db);
    assert_between(snr_db, -2.33 - 0.5, -1.84 + 0.5);
}

TEST(test_1_2_with_perfect_knowledge_follows_the_published_curve) {
    enum { SOURCE = 1, KIND, SNR, SHARE };
    size_t count = 0, checked = 0;
    const reference_row_t *rows =
        read_reference("reference/nr-pdsch-test-1-2-simulated.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        if (strcmp(row->texts[SOURCE], "comnum_perfect") != 0)
            continue;
        const double snr_db = nr_crossing_db(1500, TEST_1_2 " estimator=perfect",
                                             row->numbers[SHARE], row->numbers[SNR]);
        print_message("%.3f at %.2f dB, against %.2f\n", row->numbers[SHARE], snr_db,
                      row->numbers[SNR]);
        assert_near(snr_db, row->numbers[SNR], 0.3);
        checked++;
    }
    assert_int_equal(checked, 10);
}

TEST(without_impairments_both_domains_need_the_same_snr) {
    static const struct {
        const char *settings;
        double guess_db;
    } CASES[] = {{"test=5.2.2.1.1-4/2-1", 15.5},
                 {"test=5.2.2.1.1-3/1-8", 24},
                 {"test=G-FR1-A4-8/2rx doppler_hz=10", 7},
                 {"test=G-FR1-A3-31/2rx doppler_hz=10 estimator=ls", -3},
                 {"tx_antennas=4 layers=2 channel=cdl-c scs_khz=30 prbs=24 estimator=perfect", 10}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "%s domain=time", CASES[i].settings);
        const double frequency_db = nr_crossing_db(40, CASES[i].settings, 0.7, CASES[i].guess_db);
        const double loss_db = nr_crossing_db(40, settings, 0.7, frequency_db) -
                               nr_crossing_db(40, CASES[i].settings, 0.7, frequency_db);
        print_message("%s: %+.3f dB at %.1f dB\n", CASES[i].settings, loss_db, frequency_db);
        assert_near(loss_db, 0, 0.1);
    }
}

// The long-run value comes from blocks that are 20 times as long, so a bias from the start and the
// end of a block would show too.
static void check_coverage(const char *settings, const char *rule) {
    const double truth = run_nr(1000, "%s block_frames=1920", settings).share;
    assert_status(0, "wavesweep run model=nr %s %s seed=101:300 >out 2>&1", settings, rule);
    assert_status(0,
                  "wavesweep export results.db >t.csv && sqlite3 :memory: '.import --csv t.csv t' "
                  "'SELECT avg(throughput_share_low + 0 <= %.9g "
                  "AND %.9g <= throughput_share_high + 0), avg(throughput_share), count(*) FROM t'",
                  truth, truth);
    char *rest = NULL;
    const double covered = strtod(shell_out(), &rest), mean = strtod(rest + 1, &rest);
    print_message("%s %s: %.1f %% cover %.4f; their mean is %.4f\n", settings, rule, 100 * covered,
                  truth, mean);
    assert_string_equal(rest, "|200\n");
    assert_between(covered, 0.92, 0.99);
}

TEST(the_throughputs_interval_covers_the_long_run_value) {
    check_coverage("prbs=2 mcs=4 channel=tdla30 doppler_hz=10 snr_db=-1", "precision=0.05");
    check_coverage("prbs=2 mcs=13 layers=2 channel=tdla30 doppler_hz=10 snr_db=12", "frames=3000");
    check_coverage("prbs=2 mcs=4 channel=tdla30 doppler_hz=10 snr_db=6", "precision=0.02");
    check_coverage("prbs=2 mcs=4 channel=tdlc300 doppler_hz=100 snr_db=-1", "precision=0.02");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_1_2_is_within_half_a_db_of_the_companies_results),
        cmocka_unit_test(test_1_2_with_perfect_knowledge_follows_the_published_curve),
        cmocka_unit_test(without_impairments_both_domains_need_the_same_snr),
        scratch_test(the_throughputs_interval_covers_the_long_run_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
