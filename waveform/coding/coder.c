#include "waveform/coding/coder.h"

#include "common/memory.h"
#include "waveform/coding/harq_process.h"
#include "waveform/coding/modulation.h"
#include "waveform/coding/settings.h"

#include <stdlib.h>
#include <string.h>

struct ws_coder {
    ws_codec_t *codec;
    size_t modulation;
    ws_constellation_t *constellation;
    ws_harq_process_t *harq;
    const ws_llr_row_t *llrs; // while they are being decoded
    uint32_t wrong_frames;
};

static bool parse_setting(ws_params_t *params, char *setting, ws_error_t *error) {
    const char *name = strsep(&setting, "=");
    const int key = ws_param_find(ws_coding_keys(), ws_coding_key_count(), name);
    if (key < 0 || !setting || ws_coding_keys()[key].type == WS_PARAM_FILE)
        return ws_fail(error, "a coder takes no '%.60s'; write its settings as key=value", name);
    return ws_params_parse(params, (size_t)key, setting, error);
}

// A key that does not apply would silently be dropped.
static bool apply_defaults(ws_params_t *params, ws_error_t *error) {
    ws_params_t *given = ws_params_copy(params);
    ws_params_apply_defaults(params);
    size_t key = 0;
    while (key < ws_coding_key_count() &&
           (!ws_params_is_set(given, key) || ws_params_applies(params, key)))
        key++;
    ws_params_destroy(given);
    if (key == ws_coding_key_count())
        return true;
    ws_error_set(error, NULL, "%s applies only with ", ws_coding_keys()[key].name);
    ws_param_describe_needs(ws_coding_keys(), key, error->text, sizeof error->text);
    return false;
}

static ws_codec_t *codec_of(const char *settings, ws_params_t *params, ws_error_t *error) {
    char *copy = ws_strdup(settings);
    bool ok = true;
    for (char *rest = copy; ok && rest;) {
        char *setting = strsep(&rest, " \n");
        ok = !*setting || parse_setting(params, setting, error);
    }
    ws_code_traits_t traits;
    ok = ok && apply_defaults(params, error) && ws_coding_resolve(params, &traits, error);
    free(copy);
    return ok ? ws_coding_codec(params, error) : NULL;
}

ws_coder_t *ws_coder_new(const char *settings, ws_error_t *error) {
    ws_params_t *params = ws_params_new(ws_coding_keys(), ws_coding_key_count());
    ws_codec_t *codec = codec_of(settings, params, error);
    ws_coder_t *coder = codec ? ws_alloc(1, sizeof *coder) : NULL;
    if (coder)
        *coder = (ws_coder_t){.codec = codec,
                              .modulation = ws_coding_size(params, WS_CODING_MODULATION),
                              .constellation = ws_coding_constellation(params),
                              .harq = ws_harq_new(codec)};
    ws_params_destroy(params);
    return coder;
}

void ws_coder_destroy(ws_coder_t *coder) {
    if (!coder)
        return;
    ws_harq_destroy(coder->harq);
    ws_codec_destroy(coder->codec);
    ws_constellation_destroy(coder->constellation);
    free(coder);
}

size_t ws_coder_info_bits(const ws_coder_t *coder) {
    return coder->codec->framing.payload_bits;
}

size_t ws_coder_coded_bits(const ws_coder_t *coder) {
    return ws_codec_sent_bits(coder->codec);
}

size_t ws_coder_modulation(const ws_coder_t *coder) {
    return coder->modulation;
}

const ws_constellation_t *ws_coder_constellation(const ws_coder_t *coder) {
    return coder->constellation;
}

void ws_coder_encode(ws_coder_t *coder, const uint32_t *info, uint32_t *coded) {
    memcpy(coder->harq->payload, info, ws_coder_info_bits(coder) * sizeof *info);
    ws_harq_start(coder->harq, WS_ALL_FRAMES);
    ws_harq_send(coder->harq, coded);
}

static void copy_soft_bits(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    const ws_coder_t *coder = context;
    memcpy(llrs, coder->llrs + first, count * sizeof *llrs);
}

uint32_t ws_coder_decode(ws_coder_t *coder, const ws_llr_row_t *llrs, uint32_t *decoded) {
    ws_harq_process_t *harq = coder->harq;
    if (harq->frames) {
        coder->llrs = llrs;
        ws_harq_receive(harq, &(ws_demapper_t){.run_bits = WS_SYMBOL_ROWS,
                                               .demap = copy_soft_bits,
                                               .context = coder});
        ws_harq_collect(harq, true);
    }
    coder->wrong_frames = harq->crc_failures;
    for (size_t i = 0; i < ws_coder_info_bits(coder); i++) {
        decoded[i] = harq->decoded[i];
        coder->wrong_frames |= harq->decoded[i] ^ harq->payload[i];
    }
    return coder->wrong_frames;
}

uint32_t ws_coder_retransmit(ws_coder_t *coder, uint32_t *coded) {
    if (coder->harq->frames && ws_harq_retransmit(coder->harq, coder->wrong_frames))
        ws_harq_send(coder->harq, coded);
    return coder->harq->frames;
}
