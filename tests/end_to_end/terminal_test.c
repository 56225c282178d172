// What `run`, `submit --wait` and `status` show on a terminal, and what they keep for a pipe.
#include "tests/support/office.h"

// The point at 5 dB has a single error, and ends the curve.
#define SWEEP "code=conv ebn0_db=3,4,5,6,7,8 frames=1000 stop_below_fer=1e-3"
#define ENDLESS "code=conv ebn0_db=3,4 frames=1e12"

// Runs a command in a pseudo-terminal of so many columns.
#define ON_TERMINAL(command)                                                                       \
    "env TERM=xterm script -qefc 'stty cols %d; exec " command "' /dev/null"

static void assert_fitted(int columns) {
    assert_status(0,
                  "tr -d '\\r' <screen >lines && awk 'length > %d { exit 1 }' lines && cat lines",
                  columns);
    assert_contains(shell_out(), "  skipped 3 points, ebn0_db=6 to 8: ");
    assert_contains(shell_out(), " 4.88e-04 <2.76e-03 ");
    assert_null(strstr(shell_out(), "999%"));
    assert_int_equal(strstr(shell_out(), "no room for ") != NULL, columns < 100);
}

TEST(a_run_fits_its_table_to_a_terminal_but_not_to_a_pipe) {
    static const int WIDTHS[] = {60, 80, 160};
    for (size_t i = 0; i < WS_COUNT_OF(WIDTHS); i++) {
        assert_status(0, ON_TERMINAL("wavesweep run " SWEEP " 2>log") " >screen", WIDTHS[i]);
        assert_fitted(WIDTHS[i]);
    }
    assert_status(0, ON_TERMINAL("wavesweep run " SWEEP " 2>log >table"), 60);
    assert_status(0, "grep -c ' skipped$' table && grep bit_errors table && grep '>999%%' table");
    assert_memory_equal(shell_out(), "3\n", 2);
}

TEST(the_progress_lists_skipped_points_only_in_a_log) {
    assert_status(0, ON_TERMINAL("wavesweep run " SWEEP " >table"), 80);
    assert_contains(shell_out(), " frames wrong");
    assert_null(strstr(shell_out(), "skipped"));
    assert_status(0, "wavesweep run " SWEEP " --db other.db");
    assert_contains(shell_err(), "ebn0_db=8: skipped");
}

TEST(a_narrow_table_keeps_the_first_fer_of_harq) {
    assert_status(0,
                  ON_TERMINAL("wavesweep run code=conv modulation=qpsk transmissions=4 esn0_db=-2,2"
                              " frames=1 2>log"),
                  80);
    assert_contains(shell_out(), "  goodput  first_fer ");
    assert_contains(shell_out(), "no room for ");
}

TEST(a_network_without_losses_shows_their_upper_bound) {
    assert_status(0,
                  ON_TERMINAL("wavesweep run model=cell rus=3 slots=200 traffic=v2x ues_per_ru=1"
                              " isd_m=100 replicas=2 2>log") " >screen",
                  80);
    assert_status(0, "wavesweep export results.db --format json | grep -o '\"fer_high\": *[^,]*' |"
                     " awk -F: '{ printf \"<%%.2e\", $2 }' >bound && test -s bound &&"
                     " grep -Ff bound screen && grep '< marks an upper bound' screen");
}

TEST(an_interrupted_run_folds_the_points_that_have_not_begun) {
    const pid_t terminal =
        start(ON_TERMINAL("wavesweep run " SWEEP LISTEN) " >screen </dev/null", 80);
    assert_true(
        eventually("sqlite3 -readonly results.db 'SELECT point_count FROM sweeps' | grep 6"));
    pid_t run;
    assert_int_equal(children_of(terminal, &run, 1), 1);
    kill(run, SIGINT);
    assert_int_equal(finish(terminal), 130);
    assert_status(0, "grep 'no results yet for 6 points, ebn0_db=3 to 8' screen");
}

TEST(the_farm_figures_of_a_local_run_come_only_on_request) {
    assert_status(0, "wavesweep run " SWEEP " --workers 2");
    assert_null(strstr(shell_err(), "workers' time"));
    assert_null(strstr(shell_err(), "share"));
    assert_status(0, "wavesweep run " SWEEP " --workers 2 --verbose --db other.db");
    assert_contains(shell_err(), "% of the workers' time went into the results");
    assert_contains(shell_err(), "\nlocal/");
}

TEST(a_run_tells_the_time_left_for_the_whole_sweep) {
    start(ON_TERMINAL("wavesweep run " ENDLESS " --workers 1") " >screen </dev/null", 80);
    assert_true(eventually("grep -E 'whole sweep: about [0-9]+ days left' screen"));
}

TEST(a_client_gets_the_same_on_a_terminal) {
    start_server();
    start("wavesweep worker" AS_WORKER " 2>worker");
    assert_status(0, ON_TERMINAL("wavesweep submit " SWEEP AS_CLIENT " --wait 2>waiter") " >screen",
                  60);
    assert_fitted(60);
    start(ON_TERMINAL("wavesweep submit " ENDLESS AS_CLIENT " --wait") " >live </dev/null", 80);
    assert_true(eventually("grep -E 'about [0-9]+ days left' live"));
    assert_status(0, ON_TERMINAL("wavesweep status" AS_CLIENT), 80);
    assert_contains(shell_out(), " days left");
    assert_status(1,
                  "(wavesweep status" AS_CLIENT "; wavesweep status 2" AS_CLIENT ") | grep left");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_run_fits_its_table_to_a_terminal_but_not_to_a_pipe),
        scratch_test(the_progress_lists_skipped_points_only_in_a_log),
        scratch_test(a_narrow_table_keeps_the_first_fer_of_harq),
        scratch_test(a_network_without_losses_shows_their_upper_bound),
        office_test(an_interrupted_run_folds_the_points_that_have_not_begun),
        scratch_test(the_farm_figures_of_a_local_run_come_only_on_request),
        office_test(a_run_tells_the_time_left_for_the_whole_sweep),
        office_test(a_client_gets_the_same_on_a_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
