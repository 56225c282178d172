#include "coordinator/store/file/schema.h"

#include "coordinator/store/checks/checksum.h"

// docs/results.md describes the result. `outcomes` gains a column for each parameter and figure,
// and `time_series` one for each column of a model's series. Users' models choose those names, so a
// join with either must name the table of each other column.
const char *const ws_migrations[WS_DATABASE_FORMAT] = {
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
    "  WHERE p.point_id = o.point_id ORDER BY p.blocks DESC, run_order DESC, p.position LIMIT 1);",

    "CREATE TABLE contributions (point_id INTEGER NOT NULL REFERENCES points,"
    "  machine TEXT NOT NULL, first_block INTEGER NOT NULL, PRIMARY KEY (point_id, machine))"
    "  WITHOUT ROWID;"
    "CREATE TABLE submissions (sweep_id INTEGER PRIMARY KEY REFERENCES sweeps,"
    "  submit_order INTEGER NOT NULL UNIQUE, owner TEXT NOT NULL, title TEXT NOT NULL,"
    "  submitted_utc TEXT NOT NULL, state TEXT NOT NULL, failure TEXT NOT NULL,"
    "  input BLOB NOT NULL);",

    "CREATE TABLE files (hash TEXT PRIMARY KEY, text TEXT NOT NULL);",

    "CREATE TABLE checkpoints (point_id INTEGER NOT NULL REFERENCES points,"
    "  replica INTEGER NOT NULL, next_window INTEGER NOT NULL, checksum BLOB NOT NULL,"
    "  snapshot BLOB NOT NULL, PRIMARY KEY (point_id, replica));"
    "CREATE TABLE histograms (sweep_id INTEGER NOT NULL REFERENCES sweeps,"
    "  position INTEGER NOT NULL, line INTEGER NOT NULL, name TEXT NOT NULL, low REAL NOT NULL,"
    "  high REAL NOT NULL, count INTEGER NOT NULL, cumulative_share REAL NOT NULL,"
    "  PRIMARY KEY (sweep_id, position, line)) WITHOUT ROWID;"
    "CREATE TABLE time_series (sweep_id INTEGER NOT NULL REFERENCES sweeps,"
    "  position INTEGER NOT NULL, line INTEGER NOT NULL, PRIMARY KEY (sweep_id, position, line));"
    "CREATE TABLE time_series_columns (sweep_id INTEGER NOT NULL REFERENCES sweeps,"
    "  position INTEGER NOT NULL, name TEXT NOT NULL, PRIMARY KEY (sweep_id, name))"
    "  WITHOUT ROWID;",

    "CREATE TABLE work (sweep_id INTEGER NOT NULL REFERENCES sweeps, worker INTEGER NOT NULL,"
    "  machine TEXT NOT NULL, threads INTEGER NOT NULL, blocks INTEGER NOT NULL,"
    "  compute_s REAL NOT NULL, work_s REAL NOT NULL, UNIQUE (sweep_id, worker));"
    "ALTER TABLE sweeps ADD COLUMN version TEXT;",

    "ALTER TABLE blocks ADD COLUMN checksum INTEGER;"
    "ALTER TABLE outcomes ADD COLUMN " WS_DETAILS_CHECKSUM " INTEGER;"
    "ALTER TABLE outcomes ADD COLUMN " WS_ROW_CHECKSUM " INTEGER;"
    "CREATE TABLE probes (point_id INTEGER PRIMARY KEY REFERENCES points,"
    "  shards INTEGER NOT NULL, answer BLOB NOT NULL);"
    "CREATE TABLE progress (sweep_id INTEGER PRIMARY KEY REFERENCES sweeps,"
    "  points INTEGER NOT NULL, ended_points INTEGER NOT NULL);"
    "ALTER TABLE sweeps ADD COLUMN point_count INTEGER;"
    "ALTER TABLE sweeps ADD COLUMN checksum INTEGER;"
    "CREATE TABLE unchecked_points (point_id INTEGER PRIMARY KEY REFERENCES points);",

    "ALTER TABLE outcomes ADD COLUMN _axis;"
    "ALTER TABLE outcomes ADD COLUMN _figure;"
    "ALTER TABLE outcomes ADD COLUMN _targets;"
    "ALTER TABLE outcomes ADD COLUMN _tolerance;"
    "ALTER TABLE outcomes ADD COLUMN _axis_scale;"};
