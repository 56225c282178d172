#include "waveform/nr/precoding/open_loop.h"

#include "common/memory.h"
#include "waveform/nr/precoding/codebook.h"

#include <stdlib.h>

struct ws_open_loop {
    size_t ports;
    bool is_random;
    ws_bundles_t bundles;
    ws_codebook_t codebooks[WS_MAX_LAYERS];
    ws_planes_t weights;
};

ws_open_loop_t *ws_open_loop_new(size_t ports, size_t panel_rows, bool is_random,
                                 const ws_bundles_t *bundles) {
    ws_open_loop_t *source = ws_alloc(1, sizeof *source);
    source->ports = ports;
    source->is_random = is_random;
    source->bundles = *bundles;
    source->weights = ws_planes_new(bundles->count * WS_MAX_LAYERS, ports);
    for (size_t layers = 1; is_random && layers <= WS_MIN(ports, WS_MAX_LAYERS); layers++)
        ws_codebook_init(&source->codebooks[layers - 1], ports, panel_rows, layers);
    return source;
}

void ws_open_loop_destroy(ws_open_loop_t *source) {
    if (source)
        ws_planes_free(source->weights);
    free(source);
}

ws_precoding_t ws_open_loop_next(ws_open_loop_t *source, size_t layers, ws_stream_t *stream) {
    uint32_t words[WS_MAX_PRBS];
    if (source->is_random)
        ws_stream_words(stream, words, source->bundles.count);
    for (size_t i = 0; i < source->bundles.count; i++) {
        const ws_planes_t weights = ws_planes_from(source->weights, i * layers);
        if (source->is_random)
            ws_codebook_draw(&source->codebooks[layers - 1], words[i], weights);
        else
            ws_identity_precoder(source->ports, layers, weights);
    }
    return (ws_precoding_t){&source->bundles, layers, source->weights};
}
