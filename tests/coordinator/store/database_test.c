#include "coordinator/store/record.h"
#include "coordinator/store/results.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "tests/support/toy_model.h"

#include <errno.h>
#include <linux/magic.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

static int writes_left = -1; // before the disk is full; negative for never

static ssize_t counted_write(int fd, const void *bytes, size_t count, off_t offset) {
    if (writes_left == 0) {
        errno = ENOSPC;
        return -1;
    }
    writes_left -= writes_left > 0;
    return pwrite(fd, bytes, count, offset);
}

static bool is_on_nfs;

// This replaces the C library's function.
int fstatfs(int fildes, struct statfs *buf) {
    const int status = (int)syscall(SYS_fstatfs, fildes, buf);
    buf->f_type = is_on_nfs ? NFS_SUPER_MAGIC : EXT4_SUPER_MAGIC;
    return status;
}

// Runs a toy sweep as `run` does, and gives the blocks at the start and at the last commit.
static bool run(uint64_t frames, uint64_t *found, uint64_t *committed, ws_error_t *error) {
    *found = *committed = 0;
    ws_database_t *database = ws_database_open_writer("test.db", error);
    if (!database)
        return false;
    ws_sweep_t *sweep = toy_sweep((const double[]){0.5, 1}, 2,
                                  (ws_stop_rule_t){.frames = frames, .max_frames = frames});
    ws_record_t *record = ws_record_new(database, sweep);
    ws_job_t *job = ws_job_new(sweep, ws_record_storage(record));
    for (size_t i = 0; i < 2; i++)
        *found += ws_fold_prefix(ws_job_fold(job, i))->blocks;
    bool ok = ws_database_commit(database, error);
    for (*committed = *found; ok && ws_job_open_count(job) > 0;) {
        const uint64_t computed = toy_advance(job, 40);
        ws_job_save_progress(job, false);
        ok = ws_database_commit(database, error);
        *committed += ok ? computed : 0;
    }
    assert_true(!ok || toy_job_is_right(job));
    ws_job_destroy(job);
    ws_record_destroy(record);
    ws_sweep_destroy(sweep);
    ws_database_close(database);
    return ok;
}

static sqlite3_int64 query(const char *sql) {
    sqlite3 *sqlite = NULL;
    sqlite3_stmt *statement = NULL;
    assert_int_equal(sqlite3_open("test.db", &sqlite), SQLITE_OK);
    assert_int_equal(sqlite3_prepare_v2(sqlite, sql, -1, &statement, NULL), SQLITE_OK);
    const sqlite3_int64 value =
        sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : -1;
    assert_int_equal(sqlite3_finalize(statement), SQLITE_OK);
    sqlite3_close(sqlite);
    return value;
}

static void fail_each_write(void) {
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)counted_write);
    int allowed = 0;
    for (bool has_filled = true; has_filled; allowed++) {
        assert_status(0, "rm -f test.db*");
        uint64_t found = 0, committed = 0, ignored = 0;
        ws_error_t error;
        writes_left = allowed;
        if (!run(70, &found, &committed, &error))
            assert_contains(error.text, "disk");
        has_filled = writes_left == 0;
        writes_left = -1;
        assert_true(run(70, &found, &ignored, &error));
        assert_int_equal(found, committed);
        assert_int_equal(query("SELECT integrity_check = 'ok' FROM pragma_integrity_check"), 1);
        assert_int_equal(query("SELECT sum(frames) FROM results"), 140);
    }
    assert_between(allowed, 50, 1000);
    vfs->xSetSystemCall(vfs, NULL, NULL);
}

TEST(whichever_write_fails_what_was_committed_stays) {
    fail_each_write();
}

TEST(on_a_network_file_system_there_is_no_wal_and_commits_are_as_safe) {
    ws_error_t error;
    for (int trial = 0; trial < 2; trial++) {
        is_on_nfs = trial == 1;
        ws_database_t *database = ws_database_open_writer("test.db", &error);
        assert_status(is_on_nfs, "test -e test.db-wal");
        ws_database_close(database);
    }
    fail_each_write();
    is_on_nfs = false;
}

static void run_to_the_end(uint64_t frames) {
    uint64_t found = 0, committed = 0;
    ws_error_t error;
    assert_true(run(frames, &found, &committed, &error));
}

static void check_refusal(const char *why) {
    ws_error_t error;
    assert_status(0, "cp test.db before");
    assert_null(ws_database_open_writer("test.db", &error));
    assert_contains(error.text, why);
    assert_true(error.is_bad_input);
    assert_null(ws_database_open_reader("test.db", &error));
    assert_contains(error.text, why);
    assert_status(0, "cmp test.db before && rm test.db && ! ls test.db*");
}

TEST(files_that_are_not_ours_are_refused_and_left_alone) {
    write_file("test.db", "ebn0_db = 0:1:8 ; a sweep file, given as the database by mistake\n");
    check_refusal("not a wavesweep database");
    query("CREATE TABLE theirs (x)");
    check_refusal("not a wavesweep database");
    run_to_the_end(5);
    query("PRAGMA user_version = 9999");
    check_refusal("newer wavesweep");
}

TEST(there_is_one_writer_and_any_number_of_readers) {
    run_to_the_end(5);
    ws_error_t error;
    ws_database_t *writer = ws_database_open_writer("test.db", &error);
    assert_null(ws_database_open_writer("test.db", &error));
    assert_contains(error.text, "another wavesweep is running");
    assert_status(0, "wavesweep export test.db | grep -c frames");
    assert_string_equal(shell_out(), "3\n");
    ws_database_close(writer);
}

TEST(a_lock_of_another_program_gets_a_clear_error) {
    run_to_the_end(5);
    sqlite3 *other = NULL;
    sqlite3_open("test.db", &other);
    assert_int_equal(sqlite3_exec(other, "BEGIN EXCLUSIVE", NULL, NULL, NULL), SQLITE_OK);
    assert_status(1, "wavesweep run ebn0_db=1 --db test.db");
    assert_contains(shell_err(), "test.db: another program has the database locked");
    sqlite3_close(other);
    assert_int_equal(query("SELECT sum(frames) FROM results"), 10);
}

#define DROP_FORMAT_4                                                                              \
    "DROP TABLE checkpoints; DROP TABLE histograms; DROP TABLE time_series;"                       \
    "DROP TABLE time_series_columns; DROP TABLE work; ALTER TABLE sweeps DROP COLUMN version;"     \
    "DROP TABLE unchecked_points; DROP TABLE probes; DROP TABLE progress;"                         \
    "ALTER TABLE blocks DROP COLUMN checksum; ALTER TABLE outcomes DROP COLUMN _checksum;"         \
    "ALTER TABLE outcomes DROP COLUMN _axis; ALTER TABLE outcomes DROP COLUMN _figure;"            \
    "ALTER TABLE outcomes DROP COLUMN _targets; ALTER TABLE outcomes DROP COLUMN _tolerance;"      \
    "ALTER TABLE outcomes DROP COLUMN _axis_scale;"                                                \
    "ALTER TABLE outcomes DROP COLUMN _details_checksum;"                                          \
    "ALTER TABLE sweeps DROP COLUMN checksum; ALTER TABLE sweeps DROP COLUMN point_count;"

TEST(a_database_of_format_3_gains_checkpoints_and_histograms) {
    run_to_the_end(50);
    assert_status(0, "wavesweep export test.db --table histograms >before");
    assert_status(0, "sqlite3 test.db '" DROP_FORMAT_4 "PRAGMA user_version = 3'");
    assert_status(2, "wavesweep export test.db --table histograms");
    assert_contains(shell_err(), "kept no histograms");
    run_to_the_end(50);
    assert_int_equal(query("PRAGMA user_version"), WS_DATABASE_FORMAT);
    assert_int_equal(query("SELECT count(*) FROM checkpoints"), 0);
    assert_int_equal(query("SELECT sum(count) FROM histograms"), 100);
    assert_status(0, "wavesweep export test.db --table histograms | cmp before");
}

TEST(a_database_of_format_1_is_read_as_it_is_and_migrated_for_writing) {
    assert_status(0, "wavesweep run ebn0_db=1,2 --db test.db && wavesweep export test.db >before");
    assert_status(0, "sqlite3 test.db 'DROP TABLE contributions; DROP TABLE submissions;"
                     "DROP TABLE files;" DROP_FORMAT_4 "PRAGMA user_version = 1'");
    assert_status(0, "wavesweep export test.db | cmp before && wavesweep verify test.db");
    assert_int_equal(query("PRAGMA user_version"), 1);
    assert_status(0, "wavesweep run ebn0_db=1,2 --db test.db");
    assert_contains(shell_err(), "computed 0 blocks");
    assert_status(0, "wavesweep export test.db | cmp before");
    assert_int_equal(query("PRAGMA user_version"), WS_DATABASE_FORMAT);
    assert_int_equal(query("SELECT count(*) FROM contributions, submissions"), 0);
}

TEST(a_damaged_prefix_is_computed_again) {
    run_to_the_end(5);
    query("UPDATE blocks SET tally = zeroblob(length(tally)) WHERE blocks = 5");
    uint64_t found = 0, committed = 0;
    ws_error_t error;
    assert_true(run(9, &found, &committed, &error));
    assert_int_equal(found, 2 * 4);
}

TEST(results_are_the_latest_sweeps_with_histogram_columns) {
    run_to_the_end(2000);
    run_to_the_end(1000);
    assert_int_equal(query("SELECT count(*) FROM results"), 2);
    assert_int_equal(query("SELECT min(frames) FROM results"), 2000); // the view has the longest
    ws_error_t error;
    ws_database_t *database = ws_database_open_reader("test.db", &error);
    ws_results_t *results =
        ws_results_new(database, &(ws_selection_t){0}, WS_TABLE_RESULTS, &error);
    assert_true(ws_results_next(results));
    assert_string_equal(ws_results_named(results, "snr").text, "0.5");
    assert_string_equal(ws_results_named(results, "frames").text, "1000");
    assert_near(ws_results_named(results, "draw_mean").number, 0.5, 0.04);
    assert_near(ws_results_named(results, "draw_p5").number, 0.05, 0.01);
    assert_near(ws_results_named(results, "draw_p95").number, 0.95, 0.01);
    ws_results_destroy(results);
    ws_database_close(database);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(whichever_write_fails_what_was_committed_stays),
        scratch_test(files_that_are_not_ours_are_refused_and_left_alone),
        scratch_test(there_is_one_writer_and_any_number_of_readers),
        scratch_test(on_a_network_file_system_there_is_no_wal_and_commits_are_as_safe),
        scratch_test(a_lock_of_another_program_gets_a_clear_error),
        scratch_test(a_database_of_format_1_is_read_as_it_is_and_migrated_for_writing),
        scratch_test(a_database_of_format_3_gains_checkpoints_and_histograms),
        scratch_test(a_damaged_prefix_is_computed_again),
        scratch_test(results_are_the_latest_sweeps_with_histogram_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
