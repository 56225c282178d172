// The formats of the database. A new one needs a fixture in tests/fixtures.
#pragma once

enum { WS_DATABASE_FORMAT = 7 };

// A reader does not migrate, so it must know which formats have what.
enum {
    WS_FORMAT_WITH_FILES = 3,
    WS_FORMAT_WITH_DETAILS = 4,
    WS_FORMAT_WITH_WORK = 5,
    WS_FORMAT_WITH_CHECKSUMS = 6,
    WS_FORMAT_WITH_QUESTIONS = 7
};

// The `stop_reason` of an outcome that rests on discarded work; see contributions.h.
#define WS_SUSPECT "suspect"
#define WS_SQL_HAS_ENDED "stop_reason NOT IN ('incomplete', '" WS_SUSPECT "')"

// Each takes a database from the format of its position to the next; an empty file has format 0.
extern const char *const ws_migrations[WS_DATABASE_FORMAT];
