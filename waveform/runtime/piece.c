#include "waveform/runtime/piece.h"

#include "common/packed_tally.h"

void ws_section_write(ws_buffer_t *to, ws_reader_t section) {
    ws_buffer_append(to, &(uint64_t){section.left}, sizeof(uint64_t));
    ws_buffer_append(to, section.bytes, section.left);
}

bool ws_section_read(ws_reader_t *from, ws_reader_t *section) {
    uint64_t length = 0;
    return ws_reader_copy(from, &length, sizeof length) && ws_reader_split(from, length, section);
}

// The output's length comes last, so that the model can write straight into the result.
void ws_shard_result_seal(ws_buffer_t *output, const ws_layout_t *layout, const ws_cell_t *tally) {
    const uint64_t output_bytes = output->length;
    ws_tally_pack(layout, tally, output);
    ws_buffer_append(output, &output_bytes, sizeof output_bytes);
}

bool ws_shard_result_open(ws_reader_t result, const ws_layout_t *layout, ws_reader_t *output,
                          ws_reader_t *packed_tally) {
    uint64_t output_bytes = 0;
    return result.left >= sizeof output_bytes &&
           ws_reader_split(&result, result.left - sizeof output_bytes, packed_tally) &&
           ws_reader_copy(&result, &output_bytes, sizeof output_bytes) &&
           ws_reader_split(packed_tally, output_bytes, output) &&
           ws_packed_tally_fits(layout, *packed_tally);
}
