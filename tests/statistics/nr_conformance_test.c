// Searches for the SNR at which model `nr` meets each conformance test, and prints the margins of
// docs/nr-checks.md. It takes about a quarter of an hour on two cores. With the absolute path of a
// database as its argument, it goes on from what that holds.
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "tests/support/simulate.h"
#include "waveform/models/nr/conformance.h"
#include "waveform/models/nr/keys.h"

static const char *database = "results.db";

// A margin above this would mean that the simulation is kinder than the test.
static const double MOST_MARGIN_DB = 6;

static bool is_met(const ws_point_t *point) {
    const ws_requirement_t requirement = ws_nr_requirement(point->params);
    const bool is_uplink = ws_nr_size(point->params, WS_NR_DIRECTION) == WS_NR_UPLINK;
    // A large allocation takes longer than a command's usual bound, so each run is one of several.
    int status = 130;
    for (int turn = 0; status == 130 && turn < 20; turn++)
        status =
            shell("timeout --preserve-status -s INT 280 wavesweep run model=nr test=%s target=%g "
                  "target_of=throughput_share tolerance_db=%g --db %s",
                  requirement.name, requirement.throughput_share, is_uplink ? 0.4 : 0.3, database);
    assert_int_equal(status, 0);
    assert_status(0,
                  "wavesweep export %s --table thresholds >t.csv && sqlite3 :memory: '.import "
                  "--csv t.csv t' 'SELECT threshold, threshold_high FROM t'",
                  database);
    char *rest = NULL;
    const double margin_db = requirement.axis_value - strtod(shell_out(), &rest);
    const double least_db = requirement.axis_value - strtod(rest + 1, NULL);
    print_message("%-18s %5.1f dB, margin %.2f dB, at least %.2f\n", requirement.name,
                  requirement.axis_value, margin_db, least_db);
    const bool lacks_receiver =
        ws_nr_test_needs_ml(point->params) && ws_nr_size(point->params, WS_NR_LAYERS) > 2;
    return lacks_receiver || (least_db > 0 && margin_db < MOST_MARGIN_DB);
}

TEST(every_test_is_met_with_the_wiener_estimator) {
    size_t missed = 0;
    for (const char *const *name = ws_nr_test_names; *name; name++) {
        ws_point_t *point = point_of("nr", 1, "test=%s", *name);
        missed += !is_met(point);
        ws_point_destroy(point);
    }
    assert_int_equal(missed, 0);
}

int main(int argc, char **argv) {
    if (argc == 2)
        database = argv[1];
    const struct CMUnitTest tests[] = {scratch_test(every_test_is_met_with_the_wiener_estimator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
