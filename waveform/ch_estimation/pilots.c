#include "waveform/ch_estimation/pilots.h"

void ws_estimate_init(ws_estimate_t *estimate, ws_plane_shape_t shape) {
    const size_t planes = WS_MAX_PILOT_SYMBOLS * shape.rows;
    *estimate = (ws_estimate_t){
        .response = {.shape = shape, .terms = ws_planes_new(planes * shape.columns, shape.length)},
        .residuals = ws_planes_new(planes, shape.length)};
}

void ws_estimate_clear(ws_estimate_t *estimate) {
    ws_planes_free(estimate->response.terms);
    ws_planes_free(estimate->residuals);
}
