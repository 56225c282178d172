#include "worker/update/trial_record.h"

#include "common/memory.h"
#include "common/text.h"

#include <inttypes.h>
#include <sodium.h>

enum {
    FIRST_WAIT_S = 2,
    WAIT_GROWTH = 8,
    UNCLEAR_WAIT_S = 15 * 60,
    LONGEST_WAIT_S = 24 * 3600,
    NEVER = -1,
};

ws_trial_record_t ws_trial_record_parse(ws_reader_t text, const ws_release_t *release) {
    ws_trial_record_t fresh = {0}, record = {0};
    sodium_bin2hex(fresh.hash, sizeof fresh.hash, release->hash, sizeof release->hash);
    char lines[WS_MAX_TRIAL_RECORD_BYTES + 1] = "", trials[8], retry_s[16];
    if (text.left > 0 && text.left < sizeof lines)
        memcpy(lines, text.bytes, text.left);
    if (sscanf(lines,
               "wavesweep-trials 1 blake2b %64s trials %7[0-9] retry_s %15s reason %200[^\r\n]",
               record.hash, trials, retry_s, record.reason) != 4 ||
        strcmp(record.hash, fresh.hash) != 0 || !ws_parse_integer(retry_s, &record.retry_s))
        return fresh;
    record.trials = strtoull(trials, NULL, 10);
    ws_text_blank_controls(record.reason);
    return record;
}

ws_trial_record_text_t ws_trial_record_format(const ws_trial_record_t *record) {
    ws_trial_record_text_t lines;
    snprintf(lines.text, sizeof lines.text,
             "wavesweep-trials 1\nblake2b %s\ntrials %" PRIu64 "\nretry_s %" PRId64 "\nreason %s\n",
             record->hash, record->trials, record->retry_s, record->reason);
    return lines;
}

void ws_trial_record_fail(ws_trial_record_t *record, ws_blame_t blame, const char *reason,
                          int64_t now_s) {
    int64_t wait_s = blame == WS_BLAME_UNCLEAR ? UNCLEAR_WAIT_S : FIRST_WAIT_S;
    for (uint64_t i = 1; i < record->trials && wait_s < LONGEST_WAIT_S; i++)
        wait_s *= WAIT_GROWTH;
    record->retry_s = blame == WS_BLAME_PROGRAM ? NEVER : now_s + WS_MIN(wait_s, LONGEST_WAIT_S);
    snprintf(record->reason, sizeof record->reason, "%s", reason);
    ws_text_blank_controls(record->reason);
}

bool ws_trial_record_allows(const ws_trial_record_t *record, int64_t now_s) {
    // A time further ahead than any wait was set by a clock that was wrong.
    return record->retry_s != NEVER &&
           (now_s >= record->retry_s || record->retry_s > now_s + LONGEST_WAIT_S);
}
