// The encoding: the heading, then the network and each output after its length, and the packed
// tally.
#include "waveform/runtime/snapshot.h"

#include "common/memory.h"
#include "common/packed_tally.h"
#include "waveform/runtime/piece.h"

#include <stdlib.h>

enum { MAX_OUTPUTS = 1 << 20 };

typedef struct {
    uint64_t window, output_count, tally_bytes;
} heading_t;

void ws_snapshot_empty_outputs(ws_snapshot_t *snapshot, size_t count) {
    if (count != snapshot->output_count) {
        while (snapshot->output_count > 0)
            ws_buffer_clear(&snapshot->outputs[--snapshot->output_count]);
        free(snapshot->outputs);
        snapshot->outputs = count > 0 ? ws_alloc(count, sizeof(ws_buffer_t)) : NULL;
        snapshot->output_count = count;
    }
    for (size_t i = 0; i < count; i++)
        snapshot->outputs[i].length = 0;
}

static void reset(ws_snapshot_t *snapshot, const ws_layout_t *layout, heading_t heading) {
    if (!snapshot->tally)
        snapshot->tally = ws_alloc(ws_layout_bytes(layout), 1);
    snapshot->window = heading.window;
    snapshot->network.length = 0;
    ws_snapshot_empty_outputs(snapshot, heading.output_count);
}

ws_cell_t *ws_snapshot_rewind(ws_snapshot_t *snapshot, const ws_layout_t *layout) {
    reset(snapshot, layout, (heading_t){0});
    return memset(snapshot->tally, 0, ws_layout_bytes(layout));
}

void ws_snapshot_clear(ws_snapshot_t *snapshot) {
    ws_snapshot_empty_outputs(snapshot, 0);
    ws_buffer_clear(&snapshot->network);
    free(snapshot->tally);
    *snapshot = (ws_snapshot_t){0};
}

size_t ws_snapshot_bytes(const ws_snapshot_t *snapshot, const ws_layout_t *layout) {
    size_t bytes = sizeof(heading_t) + sizeof(uint64_t) + snapshot->network.length +
                   ws_layout_bytes(layout) + sizeof(ws_cell_t);
    for (size_t i = 0; i < snapshot->output_count; i++)
        bytes += sizeof(uint64_t) + snapshot->outputs[i].length;
    return bytes;
}

void ws_snapshot_encode(const ws_snapshot_t *snapshot, const ws_layout_t *layout,
                        ws_buffer_t *bytes) {
    bytes->length = 0;
    if (snapshot->window == 0)
        return;
    ws_buffer_reserve(bytes, ws_snapshot_bytes(snapshot, layout));
    ws_buffer_extend(bytes, sizeof(heading_t));
    ws_section_write(bytes, ws_reader_of(&snapshot->network));
    for (size_t i = 0; i < snapshot->output_count; i++)
        ws_section_write(bytes, ws_reader_of(&snapshot->outputs[i]));
    const size_t tally_start = bytes->length;
    ws_tally_pack(layout, snapshot->tally, bytes);
    const heading_t heading = {snapshot->window, snapshot->output_count,
                               bytes->length - tally_start};
    memcpy(bytes->bytes, &heading, sizeof heading);
}

// `copy` may be NULL.
static bool read_section(ws_reader_t *bytes, ws_buffer_t *copy) {
    ws_reader_t section;
    if (!ws_section_read(bytes, &section))
        return false;
    if (copy)
        ws_buffer_append(copy, section.bytes, section.left);
    return true;
}

bool ws_snapshot_peek(ws_reader_t bytes, const ws_layout_t *layout, ws_plan_t plan,
                      uint64_t *window) {
    *window = 0;
    if (bytes.left == 0)
        return true;
    heading_t heading;
    if (!ws_reader_copy(&bytes, &heading, sizeof heading) || heading.window == 0 ||
        heading.window > plan.windows + 1 || heading.output_count > MAX_OUTPUTS ||
        (heading.output_count == 0) != (heading.window > plan.windows))
        return false;
    for (uint64_t section = 0; section <= heading.output_count; section++)
        if (!read_section(&bytes, NULL))
            return false;
    *window = heading.window;
    return bytes.left == heading.tally_bytes && ws_packed_tally_fits(layout, bytes);
}

bool ws_snapshot_decode(ws_reader_t bytes, const ws_layout_t *layout, ws_plan_t plan,
                        ws_snapshot_t *snapshot) {
    heading_t heading = {0};
    if (!ws_snapshot_peek(bytes, layout, plan, &heading.window))
        return false;
    ws_reader_copy(&bytes, &heading, sizeof heading);
    reset(snapshot, layout, heading);
    read_section(&bytes, &snapshot->network);
    for (size_t i = 0; i < snapshot->output_count; i++)
        read_section(&bytes, &snapshot->outputs[i]);
    ws_tally_unpack(layout, snapshot->tally, bytes);
    return true;
}
