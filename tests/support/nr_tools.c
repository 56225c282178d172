#include "tests/support/nr_tools.h"

#include "common/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

nr_figures_t run_nr(uint64_t blocks, const char *format, ...) {
    char settings[1000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(settings, sizeof settings, format, arguments);
    va_end(arguments);
    ws_point_t *point = point_of("nr", 1, "%s", settings);
    const outcome_t outcome = simulate(ws_point_copy(point), blocks);
    double values[sizeof(nr_figures_t) / sizeof(double)];
    nr_figures_t figures;
    if (point->model->figure_count + 1 != WS_COUNT_OF(values))
        abort();
    point->model->report(point->params, outcome.tally, values);
    values[WS_COUNT_OF(values) - 1] = fer_of(&outcome);
    memcpy(&figures, values, sizeof figures);
    ws_point_destroy(point);
    return figures;
}

double nr_crossing_db(uint64_t blocks, const char *settings, double share, double guess_db) {
    double last_db = guess_db + 1, last = run_nr(blocks, "%s snr_db=%.3f", settings, last_db).share;
    for (int step = 0; step < 10; step++) {
        const double now = run_nr(blocks, "%s snr_db=%.3f", settings, guess_db).share;
        const double slope = fmax((now - last) / (guess_db - last_db), 0.01);
        last = now;
        last_db = guess_db;
        guess_db += fmax(fmin((share - now) / slope, 2), -2);
        if (fabs(guess_db - last_db) < 0.25)
            return guess_db;
    }
    return NAN;
}

ws_planes_t random_planes(ws_stream_t *stream, size_t count, size_t length, double power) {
    const ws_planes_t planes = ws_planes_new(count, length);
    ws_planes_add_noise(planes, count, stream, power);
    for (size_t plane = 0; plane < count; plane++)
        for (size_t at = length; at < planes.stride / 2; at++)
            set_value(planes, plane, at, 0);
    return planes;
}
