#include "waveform/nr/precoding/codebook.h"

#include "common/memory.h"

#include <math.h>

enum { OVERSAMPLING = 4, TURN = WS_COUNT_OF(((ws_codebook_t *)0)->turns) };

// How far the second beam lies from the first, in orthogonal beams along the columns and the rows.
typedef struct {
    size_t count;
    uint8_t steps[4][2];
} offsets_t;

bool ws_codebook_has(size_t ports, size_t rows) {
    static const size_t PANELS[][2] = {{1, 1}, {2, 1}, {2, 2}, {4, 1},  {3, 2}, {6, 1}, {4, 2},
                                       {8, 1}, {4, 3}, {6, 2}, {12, 1}, {4, 4}, {8, 2}, {16, 1}};
    for (size_t i = 0; i < WS_COUNT_OF(PANELS); i++)
        if (2 * PANELS[i][0] * PANELS[i][1] == ports && PANELS[i][1] == rows)
            return true;
    return false;
}

// With 3 or 4 layers, a large panel is two halves with one beam and a phase between them.
static bool is_split(const ws_codebook_t *codebook) {
    return codebook->layers > 2 && codebook->columns * codebook->rows >= 8;
}

// Tables 5.2.2.2.1-3 and 5.2.2.2.1-4.
static offsets_t offsets_of(const ws_codebook_t *codebook) {
    const size_t columns = codebook->columns, rows = codebook->rows;
    if (codebook->layers == 1 || is_split(codebook))
        return (offsets_t){codebook->layers == 1 ? 1 : 4, {{0}}};
    if (codebook->layers == 2 && rows == 1)
        return (offsets_t){WS_MIN(columns, 4), {{0, 0}, {1, 0}, {2, 0}, {3, 0}}};
    if (codebook->layers == 2)
        return columns == rows ? (offsets_t){4, {{0, 0}, {1, 0}, {0, 1}, {1, 1}}}
                               : (offsets_t){4, {{0, 0}, {1, 0}, {0, 1}, {2, 0}}};
    if (rows == 1)
        return (offsets_t){WS_MIN(columns - 1, 4), {{1, 0}, {2, 0}, {3, 0}, {4, 0}}};
    return (offsets_t){columns + 1, {{1, 0}, {0, 1}, {1, 1}, {2, 0}}};
}

static size_t beams_along(size_t elements) {
    return elements > 1 ? OVERSAMPLING * elements : 1;
}

static size_t beam_columns(const ws_codebook_t *codebook) {
    return is_split(codebook) ? codebook->columns / 2 : codebook->columns;
}

void ws_codebook_init(ws_codebook_t *codebook, size_t ports, size_t rows, size_t layers) {
    *codebook =
        (ws_codebook_t){ports / 2 / rows, rows, layers, .phase_choices = layers == 1 ? 4 : 2};
    codebook->beam_choices =
        beams_along(beam_columns(codebook)) * beams_along(rows) * offsets_of(codebook).count;
    for (size_t i = 0; i < TURN; i++)
        codebook->turns[i] = ws_complex_scale(ws_complex_of_turns((double)i / TURN),
                                              (float)(1 / sqrt((double)(ports * layers))));
}

// Tables 5.2.2.2.1-1 and 5.2.2.2.1-5 to 8.
void ws_codebook_write(const ws_codebook_t *codebook, size_t beams, size_t phase,
                       ws_planes_t weights) {
    const size_t rows = codebook->rows, half = codebook->columns * rows,
                 width = beam_columns(codebook);
    const size_t across = beams_along(width), up = beams_along(rows), third = beams / across / up;
    const offsets_t offsets = offsets_of(codebook);
    for (size_t layer = 0; layer < codebook->layers; layer++) {
        const size_t is_second = layer % 2, is_negated = codebook->layers == 2 ? layer : layer / 2;
        const size_t l = beams % across + is_second * OVERSAMPLING * offsets.steps[third][0];
        const size_t m = beams / across % up + is_second * OVERSAMPLING * offsets.steps[third][1];
        for (size_t column = 0, port = 0; column < codebook->columns; column++)
            for (size_t row = 0; row < rows; row++, port++) {
                size_t angle = TURN / across * l * (column % width) + TURN / up * m * row;
                if (column >= width)
                    angle += TURN / 8 * third + TURN / 2 * is_second;
                ws_planes_set(weights, layer, port, codebook->turns[angle % TURN]);
                angle += TURN / 4 * phase + TURN / 2 * is_negated;
                ws_planes_set(weights, layer, half + port, codebook->turns[angle % TURN]);
            }
    }
}

void ws_codebook_draw(const ws_codebook_t *codebook, uint32_t word, ws_planes_t weights) {
    const size_t phases = codebook->phase_choices;
    const size_t choice = (size_t)((uint64_t)word * (codebook->beam_choices * phases) >> 32);
    ws_codebook_write(codebook, choice / phases, choice % phases, weights);
}

void ws_identity_precoder(size_t ports, size_t layers, ws_planes_t weights) {
    for (size_t layer = 0; layer < layers; layer++)
        for (size_t port = 0; port < ports; port++)
            ws_planes_set(weights, layer, port,
                          (ws_complex_t){port == layer ? 1 / sqrtf((float)layers) : 0, 0});
}
