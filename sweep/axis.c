#include "sweep/axis.h"

#include "common/memory.h"
#include "common/text.h"

#include <czmq.h>

typedef struct {
    ws_axis_t *axis;
    const ws_param_t *param;
    ws_params_t *scratch;
    zhashx_t *seen;
    size_t offered;
} builder_t;

static bool too_many(const builder_t *builder, ws_error_t *error) {
    return ws_fail(error, "%s has more than %d values", builder->param->name, WS_MAX_POINTS);
}

static bool add_value(builder_t *builder, const char *text, ws_error_t *error) {
    if (++builder->offered > WS_MAX_POINTS)
        return too_many(builder, error);
    if (!ws_params_parse(builder->scratch, 0, text, error))
        return false;
    const char *value = ws_params_text(builder->scratch, 0);
    ws_axis_t *axis = builder->axis;
    if (zhashx_insert(builder->seen, value, builder) == 0) {
        axis->values = ws_grow(axis->values, axis->count, sizeof *axis->values);
        axis->values[axis->count++] = ws_strdup(value);
    }
    return true;
}

// Rounds away the error of binary fractions, so that 0:0.1:1 holds the very number 0.3.
static bool add_step(builder_t *builder, double value, double scale, ws_error_t *error) {
    int decimals = 13;
    for (; scale >= 10 && decimals > 0; decimals--)
        scale /= 10;
    for (; scale > 0 && scale < 1 && decimals < 40; decimals++)
        scale *= 10;
    char text[400];
    snprintf(text, sizeof text, "%.*f", decimals, value);
    return add_value(builder, ws_format_real(strtod(text, NULL)).text, error);
}

static bool add_range(builder_t *builder, char *text, bool is_alone, ws_error_t *error) {
    const char *name = builder->param->name;
    char typed[64];
    snprintf(typed, sizeof typed, "%s", text);
    double parts[3] = {0};
    size_t count = 0;
    for (char *rest = text; rest; count++)
        if (count == 3 || !ws_parse_real(strsep(&rest, ":"), &parts[count]))
            return ws_fail(error, "%s cannot be '%s'; a range is first:step:last", name, typed);
    if (count == 2 && !is_alone)
        return ws_fail(error,
                       "'%s' in the list for %s is ambiguous; write a range as first:step:last, "
                       "and decimals with a point, not a comma",
                       typed, name);
    const double first = parts[0], step = count == 3 ? parts[1] : 1, last = parts[count - 1];
    const double steps = step == 0 ? -1 : floor((last - first) / step + 1e-9);
    if (steps < 0)
        return ws_fail(error, "the range %s for %s is empty; a range is first:step:last", typed,
                       name);
    if (!(steps < WS_MAX_POINTS))
        return too_many(builder, error);
    for (size_t i = 0; i <= (size_t)steps; i++)
        if (!add_step(builder, first + (double)i * step, fmax(fabs(first), fabs(last)), error))
            return false;
    return true;
}

// Removes one pair of quotes or brackets around the whole text.
static char *unwrap(char *text, const char *openers, const char *closers) {
    text = ws_text_trim(text);
    const char *opener = *text ? strchr(openers, *text) : NULL;
    char *closer = opener ? strchr(text + 1, closers[opener - openers]) : NULL;
    if (!closer || closer[1])
        return text;
    *closer = '\0';
    return ws_text_trim(text + 1);
}

static char *unquote(char *text) {
    return unwrap(text, "\"'", "\"'");
}

static void remove_spaces_around_colons(char *text) {
    char *out = text;
    for (const char *in = text; *in;) {
        const size_t spaces = strspn(in, " \t");
        if (spaces > 0 && in[spaces] != ':' && !(out > text && out[-1] == ':'))
            *out++ = ' ';
        in += spaces;
        if (*in)
            *out++ = *in++;
    }
    *out = '\0';
}

// Finds commas that are probably decimal or thousands separators. "0,5, 1,5" and "0,5 1,5" mix
// commas between digits with spaces between values, and "1,000" has a group of digits that no list
// would hold.
static bool has_doubtful_commas(const char *text) {
    bool has_tight_comma = false;
    for (const char *c = strchr(text, ','); c; c = strchr(c + 1, ','))
        has_tight_comma |=
            c > text && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]);
    for (const char *c = strpbrk(text, ", "); c; c = strpbrk(c + 1, ", "))
        if (c[1] == '0' && isdigit((unsigned char)c[2]))
            return true;
    return has_tight_comma && strchr(text, ' ');
}

// Numbers may also be separated by spaces, as in MATLAB's [0 2 4].
static bool add_numbers(builder_t *builder, char *text, ws_error_t *error) {
    remove_spaces_around_colons(text);
    if (has_doubtful_commas(text))
        return ws_fail(error,
                       "'%.60s' for %s is ambiguous; commas separate values, so write decimals "
                       "with a point and no separator between thousands",
                       text, builder->param->name);
    const bool is_alone = !strpbrk(text, ", ");
    char *rest = NULL;
    for (char *item = strtok_r(text, ", ", &rest); item; item = strtok_r(NULL, ", ", &rest)) {
        item = unquote(item);
        if (!(strchr(item, ':') ? add_range(builder, item, is_alone, error)
                                : add_value(builder, item, error)))
            return false;
    }
    return true;
}

static bool add_words(builder_t *builder, char *text, ws_error_t *error) {
    while (text) {
        char *item = unquote(strsep(&text, ","));
        const bool is_range = builder->param->type == WS_PARAM_FRACTION && strchr(item, ':');
        if (*item &&
            !(is_range ? add_range(builder, item, false, error) : add_value(builder, item, error)))
            return false;
    }
    return true;
}

// Spaces separate the fractions of "[1/2 3/4]", but not those of "1 / 2, 3/4".
static bool is_parted_by_commas(const char *text) {
    return strchr(text, '/') && (strchr(text, ',') || strstr(text, " /") || strstr(text, "/ "));
}

static bool add_auto(builder_t *builder, ws_error_t *error) {
    if (!builder->param->is_curve_axis)
        return ws_fail(error, "%s cannot be auto; only a model's curve axis can, such as its SNR",
                       builder->param->name);
    *builder->axis = (ws_axis_t){ws_alloc(1, sizeof(char *)), 1, true};
    builder->axis->values[0] = ws_strdup("auto");
    return true;
}

bool ws_axis_parse(ws_axis_t *axis, const ws_param_t *param, const char *text, ws_error_t *error) {
    *axis = (ws_axis_t){0};
    builder_t builder = {axis, param, ws_params_new(param, 1), zhashx_new(), 0};
    char *copy = ws_strdup(text), *list = unwrap(unquote(copy), "[{", "]}");
    const bool is_numeric = param->type == WS_PARAM_INTEGER || param->type == WS_PARAM_REAL ||
                            (param->type == WS_PARAM_FRACTION && !is_parted_by_commas(list));
    bool ok = !is_numeric                     ? add_words(&builder, list, error)
              : strcasecmp(list, "auto") == 0 ? add_auto(&builder, error)
                                              : add_numbers(&builder, list, error);
    if (ok && axis->count == 0)
        ok = ws_fail(error, "%s has no value", param->name);
    free(copy);
    zhashx_destroy(&builder.seen);
    ws_params_destroy(builder.scratch);
    return ok;
}

void ws_axis_clear(ws_axis_t *axis) {
    for (size_t i = 0; i < axis->count; i++)
        free(axis->values[i]);
    free(axis->values);
    *axis = (ws_axis_t){0};
}

bool ws_is_channel_probability(const ws_model_t *model, const char *name) {
    return model && !model->code &&
           (strcmp(name, "crossover") == 0 || strcmp(name, "erasure") == 0);
}
