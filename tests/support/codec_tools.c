#include "tests/support/codec_tools.h"

#include "waveform/coding/harq_process.h"

#include <string.h>

void encode_with(ws_codec_t *codec, const uint32_t *payload, uint32_t *sent) {
    ws_harq_process_t *process = ws_harq_new(codec);
    memcpy(process->payload, payload, codec->framing.payload_bits * sizeof *payload);
    ws_harq_start(process, WS_ALL_FRAMES);
    ws_harq_send(process, sent);
    ws_harq_destroy(process);
}

static void copy_soft_bits(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    const ws_llr_row_t *const *received = context;
    memcpy(llrs, *received + first, count * sizeof *llrs);
}

void decode_with(ws_codec_t *codec, const ws_llr_row_t *llrs, uint32_t *payload) {
    ws_harq_process_t *process = ws_harq_new(codec);
    ws_harq_start(process, WS_ALL_FRAMES);
    ws_harq_receive(
        process,
        &(ws_demapper_t){.run_bits = WS_MAX_RUN_BITS, .demap = copy_soft_bits, .context = &llrs});
    ws_harq_collect(process, true);
    memcpy(payload, process->decoded, codec->framing.payload_bits * sizeof *payload);
    ws_harq_destroy(process);
}
