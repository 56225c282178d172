// tests/fixtures has a file of each format, written by the last program that had that format. Each
// database holds link.ini and a second sweep, and its CSV is what that program exported. Add a pair
// with each new format, and never change the old ones.
#include "coordinator/store/file/database.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "waveform/models/wifi/abstraction/calibration.h"

#define FIXTURES WS_SOURCE_DIR "/tests/fixtures"
#define FIDELITIES WS_SOURCE_DIR "/examples/wifi-fidelities.ini frames=1 block_frames=32"

static void assert_exports_whole(int format) {
    assert_status(0,
                  "{ wavesweep export old.db --sweep 1; wavesweep export old.db --sweep 2;"
                  " for table in %s; do wavesweep export old.db --sweep 2 --table $table; done; } |"
                  " diff - %s/database-%d.csv",
                  format >= WS_FORMAT_WITH_DETAILS ? "histograms series" : "", FIXTURES, format);
}

TEST(a_database_of_each_format_opens_whole_before_and_after_its_migration) {
    for (int format = 1; format <= WS_DATABASE_FORMAT; format++) {
        assert_status(0, "cat %s/database-%d.sqlite >old.db; sqlite3 old.db 'PRAGMA user_version'",
                      FIXTURES, format);
        assert_int_equal(strtol(shell_out(), NULL, 10), format);
        assert_exports_whole(format);
        assert_status(0,
                      "wavesweep sweeps old.db && wavesweep plot old.db --sweep 1 &&"
                      " wavesweep report old.db --sweep all && cmp old.db %s/database-%d.sqlite",
                      FIXTURES, format);
        assert_status(0, "wavesweep run ebn0_db=0 frames=1 --db old.db --workers 1");
        assert_exports_whole(format);
        assert_status(0, "wavesweep verify old.db --all");
    }
}

TEST(the_thresholds_of_a_stored_search_and_of_an_older_grid_are_exported) {
    assert_status(0, "cat %s/database-7.sqlite >new.db; wavesweep export new.db --table thresholds",
                  FIXTURES);
    assert_contains(shell_out(), "\nsearch,fer,0.1,6.7");
    assert_contains(shell_out(), ",ebn0_db,found,");
    assert_status(0,
                  "cat %s/database-5.sqlite >old.db;"
                  " wavesweep export old.db --sweep 1 --table thresholds --target 0.05",
                  FIXTURES);
    assert_contains(shell_out(), "\nK=7,fer,0.05,,2,4,ebn0_db,between,512\n");
}

// The older ones are of revision 1 of `link`.
TEST(stored_blocks_of_the_present_revision_are_not_computed_again) {
    for (int format = 3; format <= WS_DATABASE_FORMAT; format++) {
        assert_status(0, "cat %s/database-%d.sqlite >old.db; wavesweep run %s/link.ini --db old.db",
                      FIXTURES, format, FIXTURES);
        assert_contains(shell_err(), "computed 0 blocks");
    }
}

TEST(a_newer_database_is_refused_by_every_command_and_left_untouched) {
    assert_status(0,
                  "cat %s/database-4.sqlite >new.db; sqlite3 new.db 'PRAGMA user_version = %d';"
                  " cp new.db was",
                  FIXTURES, WS_DATABASE_FORMAT + 1);
    static const char *const COMMANDS[] = {
        "run ebn0_db=1 --db", "export", "sweeps", "plot", "report", "verify --repair", "replay"};
    for (size_t i = 0; i < WS_COUNT_OF(COMMANDS); i++) {
        assert_status(2, "wavesweep %s new.db", COMMANDS[i]);
        assert_contains(shell_err(), "written by a newer wavesweep");
    }
    assert_status(0, "cmp new.db was && test \"$(ls)\" = \"$(printf 'new.db\\nwas')\"");
}

TEST(a_calibration_of_each_format_opens_whole_and_a_newer_one_is_left_untouched) {
    for (int format = 1; format <= WS_CALIBRATION_VERSION; format++) {
        assert_status(
            0, "cp %s/calibration-%d.cal old.cal; wavesweep run " FIDELITIES " calibration=old.cal",
            FIXTURES, format);
        // What the database keeps is what was read, written out again.
        assert_status(0, "sqlite3 results.db 'SELECT text FROM files' | grep '^[a-z]' >kept;"
                         " grep '^[a-z]' old.cal | diff - kept");
    }
    assert_status(0, "sed '1s/[0-9]*$/%d/' old.cal >new.cal; cp new.cal was",
                  WS_CALIBRATION_VERSION + 1);
    assert_status(2, "wavesweep run " FIDELITIES " calibration=new.cal");
    assert_contains(shell_err(), "this wavesweep reads only up to");
    assert_status(2, "wavesweep calibrate model=wifi channel=tgax-d snr_db=10 -o new.cal");
    assert_contains(shell_err(), "is of a newer wavesweep");
    assert_status(0, "cmp new.cal was");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_database_of_each_format_opens_whole_before_and_after_its_migration),
        scratch_test(the_thresholds_of_a_stored_search_and_of_an_older_grid_are_exported),
        scratch_test(stored_blocks_of_the_present_revision_are_not_computed_again),
        scratch_test(a_newer_database_is_refused_by_every_command_and_left_untouched),
        scratch_test(a_calibration_of_each_format_opens_whole_and_a_newer_one_is_left_untouched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
