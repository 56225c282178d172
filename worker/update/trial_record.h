// What a desk remembers of a program that has not passed its trial, so that it does not try it
// again and again. docs/updating.md has the format.
#pragma once

#include "protocol/keys/release.h"

enum { WS_MAX_TRIAL_RECORD_BYTES = 512, WS_MAX_TRIAL_REASON_BYTES = 200 };

// Who is to blame for a trial that was not passed, which decides when the next may be.
typedef enum {
    WS_BLAME_CIRCUMSTANCES, // such as a coordinator that was down; soon, and then ever more rarely
    WS_BLAME_UNCLEAR,       // in a quarter of an hour at the earliest
    WS_BLAME_PROGRAM,       // never
} ws_blame_t;

typedef struct {
    char hash[65]; // of the program, in hexadecimal
    uint64_t trials;
    int64_t retry_s; // since 1970, or -1 for never
    char reason[WS_MAX_TRIAL_REASON_BYTES + 1];
} ws_trial_record_t;

typedef struct {
    char text[WS_MAX_TRIAL_RECORD_BYTES];
} ws_trial_record_text_t;

// Returns the record of this release in the text. If the text is empty, damaged or about another
// program, the record has no trials.
ws_trial_record_t ws_trial_record_parse(ws_reader_t text, const ws_release_t *release);

// Returns the record as lines of text.
ws_trial_record_text_t ws_trial_record_format(const ws_trial_record_t *record);

// Notes why the latest of the record's trials was not passed, and sets the time of the next.
void ws_trial_record_fail(ws_trial_record_t *record, ws_blame_t blame, const char *reason,
                          int64_t now_s);

// Returns whether the program may be tried now.
bool ws_trial_record_allows(const ws_trial_record_t *record, int64_t now_s);
