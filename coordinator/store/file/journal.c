// How a database commits, and how it gets along with readers meanwhile.
//
// A finished database has a rollback journal's header, since only then is it one file that any
// program can read in a read-only folder. A writer switches to WAL, with which no reader holds it
// up, and back when it closes.
//
// A reader that is amid a query prevents that switch. The writer then makes the WAL file itself,
// and leaves the main file untouched (WS_JOURNAL_WAL_ONLY) until that reader has gone.
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/open_file.h"
#include "coordinator/store/file/database_parts.h"

#include <stdio.h>
#include <string.h>

enum { BRIEF_WAIT_MS = 1000, RETRY_MS = 20, CHECKPOINT_PAGES = 1000 };
enum { WAL_HEADER_BYTES = 32, FRAME_HEADER_BYTES = 24 }; // of SQLite's file format

static int run(ws_database_t *database, const char *sql, int wait_ms) {
    sqlite3_busy_timeout(database->sqlite, wait_ms);
    const int status = sqlite3_exec(database->sqlite, sql, NULL, NULL, NULL);
    // A rollback journal's cache would wait for readers each time that it is full.
    sqlite3_busy_timeout(database->sqlite,
                         database->journal == WS_JOURNAL_ROLLBACK ? 0 : WS_BUSY_WAIT_MS);
    return status;
}

static void must_run(ws_database_t *database, const char *sql) {
    if (!database->has_failed)
        ws_database_check(database, run(database, sql, WS_BUSY_WAIT_MS));
}

static const char *usual_synchronous(const ws_database_t *database) {
    return database->journal == WS_JOURNAL_ROLLBACK ? "PRAGMA synchronous = FULL"
                                                    : "PRAGMA synchronous = NORMAL";
}

// The writer of the removed database may still be running, and must not share these files with us.
void ws_journal_remove_orphans(const ws_database_t *database) {
    const ws_file_info_t info = ws_file_info_of_descriptor(database->fd);
    if (database->has_failed || info.kind == WS_NO_FILE || info.bytes > 0)
        return;
    static const char *const SUFFIXES[] = {"-wal", "-shm"};
    for (size_t i = 0; i < WS_SIDE_FILES; i++) {
        char *path = ws_placement_side_path(database, SUFFIXES[i]);
        ws_file_remove(path);
        sqlite3_free(path);
    }
}

static uint32_t big_endian(const uint8_t bytes[4]) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

// Returns whether the WAL holds pages and was made by SQLite. One that lay_wal_beside_reader made
// is known by its first copy of page 1, which has a rollback journal's header.
static bool has_usual_wal(const ws_database_t *database) {
    const ws_header_t header = ws_database_header(database);
    const uint64_t page_bytes = (uint64_t)(header.page_bytes[0] << 8 | header.page_bytes[1] << 16);
    char *path = ws_placement_side_path(database, "-wal");
    int fd = ws_file_open_to_read(path);
    sqlite3_free(path);
    if (fd < 0)
        return false;
    struct {
        uint8_t page_number[4], rest[FRAME_HEADER_BYTES - 4];
        ws_header_t page_start;
    } frame;
    bool is_usual = false, is_header = false;
    for (uint64_t at = WAL_HEADER_BYTES;
         !is_header && ws_file_read_at(fd, at, &frame, sizeof frame) == sizeof frame &&
         big_endian(frame.page_number) != 0;
         at += FRAME_HEADER_BYTES + page_bytes) {
        is_header = big_endian(frame.page_number) == 1;
        is_usual = !is_header || frame.page_start.write_version == WS_WRITE_VERSION_OF_WAL;
    }
    ws_descriptor_close(&fd);
    return is_usual;
}

static bool has_rollback_header(const ws_database_t *database) {
    return !database->has_failed &&
           ws_database_header(database).write_version == WS_WRITE_VERSION_OF_ROLLBACK;
}

// If a crash leaves a WAL, and a user then replaces the database with a finished copy, SQLite would
// apply the old WAL to the copy.
void ws_journal_refuse_stale_wal(ws_database_t *database) {
    // A writer may switch the header at any time, so it is looked at twice.
    if (!has_rollback_header(database) || !has_usual_wal(database) ||
        !has_rollback_header(database))
        return;
    ws_error_t why;
    ws_error_set(&why, NULL,
                 "%.300s-wal belongs to a database that was here before, and would damage this "
                 "one; remove it and the -shm file, or move them to where that database is",
                 database->path);
    ws_database_fail(database, why.text);
}

// Switching the header to WAL needs exclusive access, which a reader prevents. But SQLite also uses
// any WAL file that it finds, so this creates one. The write lock makes sure that no other program
// is amid a transaction that does not know of it.
static void lay_wal_beside_reader(ws_database_t *database) {
    must_run(database, "BEGIN IMMEDIATE");
    if (database->has_failed)
        return;
    char *path = ws_placement_side_path(database, "-wal");
    // SQLite takes an empty WAL file for none.
    if (!ws_file_create_like(path, database->fd, WAL_HEADER_BYTES))
        ws_database_fail(database, "another program reads the database, and there can be no -wal "
                                   "file beside it; close that program");
    sqlite3_free(path);
    must_run(database, "ROLLBACK");
    // This puts the header in the WAL, which tells it from one that a crash has left.
    ws_database_execute(database, "PRAGMA user_version = %d", ws_database_format(database));
    database->needs_shield = true;
}

static void note_wal(ws_database_t *database) {
    const bool is_switched = ws_database_header(database).write_version == WS_WRITE_VERSION_OF_WAL;
    database->journal = is_switched ? WS_JOURNAL_WAL : WS_JOURNAL_WAL_ONLY;
    sqlite3_wal_autocheckpoint(database->sqlite, is_switched ? CHECKPOINT_PAGES : 0);
}

static void switch_to_wal(ws_database_t *database) {
    const int status = run(database, "PRAGMA journal_mode = WAL", BRIEF_WAIT_MS);
    if (status == SQLITE_BUSY)
        lay_wal_beside_reader(database);
    else
        ws_database_check(database, status);
    note_wal(database);
}

static void begin(ws_database_t *database) {
    must_run(database, "BEGIN IMMEDIATE");
    database->header = ws_database_header(database);
}

void ws_journal_open(ws_database_t *database) {
    if (database->has_failed)
        return;
    // WAL needs memory that all users of the file share.
    if (ws_file_is_on_network(database->fd)) {
        database->journal = WS_JOURNAL_ROLLBACK;
        // Readers are locked out from the first spill until the commit.
        must_run(database, "PRAGMA journal_mode = DELETE; PRAGMA cache_spill = -16384");
    } else {
        switch_to_wal(database);
    }
    must_run(database, usual_synchronous(database));
    // The small cache keeps a long run's memory flat.
    must_run(database, "PRAGMA cache_size = -256; PRAGMA temp_store = MEMORY");
    begin(database);
    ws_placement_note(database);
}

// The earlier reader knows of no WAL until its cursor ends, and could write to the main file once
// we are gone. With every page in the WAL, that cannot mix two states.
void ws_journal_shield(ws_database_t *database) {
    if (!database->needs_shield)
        return;
    must_run(database, "COMMIT; PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY");
    begin(database);
}

static bool is_open_elsewhere(const ws_database_t *database) {
    return ws_file_may_be_locked_by_others(database->fd, WS_SHARED_LOCK_BYTE, WS_SHARED_LOCK_BYTES);
}

// Leaving WAL needs exclusive access, so its success proves that the earlier reader has gone.
static void leave_wal_only(ws_database_t *database) {
    if (database->journal != WS_JOURNAL_WAL_ONLY || database->has_failed ||
        is_open_elsewhere(database) ||
        run(database, "PRAGMA journal_mode = DELETE", 0) != SQLITE_OK)
        return;
    switch_to_wal(database);
    must_run(database, "SELECT 1 FROM sqlite_master LIMIT 1"); // opens the WAL
    ws_placement_note(database);
}

static bool has_rollback_journal(const ws_database_t *database) {
    sqlite3_file *journal = NULL;
    sqlite3_file_control(database->sqlite, NULL, SQLITE_FCNTL_JOURNAL_POINTER, &journal);
    return journal && journal->pMethods;
}

// A commit that meets a reader keeps its claim to the lock. New readers wait behind it, so it
// cannot starve.
static void commit(ws_database_t *database, bool to_disk) {
    ws_placement_check(database);
    const bool has_wal = database->journal != WS_JOURNAL_ROLLBACK;
    if (database->has_failed || (!has_wal && !has_rollback_journal(database)))
        return;
    const int status = run(database, "COMMIT", 0);
    database->is_put_off = status == SQLITE_BUSY;
    if (database->is_put_off)
        return;
    ws_database_check(database, status);
    leave_wal_only(database);
    // The level cannot change within a transaction, and only a commit that writes is synced.
    if (to_disk && has_wal)
        ws_database_execute(database, "PRAGMA synchronous = FULL; PRAGMA user_version = %d; %s",
                            WS_DATABASE_FORMAT, usual_synchronous(database));
    begin(database);
}

bool ws_database_commit(ws_database_t *database, ws_error_t *error) {
    commit(database, false);
    return ws_database_is_ok(database, error);
}

bool ws_database_commit_to_disk(ws_database_t *database, ws_error_t *error) {
    commit(database, true);
    return ws_database_is_ok(database, error);
}

bool ws_database_is_put_off(const ws_database_t *database) {
    return database->is_put_off;
}

bool ws_database_commit_last(ws_database_t *database, int64_t wait_ms, ws_error_t *error) {
    const int64_t start_ms = ws_clock_ms();
    bool has_told = false;
    while (ws_database_commit(database, error) && database->is_put_off) {
        const int64_t waited_ms = ws_clock_ms() - start_ms;
        if (waited_ms >= BRIEF_WAIT_MS && !has_told) {
            ws_database_warn(database, "waiting for another program to finish reading it");
            has_told = true;
        }
        if (waited_ms < wait_ms && ws_clock_sleep_ms(RETRY_MS))
            continue;
        ws_error_t why;
        ws_placement_rescue(database, &why);
        ws_error_prefix(&why, "another program keeps reading the database, so it lacks the latest "
                              "results");
        ws_database_fail(database, why.text);
    }
    return ws_database_is_ok(database, error);
}

bool ws_journal_checkpoint(ws_database_t *database) {
    if (database->journal != WS_JOURNAL_WAL)
        return database->journal == WS_JOURNAL_ROLLBACK;
    int frames = -1, copied = -1;
    sqlite3_busy_timeout(database->sqlite, BRIEF_WAIT_MS);
    const int status = sqlite3_wal_checkpoint_v2(database->sqlite, "main",
                                                 SQLITE_CHECKPOINT_TRUNCATE, &frames, &copied);
    return status == SQLITE_OK || (status == SQLITE_BUSY && frames >= 0 && copied == frames);
}

void ws_journal_close(ws_database_t *database) {
    ws_error_t error;
    if (database->is_put_off && !database->has_failed &&
        !ws_database_commit_last(database, INT64_MAX, &error))
        fprintf(stderr, "wavesweep: %s\n", error.text);
    run(database, "ROLLBACK", 0);
    const bool was_ok = !database->has_failed;
    ws_placement_check(database);
    if (database->is_displaced && was_ok)
        fprintf(stderr, "wavesweep: %s\n", database->error.text);
    if (database->is_displaced)
        return;
    // The switch fails while another program has the file open, even an idle one.
    const bool is_whole = ws_journal_checkpoint(database);
    if (run(database, "PRAGMA journal_mode = DELETE", 0) != SQLITE_OK && !is_whole && was_ok)
        ws_database_warn(database,
                         "%s, so the latest results stay in %s-wal, and a copy of the database "
                         "needs that file too; the next run joins the two if it can",
                         is_open_elsewhere(database) ? "another program is still reading it"
                                                     : "the disk is full or faulty",
                         database->path);
}

static int try_to_read(ws_database_t *database) {
    sqlite3_exec(database->sqlite, "PRAGMA application_id", NULL, NULL, NULL);
    return sqlite3_extended_errcode(database->sqlite);
}

// Only a connection that may write can undo the half-written commit of a crash.
static void roll_back_hot_journal(ws_database_t *database) {
    const ws_header_t header = ws_database_header(database);
    const uint32_t id = big_endian(header.application_id);
    if (id != 0 && id != WS_APPLICATION_ID) {
        ws_database_check(database, SQLITE_NOTADB);
        return;
    }
    ws_database_connect(database, SQLITE_OPEN_READWRITE, false);
    const int status = try_to_read(database);
    if (status != SQLITE_OK && status != SQLITE_BUSY) {
        ws_error_t why;
        ws_error_set(&why, NULL,
                     "a crash left a commit half written, and undoing it needs the right to write "
                     "to the database and its folder; have its owner run 'wavesweep sweeps' on it, "
                     "or copy it together with %s-journal to a folder of yours and read the copy",
                     database->path);
        ws_database_fail(database, why.text);
    }
    ws_database_connect(database, SQLITE_OPEN_READONLY, false);
}

static bool has_wal_file(const ws_database_t *database) {
    char *path = ws_placement_side_path(database, "-wal");
    const bool is_there = ws_file_info(path).bytes > 0;
    sqlite3_free(path);
    return is_there;
}

void ws_journal_begin_reading(ws_database_t *database) {
    const int status = database->has_failed ? SQLITE_OK : try_to_read(database);
    const bool needs_side_files = status == SQLITE_READONLY_DIRECTORY || status == SQLITE_CANTOPEN;
    if (status == SQLITE_READONLY_ROLLBACK)
        roll_back_hot_journal(database);
    else if (status == SQLITE_BUSY)
        ws_database_check(database, status);
    else if (needs_side_files && has_wal_file(database))
        ws_database_fail(database, "its -wal file cannot be read in this folder; copy the two "
                                   "to a folder of yours and read the copy");
    else if (needs_side_files) // it is whole, but a reader kept its header from being switched back
        ws_database_connect(database, SQLITE_OPEN_READONLY, true);
    ws_database_execute(database, "BEGIN"); // one snapshot, even while a run goes on
}
