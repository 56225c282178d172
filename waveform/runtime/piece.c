#include "waveform/runtime/piece.h"

#include "common/packed_tally.h"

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
