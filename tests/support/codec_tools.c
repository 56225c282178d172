#include "tests/support/codec_tools.h"

#include "common/exact_math.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/coding/harq_process.h"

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

ws_coder_t *random_batch(const char *settings, ws_stream_t *stream, uint32_t *info,
                         uint32_t *coded) {
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new(settings, &error);
    if (!coder)
        fail_msg("%s: %s", settings, error.text);
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_open(stream, &entry, WS_STREAM_DATA);
    ws_stream_words(stream, info, ws_coder_info_bits(coder));
    ws_coder_encode(coder, info, coded);
    return coder;
}

ws_coder_t *noisy_batch(const char *settings, double esn0_db, uint32_t *info, uint32_t *coded,
                        ws_llr_row_t *llrs) {
    ws_stream_t stream;
    ws_coder_t *coder = random_batch(settings, &stream, info, coded);
    const float mean = (float)(4 * ws_from_db(esn0_db));
    for (size_t bit = 0; bit < ws_coder_coded_bits(coder); bit++) {
        _Alignas(WS_CACHE_LINE_BYTES) float row[WS_BATCH];
        ws_stream_gaussian(&stream, sqrtf(2 * mean), row, 1);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            row[frame] += coded[bit] >> frame & 1 ? -mean : mean;
        ws_batch_quantise(row, 1, &llrs[bit]);
    }
    return coder;
}
