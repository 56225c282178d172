// cc -O2 -shared coded.c -o coded.so $(pkg-config --cflags --libs wavesweep)
#include <waveform/plugin.h>

enum { EBN0_DB, CLIP, FRAMES = 32 * WS_BATCH, INFO_BITS = 58, CODED_BITS = 2 * (INFO_BITS + 6) };

static const ws_param_t PARAMS[] = {
    {"ebn0_db", WS_PARAM_REAL, .min = -20, .max = 50, .default_text = "3", .is_curve_axis = true},
    {"clip", WS_PARAM_REAL, .min = 0, .max = 99, .default_text = "99", .help = "the ADC's limit"}};

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    *shape = (ws_shape_t){.block_frames = FRAMES, .burst_bits = INFO_BITS};
    return ws_params_real(params, CLIP) > 0 || ws_fail_key(error, "clip", "clip must be above 0");
}

static bool run_block(void *params, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    const double n0 = CODED_BITS / 2.0 / INFO_BITS / ws_from_db(ws_params_real(params, EBN0_DB));
    const float clip = (float)ws_params_real(params, CLIP);
    const ws_flat_channel_t channel = ws_awgn_channel(n0);
    const ws_conv_code_t code = ws_conv_code((unsigned[]){0133, 0171}, 2);
    ws_conv_t *conv = ws_conv_new(&code, INFO_BITS);
    ws_stream_t data, noise;
    ws_stream_open(&data, &block->entry, WS_STREAM_DATA);
    ws_stream_open(&noise, &block->entry, WS_STREAM_NOISE);
    for (int first = 0; first < FRAMES; first += WS_BATCH) { // a word holds a bit of 32 frames
        uint32_t info[INFO_BITS], coded[CODED_BITS], decoded[INFO_BITS], errors[WS_BATCH];
        ws_llr_row_t llrs[CODED_BITS];
        ws_symbols_t symbols;
        ws_stream_words(&data, info, INFO_BITS);
        ws_conv_encode(conv, info, coded);
        ws_modulate(WS_QPSK, coded, CODED_BITS / 2, &symbols);
        ws_flat_channel_apply(&channel, NULL, &noise, &symbols);
        for (size_t i = 0; i < symbols.rows * WS_BATCH; i++) {
            symbols.i[i] = WS_MAX(-clip, WS_MIN(symbols.i[i], clip));
            symbols.q[i] = WS_MAX(-clip, WS_MIN(symbols.q[i], clip));
        }
        ws_demap(WS_QPSK, &symbols, (float)n0, llrs);
        ws_conv_decode(conv, llrs, decoded);
        ws_batch_count_errors(info, decoded, INFO_BITS, 1, errors);
        for (int frame = 0; frame < WS_BATCH; frame++)
            ws_block_frame(block, INFO_BITS, errors[frame], errors[frame] > 0);
    }
    ws_conv_destroy(conv);
    return true;
}

static const ws_model_t MODEL = {
    "clipped",          "the K=7 code on QPSK, with a clipping receiver",
    .params = PARAMS,   .param_count = WS_COUNT_OF(PARAMS),
    .resolve = resolve, .run_block = run_block};
WS_PLUGIN(MODEL);
