// Model `nr` as a user runs it.
#include "tests/support/check.h"
#include "tests/support/shell.h"

static double exported(const char *sql) {
    assert_status(
        0, "wavesweep export results.db >t.csv && sqlite3 :memory: '.import --csv t.csv t' \"%s\"",
        sql);
    return strtod(shell_out(), NULL);
}

TEST(a_test_alone_runs_at_its_requirement_until_the_throughput_is_precise) {
    assert_status(0, "wavesweep run model=nr test=5.2.2.1.1-3/1-2");
    assert_contains(shell_out(), "required_share");
    assert_null(strstr(shell_err(), "frames wrong"));
    assert_near(exported("SELECT snr_db FROM t"), 0.2, 0);
    assert_between(exported("SELECT throughput_share_low FROM t"), 0.85, 0.95);
    assert_between(
        exported(
            "SELECT (throughput_mbps_high - throughput_mbps_low) / 2 / throughput_mbps FROM t"),
        0.005, 0.01);
}

TEST(the_tests_names_are_listed_in_full_and_an_error_points_there) {
    assert_status(0, "wavesweep models nr | grep -oE '(/[0-9]-[0-9]|/[248]rx)[, ;]' | wc -l");
    assert_int_equal(strtol(shell_out(), NULL, 10), 127);
    assert_status(2, "wavesweep run model=nr test=1-2");
    assert_contains(shell_err(), "one of the 127 names");
}

TEST(a_target_that_may_be_misread_gets_a_warning_or_is_refused) {
    const char *run = "wavesweep run model=nr prbs=1 snr_db=0,9 frames=10";
    assert_status(0, "%s target=0.1", run);
    assert_contains(shell_err(), "set target_of = first_fer");
    assert_status(0, "%s target=0.1 transmissions=1", run);
    assert_null(strstr(shell_err(), "first_fer"));
    assert_status(2, "%s target=70 target_of=throughput_share", run);
    assert_contains(shell_err(), "write 70 % as 0.7");
}

TEST(at_the_peak_the_table_shows_the_whole_interval) {
    assert_status(0, "wavesweep run model=nr prbs=1 channel=awgn snr_db=30 frames=1536 >table");
    assert_status(0, "grep -F '1.000 +/- %.3f' table",
                  1 - exported("SELECT throughput_share_low FROM t"));
}

TEST(the_plot_shows_the_throughput_and_marks_the_requirement) {
    assert_status(0, "wavesweep run %s/examples/nr-conformance.ini snr_db=-4,-2 frames=1500",
                  WS_SOURCE_DIR);
    assert_status(0, "wavesweep plot results.db -o p.svg && grep -q '5.2.2.1.1-3/1-2' p.svg && "
                     "grep -q 'Mb/s' p.svg");
}

TEST(a_users_profile_travels_to_the_workers_and_a_late_path_chooses_the_time_domain) {
    write_file("near.csv", "delay_ns,power_db\n0,0\n900,-3\n");
    write_file("far.csv", "delay_us,power_db\n0,0\n9,-3\n");
    assert_status(
        0,
        "wavesweep run model=nr profile=near.csv,far.csv prbs=4 snr_db=20 frames=100 --workers 2");
    assert_near(exported("SELECT count(*) FROM t WHERE (domain = 'time') = (distortion_db != '')"),
                2, 0);
    assert_between(exported("SELECT distortion_db FROM t WHERE domain = 'time'"), -20, -10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_test_alone_runs_at_its_requirement_until_the_throughput_is_precise),
        scratch_test(the_tests_names_are_listed_in_full_and_an_error_points_there),
        scratch_test(a_target_that_may_be_misread_gets_a_warning_or_is_refused),
        scratch_test(at_the_peak_the_table_shows_the_whole_interval),
        scratch_test(the_plot_shows_the_throughput_and_marks_the_requirement),
        scratch_test(
            a_users_profile_travels_to_the_workers_and_a_late_path_chooses_the_time_domain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
