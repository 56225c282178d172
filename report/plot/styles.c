#include "report/plot/styles.h"

#include "common/memory.h"
#include "report/plot/chart.h"

// The colours are Okabe and Ito's, without the yellow. The counts of colours and of markers have no
// common factor, so no two curves share both. The triangle that points down is kept for upper
// bounds.
static const char *const COLOURS[WS_COLOUR_COUNT] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                                     "e69f00", "56b4e9", "000000"};
static const int MARKERS[] = {7, 4, 9, 12, 5, 6, 13, 8, 2, 15, 1, 14};
static const int DASHES[] = {1, 2, 4, 5, 3}; // for those that repeat a marker
static const char LETTERS[WS_MAX_CURVES + 1] =
    "ox*#@%&=abcdefghijklmnpqrstuwyzABCDEFGHIJKLMNOPQRSTUWXYZ1234";

ws_style_t ws_style_of(size_t index) {
    return (ws_style_t){COLOURS[index % WS_COLOUR_COUNT], MARKERS[index % WS_COUNT_OF(MARKERS)],
                        DASHES[index / WS_COUNT_OF(MARKERS)], LETTERS[index]};
}
