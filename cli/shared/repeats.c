#include "cli/shared/repeats.h"

#include "common/memory.h"
#include "common/text.h"
#include "sweep/axis.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum { CONDITIONS, NAMES, NUMBERS, SWEEPS, AXES, TEXTS } list_kind_t;

typedef struct {
    const char *option;
    ws_param_type_t type;
    list_kind_t kind;
} list_t;

// An option's name and type mean the same in every command.
static const list_t LISTS[] = {{"where", WS_PARAM_TEXT, CONDITIONS},
                               {"add", WS_PARAM_TEXT, NAMES},
                               {"revoke", WS_PARAM_TEXT, NAMES},
                               {"ignore", WS_PARAM_TEXT, NAMES},
                               {"y", WS_PARAM_TEXT, NAMES},
                               {"limits", WS_PARAM_TEXT, NAMES},
                               {"target", WS_PARAM_TEXT, NUMBERS},
                               {"target-ber", WS_PARAM_TEXT, NUMBERS},
                               {"target-fer", WS_PARAM_TEXT, NUMBERS},
                               {"sweep", WS_PARAM_TEXT, SWEEPS},
                               {"log", WS_PARAM_CHOICE, AXES},
                               {"legend", WS_PARAM_TEXT, TEXTS},
                               {"overlay", WS_PARAM_TEXT, TEXTS}};

// Twice the longest value, so a text that is cut short here is still refused as too long.
typedef struct {
    char text[2 * WS_MAX_VALUE_BYTES];
} joined_t;

static const list_t *list_of(const ws_param_t *option) {
    for (size_t i = 0; i < WS_COUNT_OF(LISTS); i++)
        if (strcmp(option->name, LISTS[i].option) == 0 && option->type == LISTS[i].type)
            return &LISTS[i];
    return NULL;
}

bool ws_option_adds_up(const ws_param_t *option) {
    return list_of(option) != NULL;
}

static bool has_item(const char *list, const char *item) {
    const size_t length = strlen(item);
    for (const char *at = list; (at = strstr(at, item)); at++)
        if ((at == list || at[-1] == ',') && (at[length] == ',' || !at[length]))
            return true;
    return false;
}

// Each list is read by itself, since "1:3" and "5" are sound but "1:3,5" is ambiguous.
static bool add_items(joined_t *joined, const list_t *list, const char *text, ws_error_t *error) {
    const ws_param_t item = {list->option, list->kind == NAMES ? WS_PARAM_TEXT : WS_PARAM_REAL,
                             .min = -INFINITY, .max = INFINITY};
    ws_axis_t items;
    const bool ok = ws_axis_parse(&items, &item, text, error);
    for (size_t i = 0; ok && i < items.count; i++)
        if (!has_item(joined->text, items.values[i]))
            ws_text_append(joined->text, sizeof joined->text, "%s%s", *joined->text ? "," : "",
                           items.values[i]);
    ws_axis_clear(&items);
    return ok;
}

static bool is_all(const list_t *list, const char *text) {
    return list->kind == SWEEPS && strcasecmp(text, "all") == 0;
}

static bool join(joined_t *joined, const ws_param_t *option, const char *first, const char *second,
                 ws_error_t *error) {
    const list_t *list = list_of(option);
    if (!list || (list->kind == AXES && (!strcmp(first, "none") || !strcmp(second, "none"))))
        return ws_fail(error, "--%s is given twice, as '%.200s' and as '%.200s'; keep one",
                       option->name, first, second);
    if (list->kind == CONDITIONS) {
        snprintf(joined->text, sizeof joined->text, "%s; %s", first, second);
    } else if (list->kind == AXES) {
        strcpy(joined->text, "xy"); // any two of x, y and xy
    } else {
        if (!(is_all(list, first) || add_items(joined, list, first, error)) ||
            !(is_all(list, second) || add_items(joined, list, second, error)))
            return false;
        if (is_all(list, first) || is_all(list, second))
            strcpy(joined->text, "all");
    }
    return true;
}

// The texts are kept whole and in order, also equal and empty ones, as one line each.
static void add_text(ws_params_t *options, size_t index, const char *text) {
    const size_t start = strlen(ws_params_text(options, index)) + 1,
                 size = start + strlen(text) + 1;
    char *lines = ws_alloc(size, 1);
    snprintf(lines, size, "%s\n%s", ws_params_text(options, index), text);
    for (char *line_end = lines + start; (line_end = strchr(line_end, '\n'));)
        *line_end = ' ';
    ws_params_set_text(options, index, lines);
    free(lines);
}

bool ws_option_repeat(ws_params_t *options, size_t index, const char *text, ws_error_t *error) {
    const list_t *list = list_of(&ws_params_description(options)[index]);
    if (list && list->kind == TEXTS) {
        add_text(options, index, text);
        return true;
    }
    char *first = ws_strdup(ws_params_text(options, index));
    bool ok = ws_params_parse(options, index, text, error);
    const char *second = ws_params_text(options, index); // in the one spelling of its value
    joined_t joined = {""};
    if (ok && strcmp(first, second) != 0)
        ok = join(&joined, &ws_params_description(options)[index], first, second, error) &&
             ws_params_parse(options, index, joined.text, error);
    free(first);
    return ok;
}
