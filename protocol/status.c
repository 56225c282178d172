#include "protocol/status.h"

#include "common/memory.h"

// docs/protocol.md lists these tags. Never change or reuse one.
#define FIELD(structure, tag, type, name, max)                                                     \
    { tag, WS_TAGGED_##type, offsetof(structure, name), max }

static const ws_tagged_field_t SWEEP[] = {
    FIELD(ws_sweep_status_t, 1, NUMBER, id, INT64_MAX),
    FIELD(ws_sweep_status_t, 2, CHOICE, state, WS_SWEEP_STATE_COUNT - 1),
    FIELD(ws_sweep_status_t, 3, TEXT, title, 0),
    FIELD(ws_sweep_status_t, 4, TEXT, owner, 0),
    FIELD(ws_sweep_status_t, 5, TEXT, submitted_utc, 0),
    FIELD(ws_sweep_status_t, 6, NUMBER, points, UINT64_MAX),
    FIELD(ws_sweep_status_t, 7, NUMBER, ended_points, UINT64_MAX),
    FIELD(ws_sweep_status_t, 8, TEXT, failure, 0),
    FIELD(ws_sweep_status_t, 9, NUMBER, available_workers, UINT32_MAX),
    FIELD(ws_sweep_status_t, 10, REAL, time_left.likely_s, 0),
    FIELD(ws_sweep_status_t, 11, REAL, time_left.longest_s, 0),
    FIELD(ws_sweep_status_t, 12, TEXT, wait_reason, 0),
    FIELD(ws_sweep_status_t, 13, TEXT, warning, 0),
    {0}};

static const ws_tagged_field_t WORKER[] = {
    FIELD(ws_worker_status_t, 1, TEXT, name, 0),
    FIELD(ws_worker_status_t, 2, CHOICE, state, WS_SHUT_OUT),
    FIELD(ws_worker_status_t, 3, NUMBER, threads, UINT32_MAX),
    FIELD(ws_worker_status_t, 4, NUMBER, blocks, UINT64_MAX),
    FIELD(ws_worker_status_t, 5, REAL, speed, 0),
    FIELD(ws_worker_status_t, 6, REAL, present_s, 0),
    FIELD(ws_worker_status_t, 7, REAL, share, 0),
    {0}};

static const ws_tagged_field_t EXCLUSION[] = {
    FIELD(ws_exclusion_status_t, 1, NUMBER, sweep_id, INT64_MAX),
    FIELD(ws_exclusion_status_t, 2, TEXT, reason, 0),
    FIELD(ws_exclusion_status_t, 3, TEXT_LIST, workers, 0),
    {0}};

static const ws_tagged_field_t DESK[] = {FIELD(ws_desk_status_t, 1, TEXT, name, 0),
                                         FIELD(ws_desk_status_t, 2, TEXT, version, 0),
                                         FIELD(ws_desk_status_t, 3, TEXT, system, 0),
                                         FIELD(ws_desk_status_t, 4, FLAG, is_absent, 0),
                                         FIELD(ws_desk_status_t, 5, REAL, absent_s, 0),
                                         FIELD(ws_desk_status_t, 6, TEXT, rest_reason, 0),
                                         FIELD(ws_desk_status_t, 7, TEXT, sits_out, 0),
                                         FIELD(ws_desk_status_t, 8, TEXT, note, 0),
                                         {0}};

// The farm's own fields. Its lists are under the tags that follow, with one pair for each entry.
static const ws_tagged_field_t FARM[] = {FIELD(ws_farm_status_t, 1, FLAG, is_cut_short, 0), {0}};
enum { SWEEP_TAG = 2, WORKER_TAG, EXCLUSION_TAG, DESK_TAG };

static const ws_tagged_field_t OPTIONS[] = {
    FIELD(ws_request_options_t, 1, FLAG, reads_status, 0),
    FIELD(ws_request_options_t, 2, NUMBER, table_columns, WS_MAX_TABLE_COLUMNS),
    {0}};

// No text holds a zero byte, so this first byte tells a status from an older coordinator's reply.
static const uint8_t STATUS_MARK = 0;

// A page keeps room for the mark, the farm's own fields and an entry's tag and length.
enum { MOST_ENTRY_BYTES = WS_MAX_PAGE_BYTES - 256 };

void ws_farm_status_clear(ws_farm_status_t *status) {
    for (size_t i = 0; i < status->sweep_count; i++)
        ws_tagged_clear(SWEEP, &status->sweeps[i]);
    for (size_t i = 0; i < status->worker_count; i++)
        ws_tagged_clear(WORKER, &status->workers[i]);
    for (size_t i = 0; i < status->exclusion_count; i++)
        ws_tagged_clear(EXCLUSION, &status->exclusions[i]);
    for (size_t i = 0; i < status->desk_count; i++)
        ws_tagged_clear(DESK, &status->desks[i]);
    free(status->desks);
    free(status->sweeps);
    free(status->workers);
    free(status->exclusions);
    *status = (ws_farm_status_t){0};
}

// Returns whether all entries fitted.
static bool put_list(ws_buffer_t *to, uint64_t tag, const ws_tagged_field_t *schema,
                     const void *entries, size_t count, size_t entry_bytes) {
    ws_buffer_t entry = {0};
    size_t written = 0;
    for (; written < WS_MIN(count, WS_MAX_TAGGED_ITEMS); written++) {
        entry.length = 0;
        ws_tagged_encode(&entry, schema, (const char *)entries + written * entry_bytes);
        if (to->length + entry.length > MOST_ENTRY_BYTES)
            break;
        ws_tagged_put_bytes(to, tag, ws_reader_of(&entry));
    }
    ws_buffer_clear(&entry);
    return written == count;
}

void ws_farm_status_encode(const ws_farm_status_t *status, ws_buffer_t *to) {
    ws_buffer_append(to, &STATUS_MARK, 1);
    ws_farm_status_t sent = *status;
    sent.is_cut_short |= !put_list(to, SWEEP_TAG, SWEEP, status->sweeps, status->sweep_count,
                                   sizeof *status->sweeps);
    sent.is_cut_short |= !put_list(to, WORKER_TAG, WORKER, status->workers, status->worker_count,
                                   sizeof *status->workers);
    sent.is_cut_short |= !put_list(to, EXCLUSION_TAG, EXCLUSION, status->exclusions,
                                   status->exclusion_count, sizeof *status->exclusions);
    sent.is_cut_short |=
        !put_list(to, DESK_TAG, DESK, status->desks, status->desk_count, sizeof *status->desks);
    ws_tagged_encode(to, FARM, &sent);
}

bool ws_is_farm_status(ws_bytes_t data) {
    return data.length > 0 && *(const uint8_t *)data.bytes == STATUS_MARK;
}

// Adds the entry that the pair holds, if it is of one of the lists.
static bool take_entry(ws_farm_status_t *status, const ws_tagged_pair_t *pair) {
    if (pair->tag < SWEEP_TAG || pair->tag > DESK_TAG)
        return true;
    if (pair->kind != WS_PAIR_BYTES)
        return false;
    if (pair->tag == SWEEP_TAG && status->sweep_count < WS_MAX_TAGGED_ITEMS) {
        status->sweeps = ws_grow(status->sweeps, status->sweep_count, sizeof *status->sweeps);
        return ws_tagged_decode(pair->bytes, SWEEP, &status->sweeps[status->sweep_count++]);
    }
    if (pair->tag == WORKER_TAG && status->worker_count < WS_MAX_TAGGED_ITEMS) {
        status->workers = ws_grow(status->workers, status->worker_count, sizeof *status->workers);
        return ws_tagged_decode(pair->bytes, WORKER, &status->workers[status->worker_count++]);
    }
    if (pair->tag == EXCLUSION_TAG && status->exclusion_count < WS_MAX_TAGGED_ITEMS) {
        status->exclusions =
            ws_grow(status->exclusions, status->exclusion_count, sizeof *status->exclusions);
        return ws_tagged_decode(pair->bytes, EXCLUSION,
                                &status->exclusions[status->exclusion_count++]);
    }
    if (pair->tag == DESK_TAG && status->desk_count < WS_MAX_TAGGED_ITEMS) {
        status->desks = ws_grow(status->desks, status->desk_count, sizeof *status->desks);
        return ws_tagged_decode(pair->bytes, DESK, &status->desks[status->desk_count++]);
    }
    return false;
}

bool ws_farm_status_decode(ws_bytes_t data, ws_farm_status_t *status) {
    *status = (ws_farm_status_t){0};
    if (!ws_is_farm_status(data))
        return false;
    ws_reader_t pairs = {(const uint8_t *)data.bytes + 1, data.length - 1};
    bool ok = ws_tagged_decode(pairs, FARM, status);
    for (ws_tagged_pair_t pair; ok && pairs.left > 0;)
        ok = ws_tagged_next(&pairs, &pair) && take_entry(status, &pair);
    if (!ok)
        ws_farm_status_clear(status);
    return ok;
}

void ws_request_options_encode(const ws_request_options_t *options, ws_buffer_t *to) {
    ws_tagged_encode(to, OPTIONS, options);
}

bool ws_request_options_decode(ws_bytes_t data, ws_request_options_t *options) {
    *options = (ws_request_options_t){0};
    return ws_tagged_decode((ws_reader_t){data.bytes, data.length}, OPTIONS, options);
}

const char *ws_sweep_state_name(ws_sweep_state_t state) {
    static const char *const names[] = {"running", "done", "failed", "cancelled"};
    return names[state];
}
