// A database beside other programs that read, move or remove it, and after a crash.
#include "coordinator/store/file/database.h"
#include "tests/support/office.h"

#include <linux/magic.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#define RUN "wavesweep run frames=1 --workers 1 --db a.db "

static bool is_on_nfs;

// This replaces the C library's function.
int fstatfs(int fildes, struct statfs *buf) {
    const int status = (int)syscall(SYS_fstatfs, fildes, buf);
    buf->f_type = is_on_nfs ? NFS_SUPER_MAGIC : EXT4_SUPER_MAGIC;
    return status;
}

static ws_error_t error;

// Each file in it stands for a result.
static void add(ws_database_t *database) {
    ws_database_execute(database, "INSERT INTO files VALUES (hex(randomblob(16)), '')");
}

static ws_database_t *open_with_one(const char *path, bool on_nfs) {
    is_on_nfs = on_nfs;
    ws_database_t *database = ws_database_open_writer(path, &error);
    assert_non_null(database);
    add(database);
    assert_true(ws_database_commit(database, &error));
    return database;
}

static void assert_copy_has(const char *path, int count) {
    assert_status(0,
                  "cat %s >copy.db && sqlite3 copy.db 'SELECT count(*) FROM files;"
                  " PRAGMA integrity_check' && rm copy.db",
                  path);
    char *rest = NULL;
    assert_int_equal(strtol(shell_out(), &rest, 10), count);
    assert_string_equal(rest, "\nok\n");
}

// Another process, which runs the statements and then stays.
static pid_t start_reader(const char *sql) {
    assert_status(0, "rm -f read");
    const pid_t pid =
        start("python3 -c 'import signal, sqlite3; signal.pthread_sigmask(signal.SIG_BLOCK, "
              "[signal.SIGUSR1]);"
              " c = sqlite3.connect(\"a.db\"); r = c.execute(\"SELECT * FROM sqlite_master\"); %s;"
              " open(\"read\", \"w\"); signal.pause()'",
              sql);
    assert_true(eventually("test -e read"));
    return pid;
}
#define IDLE "r.fetchall()"
#define HALF_READ "r.fetchone()"

TEST(beside_an_idle_reader_the_main_file_ends_up_whole) {
    ws_database_t *database = open_with_one("a.db", false);
    const pid_t reader = start_reader(IDLE);
    add(database);
    assert_true(ws_database_commit(database, &error));
    ws_database_close(database);
    assert_copy_has("a.db", 2);
    stop(reader, SIGKILL);
}

TEST(a_half_read_cursor_lets_a_run_through_which_says_where_its_results_are) {
    assert_status(0, RUN "ebn0_db=1 && cp a.db before");
    const pid_t reader = start_reader(HALF_READ);
    assert_status(0, RUN "ebn0_db=2");
    assert_contains(shell_err(), "the latest results stay in a.db-wal");
    assert_status(0, RUN "ebn0_db=3 && wavesweep export a.db --sweep all >all && cmp a.db before");
    stop(reader, SIGKILL);
    assert_status(0, RUN "ebn0_db=3 && test $(ls a.db*) = a.db && grep -c link all | grep -x 3 &&"
                         " wavesweep export a.db --sweep all | cmp all && wavesweep verify a.db");
}

TEST(when_that_cursor_ends_the_writer_goes_on_as_usual) {
    ws_database_close(open_with_one("a.db", false));
    const pid_t reader = start_reader(HALF_READ);
    ws_database_t *database = open_with_one("a.db", false);
    stop(reader, SIGKILL);
    assert_true(ws_database_commit(database, &error));
    assert_copy_has("a.db", 2);
    add(database);
    assert_true(ws_database_commit_to_disk(database, &error));
    assert_status(0, "test -s a.db-wal && rm a.db-wal");
    assert_false(ws_database_commit(database, &error));
    ws_database_close(database);
    assert_copy_has("a.db", 3);
}

TEST(a_write_through_that_cursor_s_connection_cannot_tear_the_database) {
    assert_status(0, RUN "ebn0_db=1");
    const pid_t other =
        start_reader(HALF_READ "; open(\"read\", \"w\"); signal.sigwait([signal.SIGUSR1]);"
                               " c.execute(\"INSERT INTO files SELECT name, hex(zeroblob(900)) "
                               "FROM sqlite_master\"); c.commit(); exit()");
    assert_status(0, RUN "ebn0_db=2:9");
    assert_int_equal(stop(other, SIGUSR1), 0);
    assert_status(0, "wavesweep verify a.db");
}

TEST(a_writer_whose_files_are_taken_away_stops_and_saves_its_results) {
    static const char *const CASES[][2] = {{"mv d/a.db b.db", "b.db"},
                                           {"mv d e", "e/a.db"},
                                           {"rm d/a.db", "d/a.db.rescued-1"},
                                           {"rm -r d", "a.db.rescued-1"},
                                           {"touch x && mv x d/a.db", "d/a.db.rescued-1"},
                                           {"rm d/a.db-wal", "d/a.db"},
                                           {"rm d/a.db-shm", "d/a.db"}};
    for (size_t i = 0; i < 2 * WS_COUNT_OF(CASES); i++) {
        const char *const *taking = CASES[i / 2];
        const bool on_nfs = i % 2;
        if (on_nfs && strstr(taking[0], "db-"))
            continue;
        assert_status(0, "rm -rf d e *.db* && mkdir d");
        ws_database_t *database = open_with_one("d/a.db", on_nfs);
        assert_status(0, "%s", taking[0]);
        add(database); // which a rollback journal refuses by now
        assert_false(ws_database_commit(database, &error));
        assert_contains(error.text, "was moved, removed or replaced");
        assert_contains(error.text, taking[1]);
        ws_database_close(database);
        assert_copy_has(taking[1], on_nfs ? 1 : 2);
        assert_status(1, "test -e d/a.db-wal");
    }
}

TEST(what_takes_the_database_s_place_is_left_alone) {
    assert_status(0, RUN "ebn0_db=1 && mv a.db other.db");
    for (int on_nfs = 0; on_nfs < 2; on_nfs++) {
        ws_database_t *database = open_with_one("a.db", on_nfs);
        assert_status(0, "cp other.db a.db");
        assert_false(ws_database_commit(database, &error));
        assert_contains(error.text, "overwrote");
        ws_database_close(database);
        assert_status(0, "cmp a.db other.db && rm a.db && ! ls a.db*");
    }
    ws_database_t *database = open_with_one("a.db", false);
    assert_status(0, "rm a.db && " RUN "ebn0_db=2 && cp a.db new.db");
    assert_false(ws_database_commit(database, &error));
    ws_database_close(database);
    assert_status(0, "cmp a.db new.db && wavesweep verify a.db");
}

TEST(an_earlier_copy_from_the_same_run_counts_as_an_overwrite) {
    ws_database_t *database = open_with_one("a.db", false);
    for (int is_copied = 0; is_copied < 2; is_copied++) {
        ws_database_execute(database, "INSERT INTO files VALUES (%d, zeroblob(5e6))", is_copied);
        assert_true(ws_database_commit(database, &error)); // enough for a checkpoint
        assert_status(0, is_copied ? "cp copy.db a.db" : "cp a.db copy.db");
    }
    assert_false(ws_database_commit(database, &error));
    assert_contains(error.text, "overwrote");
    ws_database_close(database);
    assert_status(0, "cmp a.db copy.db");
}

TEST(a_copy_that_is_put_back_after_a_crash_is_not_mixed_with_the_wal) {
    assert_status(0, RUN "ebn0_db=1 && cp a.db copy.db");
    const pid_t run = start("wavesweep run ebn0_db=20:40 max_frames=1e12 --workers 1 --db a.db");
    assert_true(eventually("wavesweep export a.db | grep incomplete"));
    stop(run, SIGKILL);
    assert_status(0, "cp copy.db a.db");
    static const char *const COMMANDS[] = {"wavesweep export a.db", RUN "ebn0_db=2"};
    for (size_t i = 0; i < WS_COUNT_OF(COMMANDS); i++) {
        assert_status(1, "%s", COMMANDS[i]);
        assert_contains(shell_err(), "a.db-wal belongs to a database that was here before");
    }
    assert_status(0, "cmp a.db copy.db && rm a.db-wal a.db-shm && wavesweep verify a.db");
}

TEST(run_and_serve_fail_when_their_database_is_moved) {
    const pid_t run = start("wavesweep run ebn0_db=20 max_frames=1e12 --workers 1 --db a.db 2>err");
    wait_for_progress("a.db");
    assert_status(0, "mv a.db b.db");
    assert_int_equal(finish(run), 1);
    assert_status(0, "grep 'was moved.*/b.db' err && wavesweep export b.db | grep incomplete");
    const pid_t server = start("wavesweep serve" LISTEN " --db c.db 2>log");
    assert_logged("log", "listening on");
    assert_status(0, "rm c.db");
    assert_int_equal(finish(server), 1);
    assert_logged("log", "c.db.rescued-1");
}

TEST(on_a_network_a_commit_that_meets_a_reader_is_put_off) {
    ws_database_close(open_with_one("a.db", true));
    pid_t reader = start_reader(HALF_READ);
    ws_database_t *database = open_with_one("a.db", true);
    assert_true(ws_database_is_put_off(database));
    assert_status(5, "sqlite3 -readonly a.db 'SELECT 1 FROM files'"); // so it cannot starve
    add(database);
    stop(reader, SIGKILL);
    assert_true(ws_database_commit(database, &error));
    assert_false(ws_database_is_put_off(database));
    assert_copy_has("a.db", 3);

    reader = start_reader(HALF_READ);
    assert_true(ws_database_commit(database, &error)); // of nothing, which keeps no reader out
    assert_status(0, "sqlite3 -readonly a.db 'SELECT 1 FROM files'");
    add(database);
    assert_false(ws_database_commit_last(database, 0, &error));
    assert_contains(error.text, "a.db.rescued-1");
    ws_database_close(database);
    stop(reader, SIGKILL);
    assert_copy_has("a.db", 3);
    assert_copy_has("a.db.rescued-1", 4);
}

// Root may write anywhere, unless it gives up that capability.
#define WITHOUT_RIGHTS                                                                             \
    "chmod -R a-w d; $(test $(id -u) != 0 || echo setpriv --bounding-set=-dac_override) "

TEST(a_reader_undoes_the_commit_of_a_crash_or_says_how) {
    assert_status(0, RUN "ebn0_db=1,2 && wavesweep export a.db >before && mkdir d");
    assert_status(0, "sqlite3 a.db 'PRAGMA cache_size = 1; BEGIN; DELETE FROM outcomes; INSERT INTO"
                     " files VALUES (1, zeroblob(99999))' '.system cp a.db a.db-journal d'");
    assert_status(1, WITHOUT_RIGHTS "wavesweep export d/a.db");
    assert_contains(shell_err(), "copy it together with d/a.db-journal");
    assert_status(0, "chmod -R u+w d && wavesweep export d/a.db | cmp before && ls d");
    assert_string_equal(shell_out(), "a.db\n");
}

TEST(a_finished_database_can_be_read_in_a_read_only_folder) {
    assert_status(0, RUN "ebn0_db=1,2 && wavesweep export a.db >before && mkdir d && cp a.db d &&"
                         " sqlite3 a.db 'PRAGMA journal_mode = WAL' && cp a.db 'd/b?%%41.db'");
    assert_status(0, WITHOUT_RIGHTS "sqlite3 d/a.db 'SELECT fer FROM results'");
    assert_status(0, WITHOUT_RIGHTS "wavesweep export 'd/b?%%41.db' | cmp before && chmod u+w d");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(beside_an_idle_reader_the_main_file_ends_up_whole),
        scratch_test(a_half_read_cursor_lets_a_run_through_which_says_where_its_results_are),
        scratch_test(when_that_cursor_ends_the_writer_goes_on_as_usual),
        scratch_test(a_write_through_that_cursor_s_connection_cannot_tear_the_database),
        scratch_test(a_writer_whose_files_are_taken_away_stops_and_saves_its_results),
        scratch_test(what_takes_the_database_s_place_is_left_alone),
        scratch_test(an_earlier_copy_from_the_same_run_counts_as_an_overwrite),
        office_test(a_copy_that_is_put_back_after_a_crash_is_not_mixed_with_the_wal),
        office_test(run_and_serve_fail_when_their_database_is_moved),
        scratch_test(on_a_network_a_commit_that_meets_a_reader_is_put_off),
        scratch_test(a_reader_undoes_the_commit_of_a_crash_or_says_how),
        scratch_test(a_finished_database_can_be_read_in_a_read_only_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
