// Any bytes, as a sweep file and as a submission, give a reason or a sweep whose points a worker
// would read back as the same points.
#include "common/memory.h"
#include "sweep/input/input.h"
#include "sweep/text_file.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>
#include <string.h>

static void expand(const ws_sweep_input_t *input) {
    ws_error_t error = {.text = ""};
    ws_sweep_t *sweep = ws_sweep_input_expand(input, &error);
    if (!sweep) {
        if (!*error.text)
            abort();
        return;
    }
    char title[80];
    ws_sweep_input_title(input, title, sizeof title);
    const ws_point_t *last = sweep->points[sweep->point_count - 1].point;
    ws_point_t *again = ws_point_parse(last->model, last->seed, last->settings, &error);
    if (!again || !ws_hash_equal(&again->identity, &last->identity) ||
        !*ws_sweep_label(sweep, sweep->point_count - 1).text)
        abort();
    ws_point_destroy(again);
    ws_sweep_destroy(sweep);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    static const char NAME[] = "fuzz.ini";
    expand(&(ws_sweep_input_t){(char *)bytes, length});
    ws_error_t error;
    char *text = ws_text_decode((const char *)bytes, length, &error);
    if (!text)
        return 0;
    const size_t size = sizeof NAME + strlen(text) + 1;
    char *submission = ws_alloc(size, 1);
    stpcpy(mempcpy(submission, NAME, sizeof NAME), text);
    expand(&(ws_sweep_input_t){submission, size});
    free(submission);
    free(text);
    return 0;
}
