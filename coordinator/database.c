#include "coordinator/database.h"

#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { APPLICATION_ID = 0x57535750 /* "WSWP" */, BUSY_WAIT_MS = 5000 };

// docs/results.md describes this format. `outcomes` gains a column for each parameter and figure.
static const char SCHEMA[] =
    "CREATE TABLE points (id INTEGER PRIMARY KEY, identity BLOB NOT NULL UNIQUE,"
    "  model TEXT NOT NULL, revision INTEGER NOT NULL, seed INTEGER NOT NULL,"
    "  settings TEXT NOT NULL);"
    "CREATE TABLE blocks (point_id INTEGER NOT NULL REFERENCES points, blocks INTEGER NOT NULL,"
    "  tally BLOB NOT NULL, digest BLOB NOT NULL, PRIMARY KEY (point_id, blocks)) WITHOUT ROWID;"
    "CREATE TABLE sweeps (id INTEGER PRIMARY KEY, identity BLOB NOT NULL UNIQUE,"
    "  source TEXT NOT NULL, run_order INTEGER NOT NULL, started_utc TEXT NOT NULL);"
    "CREATE TABLE sweep_columns (sweep_id INTEGER NOT NULL REFERENCES sweeps,"
    "  position INTEGER NOT NULL, name TEXT NOT NULL, role TEXT NOT NULL,"
    "  PRIMARY KEY (sweep_id, name)) WITHOUT ROWID;"
    "CREATE TABLE outcomes (sweep_id INTEGER NOT NULL REFERENCES sweeps,"
    "  position INTEGER NOT NULL, point_id INTEGER NOT NULL REFERENCES points,"
    "  blocks INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (sweep_id, position));"
    "CREATE INDEX outcomes_by_point ON outcomes (point_id);"
    "CREATE VIEW results AS SELECT * FROM outcomes AS o WHERE rowid = ("
    "  SELECT p.rowid FROM outcomes AS p JOIN sweeps ON sweeps.id = p.sweep_id"
    "  WHERE p.point_id = o.point_id ORDER BY p.blocks DESC, run_order DESC, p.position LIMIT 1);";

struct ws_database {
    sqlite3 *sqlite;
    char *path;
    int lock_fd; // a writer holds flock on it
    bool is_writing, has_failed;
    ws_error_t error;
};

static void fail(ws_database_t *database, const char *why) {
    if (!database->has_failed)
        ws_error_set(&database->error, NULL, "%s: %s", database->path, why);
    database->has_failed = true;
}

// The path names nothing that can be used.
static void refuse(ws_database_t *database, const char *why) {
    const bool is_first = !database->has_failed;
    fail(database, why);
    database->error.is_bad_input |= is_first;
}

static void check(ws_database_t *database, int status) {
    if (status == SQLITE_NOTADB)
        refuse(database, "not a wavesweep database");
    else if (status == SQLITE_BUSY)
        fail(database, "another program has the database locked");
    else if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE)
        fail(database, sqlite3_errmsg(database->sqlite));
}

void ws_database_set_damaged(ws_database_t *database, const char *what) {
    ws_error_t why;
    ws_error_set(&why, NULL, "the database is damaged: %s", what);
    fail(database, why.text);
}

bool ws_database_is_ok(const ws_database_t *database, ws_error_t *error) {
    if (database->has_failed)
        *error = database->error;
    return !database->has_failed;
}

void ws_database_execute(ws_database_t *database, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *sql = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    if (!database->has_failed)
        check(database, sql ? sqlite3_exec(database->sqlite, sql, NULL, NULL, NULL) : SQLITE_NOMEM);
    sqlite3_free(sql);
}

static sqlite3_stmt *prepare(ws_database_t *database, const char *format, va_list arguments) {
    char *sql = sqlite3_vmprintf(format, arguments);
    sqlite3_stmt *statement = NULL;
    if (!database->has_failed)
        check(database, sqlite3_prepare_v2(database->sqlite, sql, -1, &statement, NULL));
    sqlite3_free(sql);
    return statement;
}

sqlite3_stmt *ws_database_prepare(ws_database_t *database, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sqlite3_stmt *statement = prepare(database, format, arguments);
    va_end(arguments);
    return statement;
}

bool ws_database_step(ws_database_t *database, sqlite3_stmt *statement) {
    if (database->has_failed)
        return false;
    const int status = sqlite3_step(statement);
    check(database, status);
    if (status != SQLITE_ROW)
        sqlite3_reset(statement);
    return status == SQLITE_ROW;
}

sqlite3_int64 ws_database_integer(ws_database_t *database, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sqlite3_stmt *statement = prepare(database, format, arguments);
    va_end(arguments);
    const sqlite3_int64 value =
        ws_database_step(database, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return value;
}

bool ws_database_commit(ws_database_t *database, ws_error_t *error) {
    ws_database_execute(database, "COMMIT; BEGIN IMMEDIATE");
    return ws_database_is_ok(database, error);
}

static ws_database_t *open_file(const char *path, int open_flags) {
    ws_database_t *database = ws_alloc(1, sizeof *database);
    database->path = ws_strdup(path);
    database->lock_fd = open(path, open_flags | O_CLOEXEC | O_NONBLOCK, 0666);
    if (database->lock_fd < 0) {
        refuse(database, strerror(errno));
        return database;
    }
    // The leading "./" keeps SQLite from reading ":memory:" or "file:" as anything but a name.
    char *name = sqlite3_mprintf("%s%s", path[0] == '/' ? "" : "./", path);
    const int mode = open_flags == O_RDONLY ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE;
    check(database, sqlite3_open_v2(name, &database->sqlite, mode, NULL));
    sqlite3_free(name);
    sqlite3_busy_timeout(database->sqlite, BUSY_WAIT_MS);
    return database;
}

// Returns whether the file is empty, and so anyone's.
static bool check_format(ws_database_t *database) {
    const sqlite3_int64 application = ws_database_integer(database, "PRAGMA application_id");
    if (application == 0 &&
        ws_database_integer(database, "SELECT count(*) FROM sqlite_master") == 0)
        return true;
    if (application != APPLICATION_ID)
        refuse(database, "not a wavesweep database");
    else if (ws_database_integer(database, "PRAGMA user_version") > WS_DATABASE_FORMAT)
        refuse(database, "written by a newer wavesweep; upgrade to open it");
    return false;
}

static ws_database_t *or_close(ws_database_t *database, ws_error_t *error) {
    if (ws_database_is_ok(database, error))
        return database;
    ws_database_close(database);
    return NULL;
}

ws_database_t *ws_database_open_writer(const char *path, ws_error_t *error) {
    ws_database_t *database = open_file(path, O_RDWR | O_CREAT);
    if (!database->has_failed && flock(database->lock_fd, LOCK_EX | LOCK_NB) != 0)
        fail(database, errno == EWOULDBLOCK ? "another wavesweep is running on this database"
                                            : strerror(errno));
    const bool is_empty = check_format(database);
    database->is_writing = !database->has_failed;
    // WAL lets `export` read during a run. The small cache keeps a long run's memory flat.
    ws_database_execute(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                                  "PRAGMA cache_size = -256; BEGIN IMMEDIATE");
    if (is_empty)
        ws_database_execute(database,
                            "%s PRAGMA application_id = %d; PRAGMA user_version = %d;"
                            "COMMIT; BEGIN IMMEDIATE",
                            SCHEMA, APPLICATION_ID, WS_DATABASE_FORMAT);
    return or_close(database, error);
}

ws_database_t *ws_database_open_reader(const char *path, ws_error_t *error) {
    ws_database_t *database = open_file(path, O_RDONLY);
    ws_database_execute(database, "BEGIN"); // one snapshot, even while a run goes on
    if (check_format(database))
        refuse(database, "the database holds no results");
    return or_close(database, error);
}

void ws_database_close(ws_database_t *database) {
    if (!database)
        return;
    if (database->is_writing) {
        // Out of WAL mode it is one file, which opens in a read-only folder too. This fails, and
        // does no harm, while a reader is attached.
        sqlite3_busy_timeout(database->sqlite, 0);
        sqlite3_exec(database->sqlite, "ROLLBACK", NULL, NULL, NULL);
        sqlite3_exec(database->sqlite, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    }
    sqlite3_close(database->sqlite);
    // Last, because closing any descriptor of a file drops SQLite's locks on it.
    if (database->lock_fd >= 0)
        close(database->lock_fd);
    free(database->path);
    free(database);
}
