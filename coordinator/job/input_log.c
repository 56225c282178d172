#include "coordinator/job/input_log.h"

#include "common/memory.h"
#include "common/repeat_code.h"

#include <stdlib.h>

// A section for each window.
typedef struct {
    ws_buffer_t bytes;
    size_t latest; // where the last section starts
    uint32_t count;
} sections_t;

struct ws_input_log {
    sections_t broadcasts;
    size_t bytes, first_bytes;
    uint32_t shard_count;
    sections_t shards[];
};

ws_input_log_t *ws_input_log_new(uint32_t shard_count) {
    ws_input_log_t *log = ws_alloc(1, sizeof *log + shard_count * sizeof(sections_t));
    log->shard_count = shard_count;
    return log;
}

void ws_input_log_destroy(ws_input_log_t *log) {
    if (!log)
        return;
    for (uint32_t i = 0; i < log->shard_count; i++)
        ws_buffer_clear(&log->shards[i].bytes);
    ws_buffer_clear(&log->broadcasts.bytes);
    free(log);
}

static void add(ws_input_log_t *log, sections_t *sections, const ws_buffer_t *bytes) {
    sections->latest = sections->bytes.length;
    ws_section_write(&sections->bytes, ws_reader_of(bytes));
    sections->count++;
    log->bytes += sections->bytes.length - sections->latest;
}

void ws_input_log_add(ws_input_log_t *log, const ws_handout_t *handout) {
    ws_buffer_t packed = {0};
    ws_repeat_pack(ws_reader_of(&handout->broadcast), &packed);
    add(log, &log->broadcasts, &packed);
    ws_buffer_clear(&packed);
    for (uint32_t i = 0; i < log->shard_count; i++)
        add(log, &log->shards[i], &handout->inputs[i]);
    if (log->broadcasts.count == 1)
        log->first_bytes = log->bytes;
}

void ws_input_log_restart_shard(ws_input_log_t *log, uint32_t shard) {
    log->shards[shard].bytes.length = log->shards[shard].count = 0;
}

uint32_t ws_input_log_age(const ws_input_log_t *log, uint32_t shard) {
    return WS_MAX(log->shards[shard].count, 1) - 1;
}

size_t ws_input_log_bytes(const ws_input_log_t *log) {
    return log->bytes;
}

size_t ws_input_log_state_bytes(const ws_input_log_t *log) {
    return log->first_bytes;
}

static ws_reader_t read_sections(const sections_t *sections, bool wants_all) {
    const size_t start = wants_all ? 0 : sections->latest;
    return (ws_reader_t){sections->bytes.bytes + start, sections->bytes.length - start};
}

ws_reader_t ws_input_log_broadcasts(const ws_input_log_t *log, bool wants_all) {
    return read_sections(&log->broadcasts, wants_all);
}

void ws_input_log_write_request(const ws_input_log_t *log, uint32_t shard, bool is_cached,
                                bool is_returned, ws_buffer_t *state) {
    const sections_t *inputs = &log->shards[shard];
    const ws_shard_request_t request = {is_cached ? 1 : inputs->count, is_cached, is_returned};
    const ws_reader_t sections = read_sections(inputs, !is_cached);
    ws_buffer_append(state, &request, sizeof request);
    ws_buffer_append(state, sections.bytes, sections.left);
}
