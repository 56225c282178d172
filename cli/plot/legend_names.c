#include "cli/plot/legend_names.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

static char separator_of(const ws_chart_t *chart, const char *names) {
    if (strchr(names, '\n') || ws_chart_set_count(chart) == 1)
        return '\n';
    return strchr(names, ';') || chart->curve_count == 1 ? ';' : ',';
}

static bool refuse(const ws_chart_t *chart, size_t count, ws_error_t *error) {
    ws_error_set(error, NULL, "--legend has %zu name%s, but the plot has %zu curve%s", count,
                 count == 1 ? "" : "s", chart->curve_count, chart->curve_count == 1 ? "" : "s");
    if (chart->overlay_count > 0)
        ws_text_append(error->text, sizeof error->text, ", or %zu with the overlays",
                       ws_chart_set_count(chart));
    ws_text_append(error->text, sizeof error->text,
                   "; part the names by ';', or give --legend once for each of these:");
    const int room = (int)((sizeof error->text - 200) / ws_chart_set_count(chart)) - 8;
    for (size_t i = 0; i < ws_chart_set_count(chart); i++)
        ws_text_append(error->text, sizeof error->text, "\n  %zu  %.*s", i + 1, room,
                       ws_chart_set(chart, i)->label.text);
    return false;
}

bool ws_name_curves(ws_chart_t *chart, const char *names, ws_error_t *error) {
    const char separator[] = {separator_of(chart, names), '\0'};
    size_t count = 1;
    for (const char *at = names; *at; at++)
        count += *at == *separator;
    if (count != chart->curve_count && count != ws_chart_set_count(chart))
        return refuse(chart, count, error);
    char *copy = ws_strdup(names), *rest = copy;
    for (size_t i = 0; i < count; i++)
        ws_caption_set(&ws_chart_set(chart, i)->label, ws_text_trim(strsep(&rest, separator)));
    free(copy);
    return true;
}
