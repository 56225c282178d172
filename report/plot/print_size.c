#include "report/plot/print_size.h"

#include <math.h>
#include <stdio.h>
#include <zlib.h>

static void replace(ws_buffer_t *picture, size_t start, size_t end, const void *bytes,
                    size_t length) {
    ws_buffer_t changed = {0};
    ws_buffer_append(&changed, picture->bytes, start);
    ws_buffer_append(&changed, bytes, length);
    ws_buffer_append(&changed, picture->bytes + end, picture->length - end);
    ws_buffer_clear(picture);
    *picture = changed;
}

static void state_in_svg(ws_buffer_t *svg, const ws_canvas_t *canvas) {
    ws_buffer_append_text(svg, "");
    svg->length--; // the zero byte serves only the search
    const char *text = (const char *)svg->bytes, *root = strstr(text, "<svg");
    const char *start = root ? strstr(root, "width=") : NULL;
    const char *end = start ? strstr(start, "viewBox=") : NULL;
    if (!end)
        return;
    const double pixel_mm = 25.4 / WS_PIXELS_PER_INCH;
    char size[80];
    snprintf(size, sizeof size, "width=\"%gmm\" height=\"%gmm\" ", canvas->width_px * pixel_mm,
             canvas->height_px * pixel_mm);
    replace(svg, (size_t)(start - text), (size_t)(end - text), size, strlen(size));
}

static void put_big_endian(uint8_t *to, uint32_t value) {
    for (int i = 0; i < 4; i++)
        to[i] = (uint8_t)(value >> (24 - 8 * i));
}

// The chunk pHYs goes after the signature and the header, whose lengths are fixed.
static void state_in_png(ws_buffer_t *png, const ws_canvas_t *canvas) {
    enum { HEADER_END = 33, TYPE = 4, ACROSS = 8, DOWN = 12, UNIT = 16, CRC = 17, METRE = 1 };
    if (png->length < HEADER_END)
        return;
    uint8_t chunk[CRC + 4] = {0, 0, 0, CRC - ACROSS, 'p', 'H', 'Y', 's', [UNIT] = METRE};
    const uint32_t pixels_per_m =
        (uint32_t)lround(ws_canvas_png_factor(canvas) * WS_PIXELS_PER_INCH / 0.0254);
    put_big_endian(chunk + ACROSS, pixels_per_m);
    put_big_endian(chunk + DOWN, pixels_per_m);
    put_big_endian(chunk + CRC, (uint32_t)crc32(0, chunk + TYPE, CRC - TYPE));
    replace(png, HEADER_END, HEADER_END, chunk, sizeof chunk);
}

void ws_state_print_size(ws_buffer_t *picture, const ws_canvas_t *canvas) {
    if (canvas->is_for_print && canvas->medium == WS_SVG)
        state_in_svg(picture, canvas);
    else if (canvas->is_for_print && canvas->medium == WS_PNG)
        state_in_png(picture, canvas);
}
