#include "coordinator/job/input_log.h"

#include "common/memory.h"
#include "common/repeat_code.h"

#include <stdlib.h>

// A section for each window. Large parts are kept apart from what grows, here and in the
// broadcasts, since all workers would wait while a growing buffer copies them.
typedef struct {
    ws_buffer_t first; // with all the shard's state
    ws_buffer_t later;
    size_t latest; // where the last section of `later` starts
    uint32_t count;
} inputs_t;

struct ws_input_log {
    ws_buffer_t *broadcasts; // a section each; an earlier one may have moved to `joined`
    size_t window_count, joined_count;
    ws_buffer_t joined; // the broadcasts up to the last replay
    size_t bytes, first_bytes;
    uint32_t shard_count;
    inputs_t shards[];
};

ws_input_log_t *ws_input_log_new(uint32_t shard_count) {
    ws_input_log_t *log = ws_alloc(1, sizeof *log + shard_count * sizeof(inputs_t));
    log->shard_count = shard_count;
    return log;
}

void ws_input_log_destroy(ws_input_log_t *log) {
    if (!log)
        return;
    for (uint32_t i = 0; i < log->shard_count; i++) {
        ws_buffer_clear(&log->shards[i].first);
        ws_buffer_clear(&log->shards[i].later);
    }
    for (size_t i = 0; i < log->window_count; i++)
        ws_buffer_clear(&log->broadcasts[i]);
    free(log->broadcasts);
    ws_buffer_clear(&log->joined);
    free(log);
}

static void add_section(ws_input_log_t *log, ws_buffer_t *to, const ws_buffer_t *section) {
    log->bytes -= to->length;
    ws_section_write(to, ws_reader_of(section));
    log->bytes += to->length;
}

void ws_input_log_add(ws_input_log_t *log, const ws_handout_t *handout) {
    ws_buffer_t packed = {0};
    ws_repeat_pack(ws_reader_of(&handout->broadcast), &packed);
    log->broadcasts = ws_grow(log->broadcasts, log->window_count, sizeof *log->broadcasts);
    add_section(log, &log->broadcasts[log->window_count++], &packed);
    ws_buffer_clear(&packed);
    for (uint32_t i = 0; i < log->shard_count; i++) {
        inputs_t *inputs = &log->shards[i];
        inputs->latest = inputs->later.length;
        add_section(log, inputs->count++ == 0 ? &inputs->first : &inputs->later,
                    &handout->inputs[i]);
    }
    if (log->window_count == 1)
        log->first_bytes = log->bytes;
}

void ws_input_log_restart_shard(ws_input_log_t *log, uint32_t shard) {
    inputs_t *inputs = &log->shards[shard];
    inputs->first.length = inputs->later.length = inputs->count = 0;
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

ws_reader_t ws_input_log_broadcasts(ws_input_log_t *log, bool wants_all) {
    if (!wants_all)
        return ws_reader_of(&log->broadcasts[log->window_count - 1]);
    for (; log->joined_count < log->window_count; log->joined_count++) {
        ws_buffer_t *broadcast = &log->broadcasts[log->joined_count];
        ws_buffer_append(&log->joined, broadcast->bytes, broadcast->length);
        if (log->joined_count + 1 < log->window_count)
            ws_buffer_clear(broadcast);
    }
    return ws_reader_of(&log->joined);
}

void ws_input_log_write_request(const ws_input_log_t *log, uint32_t shard, bool is_cached,
                                bool is_returned, ws_buffer_t *state) {
    const inputs_t *inputs = &log->shards[shard];
    const ws_shard_request_t request = {is_cached ? 1 : inputs->count, is_cached, is_returned};
    ws_buffer_append(state, &request, sizeof request);
    if (!is_cached)
        ws_buffer_append(state, inputs->first.bytes, inputs->first.length);
    const size_t start = is_cached ? inputs->latest : 0;
    if (inputs->later.length > 0)
        ws_buffer_append(state, inputs->later.bytes + start, inputs->later.length - start);
}
