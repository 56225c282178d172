#include "waveform/coding/modulation.h"

#include "common/text.h"
#include "waveform/dsp/files/constellation_file.h"
#include "waveform/dsp/pam.h"

static const ws_constellation_file_t *file_of(const ws_params_t *params) {
    ws_attachment_t *file = ws_params_attachment(params, WS_CODING_CONSTELLATION);
    ws_error_t none; // it was read when it was attached
    return file ? ws_attachment_contents(file, &ws_constellation_format, &none) : NULL;
}

static ws_rings_t usual_rings(const ws_params_t *params) {
    return ws_named_constellation_rings(ws_coding_size(params, WS_CODING_MODULATION));
}

void ws_coding_set_default_rings(ws_params_t *params, const ws_rings_t *rings) {
    if (rings->count == 0 || ws_params_is_set(params, WS_CODING_RING_RATIOS))
        return;
    char text[WS_MAX_OUTER_RINGS * sizeof(ws_number_text_t)] = "";
    for (size_t i = 0; i < rings->count; i++)
        ws_text_append(text, sizeof text, "%s%s", i ? "/" : "",
                       ws_format_real(rings->ratios[i]).text);
    ws_params_set_text(params, WS_CODING_RING_RATIOS, text);
}

static bool resolve_rings(ws_params_t *params, ws_error_t *error) {
    const ws_rings_t usual = usual_rings(params);
    if (usual.count == 0)
        return true;
    ws_coding_set_default_rings(params, &usual);
    double ratios[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, WS_CODING_RING_RATIOS, ratios);
    bool ok = count == usual.count;
    for (size_t i = 0; ok && i < count; i++)
        ok = ratios[i] > (i == 0 ? 1 : ratios[i - 1]);
    return ok || ws_fail_key(
                     error, "ring_ratios", "with modulation = %s, ring_ratios cannot be %.60s; %s",
                     ws_params_text(params, WS_CODING_MODULATION),
                     ws_params_text(params, WS_CODING_RING_RATIOS),
                     usual.count == 1 ? "it takes one ratio above 1, such as 2.85"
                                      : "it takes two rising ratios above 1, such as 2.84/5.27");
}

bool ws_coding_resolve_modulation(ws_params_t *params, ws_error_t *error) {
    if (!ws_params_is_set(params, WS_CODING_CONSTELLATION)) {
        ws_coding_set_default(params, WS_CODING_MODULATION, WS_BPSK);
        return resolve_rings(params, error);
    }
    if (ws_params_is_set(params, WS_CODING_MODULATION))
        return ws_fail_key(error, "constellation",
                           "give modulation or constellation, not both; these settings have "
                           "modulation = %s",
                           ws_params_text(params, WS_CODING_MODULATION));
    return file_of(params) ||
           ws_fail_key(error, "constellation", "the file of constellation is not at hand");
}

ws_constellation_t *ws_coding_constellation(const ws_params_t *params) {
    const ws_constellation_file_t *file = file_of(params);
    ws_error_t none;
    if (file)
        return ws_constellation_new_with_pam(file->points, file->count, &none);
    ws_rings_t rings = usual_rings(params);
    double ratios[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, WS_CODING_RING_RATIOS, ratios);
    for (size_t i = 0; i < WS_MIN(count, rings.count); i++)
        rings.ratios[i] = ratios[i];
    return ws_named_constellation_with_rings(ws_coding_size(params, WS_CODING_MODULATION), &rings);
}

const ws_constellation_t *ws_coding_own_constellation(const ws_params_t *params) {
    const ws_constellation_file_t *file = file_of(params);
    return file ? file->constellation : NULL;
}

size_t ws_coding_searched_points(const ws_params_t *params) {
    const ws_constellation_t *own = ws_coding_own_constellation(params);
    const bool is_searched =
        own ? ws_constellation_is_searched(own) : usual_rings(params).count > 0;
    return is_searched ? (size_t)1 << ws_coding_symbol_bits(params) : 0;
}

size_t ws_coding_symbol_dimensions(const ws_params_t *params) {
    const ws_constellation_file_t *file = file_of(params);
    return (file ? file->is_real : ws_coding_symbol_bits(params) == 1) ? 1 : 2;
}
