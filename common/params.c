#include "common/params.h"

#include "common/buffer.h"
#include "common/memory.h"
#include "common/text.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// What a value has on the heap. A sweep holds many thousands of values, so a default or a choice
// has nothing there: its text is the description's.
typedef struct {
    ws_attachment_t *attachment;
    char text[];
} own_text_t;

typedef struct {
    const char *text; // NULL while unset
    union {
        int64_t integer;
        double real;
        ws_fraction_t fraction;
    };
} value_t;

enum { REDUNDANT_WORDS = 2, SPARE_PLACES = 12 };

struct ws_params {
    const ws_param_t *description;
    size_t count;
    ws_buffer_t note;
    uint64_t redundant[REDUNDANT_WORDS]; // a bit for each of the first values
    // A model has many keys, of which a point sets few. So a value gets a place only once it is
    // written. Place 0 stands for all others, and stays unset.
    value_t *values;
    uint32_t places_used, places_allocated;
    uint32_t places[];
};

static const value_t *value_of(const ws_params_t *params, size_t index) {
    return &params->values[params->places[index]];
}

// The pointer lasts until another value is written.
static value_t *writable_value(ws_params_t *params, size_t index) {
    if (params->places[index] != 0)
        return &params->values[params->places[index]];
    if (params->places_used == params->places_allocated) {
        params->places_allocated += SPARE_PLACES;
        params->values = ws_resize(params->values, params->places_allocated, sizeof(value_t));
    }
    params->places[index] = params->places_used++;
    return memset(&params->values[params->places[index]], 0, sizeof(value_t));
}

int ws_param_find(const ws_param_t *description, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (*description[i].name == *name && strcmp(description[i].name, name) == 0)
            return (int)i;
    return -1;
}

bool ws_param_names_file(const ws_param_t *param, const char *text) {
    return param->type == WS_PARAM_FILE ||
           (param->format && (*text == '@' || ws_text_ends_with(text, ".py")));
}

static void describe_range(const ws_param_t *param, char *text, size_t size) {
    const double ends[] = {param->min, param->max};
    const char *const words[] = {"from", isfinite(param->min) ? "to" : "up to"};
    for (size_t i = 0; i < WS_COUNT_OF(ends); i++)
        if (isfinite(ends[i]) && param->type == WS_PARAM_INTEGER)
            ws_text_append(text, size, " %s %" PRId64, words[i],
                           ends[i] < 0x1p63 ? (int64_t)fmax(ends[i], -0x1p63) : INT64_MAX);
        else if (isfinite(ends[i]))
            ws_text_append(text, size, " %s %g", words[i], ends[i]);
}

void ws_param_describe_values(const ws_param_t *param, char *text, size_t size) {
    switch (param->type) {
    case WS_PARAM_INTEGER:
    case WS_PARAM_REAL:
        ws_text_append(text, size, param->type == WS_PARAM_REAL ? "a number" : "a whole number");
        describe_range(param, text, size);
        break;
    case WS_PARAM_CHOICE:
        for (size_t i = 0; param->choices[i]; i++) {
            const char *separator = param->choices[i + 1] || param->format ? ", " : " or ";
            ws_text_append(text, size, "%s%s", i ? separator : "", param->choices[i]);
        }
        ws_text_append(text, size, "%s", param->format ? " or FILE.py" : "");
        break;
    case WS_PARAM_NUMBERS:
        ws_text_append(text, size, "numbers joined by '/'%s",
                       isfinite(param->min) || isfinite(param->max) ? ", each" : "");
        describe_range(param, text, size);
        break;
    case WS_PARAM_FRACTION:
        ws_text_append(text, size, "a fraction or a decimal");
        describe_range(param, text, size);
        break;
    case WS_PARAM_TEXT:
        ws_text_append(text, size, "text");
        break;
    case WS_PARAM_FILE:
        ws_text_append(text, size, "a file's name");
        break;
    }
    if (param->unit)
        ws_text_append(text, size, " (%s)", param->unit);
}

static size_t needed_choice(const ws_param_t *description, size_t index) {
    const int needed = ws_param_find(description, index, description[index].needs);
    assert(needed >= 0);
    return (size_t)needed;
}

void ws_param_describe_needs(const ws_param_t *description, size_t index, char *text, size_t size) {
    const ws_param_t *needed = &description[needed_choice(description, index)];
    const uint32_t choices = description[index].needs_choices;
    ws_text_append(text, size, choices ? "%s =" : "%s", needed->name);
    if (choices && !needed->choices) {
        ws_text_append(text, size, " %d to %d", __builtin_ctz(choices),
                       31 - __builtin_clz(choices));
        return;
    }
    const char *names[32];
    size_t i = 0, count = 0;
    for (; choices && i < WS_COUNT_OF(names) && needed->choices[i]; i++)
        if (choices >> i & 1)
            names[count++] = needed->choices[i];
    if (needed->format && i < WS_COUNT_OF(names) && choices >> i & 1)
        names[count++] = "FILE.py";
    for (i = 0; i < count; i++)
        ws_text_append(text, size, "%s %s", i == 0 ? "" : i + 1 < count ? "," : " or", names[i]);
}

ws_params_t *ws_params_new(const ws_param_t *description, size_t count) {
    ws_params_t *params = ws_alloc(1, sizeof *params + count * sizeof params->places[0]);
    params->description = description;
    params->count = count;
    params->values = ws_alloc(1, sizeof(value_t));
    params->places_used = params->places_allocated = 1;
    return params;
}

// NULL if the value is unset, or its text is the description's.
static own_text_t *own_text_of(const ws_params_t *params, size_t index) {
    const ws_param_t *param = &params->description[index];
    const value_t *value = value_of(params, index);
    if (!value->text || value->text == param->default_text ||
        (param->choices && value->text == param->choices[value->integer]))
        return NULL;
    return (own_text_t *)(value->text - offsetof(own_text_t, text));
}

static const char *own_text_new(const char *text, ws_attachment_t *attachment) {
    const size_t bytes = strlen(text) + 1;
    own_text_t *own = ws_resize(NULL, 1, sizeof *own + bytes);
    own->attachment = ws_attachment_keep(attachment);
    return memcpy(own->text, text, bytes);
}

ws_params_t *ws_params_copy(const ws_params_t *params) {
    const size_t bytes = sizeof *params + params->count * sizeof params->places[0];
    ws_params_t *copy = memcpy(ws_resize(NULL, 1, bytes), params, bytes);
    copy->places_allocated = params->places_used;
    copy->values = memcpy(ws_resize(NULL, params->places_used, sizeof(value_t)), params->values,
                          params->places_used * sizeof(value_t));
    copy->note = (ws_buffer_t){0};
    ws_buffer_append(&copy->note, params->note.bytes, params->note.length);
    for (size_t i = 0; i < params->count; i++) {
        const own_text_t *own = own_text_of(params, i);
        if (own)
            writable_value(copy, i)->text = own_text_new(own->text, own->attachment);
    }
    return copy;
}

void ws_params_destroy(ws_params_t *params) {
    if (!params)
        return;
    for (size_t i = 0; i < params->count; i++)
        ws_params_unset(params, i);
    ws_buffer_clear(&params->note);
    free(params->values);
    free(params);
}

const ws_param_t *ws_params_description(const ws_params_t *params) {
    return params->description;
}

static bool is_redundant(const ws_params_t *params, size_t index) {
    return index / 64 < REDUNDANT_WORDS && params->redundant[index / 64] >> index % 64 & 1;
}

static void set_redundant(ws_params_t *params, size_t index, bool is_wanted) {
    if (index / 64 < REDUNDANT_WORDS && is_redundant(params, index) != is_wanted)
        params->redundant[index / 64] ^= (uint64_t)1 << index % 64;
}

void ws_params_unset(ws_params_t *params, size_t index) {
    own_text_t *own = own_text_of(params, index);
    if (own) {
        ws_attachment_release(own->attachment);
        free(own);
    }
    if (params->places[index] != 0)
        *writable_value(params, index) = (value_t){0};
    set_redundant(params, index, false);
}

void ws_params_set_text(ws_params_t *params, size_t index, const char *text) {
    const char *default_text = params->description[index].default_text;
    const char *kept =
        default_text && strcmp(text, default_text) == 0 ? default_text : own_text_new(text, NULL);
    ws_params_unset(params, index);
    writable_value(params, index)->text = kept;
}

void ws_params_set_integer(ws_params_t *params, size_t index, int64_t value) {
    const ws_param_t *param = &params->description[index];
    if (param->choices) {
        ws_params_unset(params, index);
        writable_value(params, index)->text = param->choices[value];
    } else {
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRId64, value);
        ws_params_set_text(params, index, digits);
    }
    writable_value(params, index)->integer = value;
}

void ws_params_set_real(ws_params_t *params, size_t index, double value) {
    ws_params_set_text(params, index, ws_format_real(value).text);
    writable_value(params, index)->real = value;
}

void ws_params_set_fraction(ws_params_t *params, size_t index, ws_fraction_t value) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu32 "/%" PRIu32, value.numerator, value.denominator);
    ws_params_set_text(params, index, text);
    writable_value(params, index)->fraction = value;
}

void ws_params_mark_redundant(ws_params_t *params, size_t index) {
    set_redundant(params, index, true);
}

static bool in_range(const ws_param_t *param, double value) {
    return value >= param->min && value <= param->max;
}

// Returns their count, or 0 if the text is no list of numbers.
static size_t split_numbers(const char *text, double numbers[WS_MAX_NUMBERS]) {
    char copy[WS_MAX_VALUE_BYTES];
    const size_t length = strnlen(text, sizeof copy - 1);
    memcpy(copy, text, length);
    copy[length] = '\0';
    size_t count = 0;
    for (char *rest = copy; rest; count++)
        if (count == WS_MAX_NUMBERS ||
            !ws_parse_real(ws_text_trim(strsep(&rest, "/")), &numbers[count]))
            return 0;
    return count;
}

static bool parse_numbers(ws_params_t *params, size_t index, const char *text) {
    double numbers[WS_MAX_NUMBERS];
    const size_t count = split_numbers(text, numbers);
    char canonical[WS_MAX_VALUE_BYTES] = "";
    for (size_t i = 0; i < count; i++) {
        if (!in_range(&params->description[index], numbers[i]))
            return false;
        ws_text_append(canonical, sizeof canonical, "%s%s", i ? "/" : "",
                       ws_format_real(numbers[i]).text);
    }
    if (count > 0)
        ws_params_set_text(params, index, canonical);
    return count > 0;
}

// Returns the choice's index, or that of the NULL after the last. The standards write medium_a and
// medium-a alike, so an underscore stands for a hyphen unless a choice has it.
static int64_t find_choice(const char *const *choices, const char *text) {
    char hyphenated[64] = "";
    for (size_t i = 0; strlen(text) < sizeof hyphenated && text[i]; i++)
        hyphenated[i] = (char)(text[i] == '_' ? '-' : text[i]);
    int64_t index = 0, similar = -1;
    for (; choices[index] && strcasecmp(choices[index], text) != 0; index++)
        if (*hyphenated && strcasecmp(choices[index], hyphenated) == 0)
            similar = index;
    return choices[index] || similar < 0 ? index : similar;
}

static bool parse_value(ws_params_t *params, size_t index, const char *text) {
    const ws_param_t *param = &params->description[index];
    int64_t integer = 0;
    double real = 0;
    ws_fraction_t fraction;
    switch (param->type) {
    case WS_PARAM_INTEGER:
        if (!ws_parse_integer(text, &integer) || !in_range(param, (double)integer))
            return false;
        ws_params_set_integer(params, index, integer);
        return true;
    case WS_PARAM_REAL:
        if (!ws_parse_real(text, &real) || !in_range(param, real))
            return false;
        ws_params_set_real(params, index, real);
        return true;
    case WS_PARAM_CHOICE:
        integer = find_choice(param->choices, text);
        if (!param->choices[integer] && (!ws_param_names_file(param, text) || strchr(text, '\n')))
            return false;
        if (param->choices[integer])
            ws_params_set_integer(params, index, integer);
        else
            ws_params_set_text(params, index, text);
        writable_value(params, index)->integer = integer;
        return true;
    case WS_PARAM_FRACTION:
        if (!ws_fraction_parse(text, &fraction) ||
            !in_range(param, (double)fraction.numerator / fraction.denominator))
            return false;
        ws_params_set_fraction(params, index, fraction);
        return true;
    case WS_PARAM_NUMBERS:
        return parse_numbers(params, index, text);
    case WS_PARAM_TEXT:
    case WS_PARAM_FILE:
        if (!*text || strchr(text, '\n'))
            return false;
        ws_params_set_text(params, index, text);
        return true;
    }
    return false;
}

bool ws_params_parse(ws_params_t *params, size_t index, const char *text, ws_error_t *error) {
    const ws_param_t *param = &params->description[index];
    if (strlen(text) >= WS_MAX_VALUE_BYTES)
        return ws_fail_key(error, param->name, "a value of %s is longer than %d bytes", param->name,
                           WS_MAX_VALUE_BYTES - 1);
    if (parse_value(params, index, text))
        return true;
    ws_error_set(error, param->name, "%s cannot be '%.60s'; it takes ", param->name, text);
    enum { MOST_LISTED = 50 };
    size_t choices = 0;
    while (param->type == WS_PARAM_CHOICE && param->choices[choices])
        choices++;
    if (choices > MOST_LISTED)
        ws_text_append(error->text, sizeof error->text,
                       "one of the %zu names that 'wavesweep models MODEL' lists, from %s to %s",
                       choices, param->choices[0], param->choices[choices - 1]);
    else
        ws_param_describe_values(param, error->text, sizeof error->text);
    if (param->type == WS_PARAM_NUMBERS)
        ws_text_append(error->text, sizeof error->text, ", at most %d of them", WS_MAX_NUMBERS);
    return false;
}

static bool attach_whole(ws_params_t *params, size_t index, ws_attachment_t *attachment,
                         ws_error_t *error) {
    value_t *value = writable_value(params, index);
    if (!ws_attachment_contents(attachment, params->description[index].format, error)) {
        ws_error_prefix(error, "%.200s", value->text);
        error->key = params->description[index].name;
        return false;
    }
    const value_t attached = {own_text_new(value->text, attachment), {value->integer}};
    ws_params_unset(params, index);
    *value = attached;
    return true;
}

static bool imply(ws_params_t *params, const char *setting, size_t length, ws_error_t *error) {
    char *copy = ws_strndup(setting, length), *value = copy;
    const int index = ws_param_find(params->description, params->count, strsep(&value, "="));
    const bool ok = index >= 0 && value ? ws_params_is_set(params, (size_t)index) ||
                                              ws_params_parse(params, (size_t)index, value, error)
                                        : ws_fail(error, "the model has no key '%.60s'", copy);
    free(copy);
    return ok;
}

bool ws_params_attach(ws_params_t *params, size_t index, ws_attachment_t *attachment,
                      ws_error_t *error) {
    const char *text = ws_attachment_text(attachment);
    const size_t mark = strlen(WS_IMPLIED_SETTING_MARK);
    if (!params->description[index].format->write ||
        strncmp(text, WS_IMPLIED_SETTING_MARK, mark) != 0)
        return attach_whole(params, index, attachment, error);
    const char *end = text + strcspn(text, "\n"), *rest = end + (*end == '\n');
    if (!imply(params, text + mark, (size_t)(end - text) - mark, error)) {
        ws_error_prefix(error, "%.200s", value_of(params, index)->text);
        return false;
    }
    ws_attachment_t *file = ws_attachment_of_text(rest, strlen(rest));
    if (ws_attachment_name(attachment))
        ws_attachment_set_name(file, ws_attachment_name(attachment));
    const bool ok = attach_whole(params, index, file, error);
    ws_attachment_release(file);
    return ok;
}

ws_attachment_t *ws_params_attachment(const ws_params_t *params, size_t index) {
    const own_text_t *own = own_text_of(params, index);
    return own ? own->attachment : NULL;
}

static bool is_met(const ws_param_t *param, const value_t *choice) {
    return choice->text && (!param->needs_choices || ((uint64_t)choice->integer < 32 &&
                                                      param->needs_choices >> choice->integer & 1));
}

int ws_params_find(const ws_params_t *params, const char *name) {
    return ws_param_find(params->description, params->count, name);
}

bool ws_params_applies(const ws_params_t *params, size_t index) {
    const ws_param_t *param = &params->description[index];
    return !param->needs ||
           is_met(param, value_of(params, needed_choice(params->description, index)));
}

void ws_params_apply_defaults(ws_params_t *params) {
    // Neighbours mostly need the same choice, which saves the search for it.
    const char *needs = NULL;
    size_t needed = 0;
    for (size_t i = 0; i < params->count; i++) {
        const ws_param_t *param = &params->description[i];
        if (param->needs && param->needs != needs) {
            needs = param->needs;
            needed = needed_choice(params->description, i);
        }
        if (param->needs && !is_met(param, value_of(params, needed)))
            ws_params_unset(params, i);
        else if (param->default_text && !value_of(params, i)->text)
            parse_value(params, i, param->default_text);
    }
}

bool ws_params_is_set(const ws_params_t *params, size_t index) {
    return value_of(params, index)->text != NULL;
}

int64_t ws_params_integer(const ws_params_t *params, size_t index) {
    return value_of(params, index)->integer;
}

double ws_params_real(const ws_params_t *params, size_t index) {
    return value_of(params, index)->real;
}

ws_fraction_t ws_params_fraction(const ws_params_t *params, size_t index) {
    return value_of(params, index)->fraction;
}

size_t ws_params_numbers(const ws_params_t *params, size_t index, double numbers[WS_MAX_NUMBERS]) {
    return split_numbers(ws_params_text(params, index), numbers);
}

const char *ws_params_text(const ws_params_t *params, size_t index) {
    return value_of(params, index)->text ? value_of(params, index)->text : "";
}

void ws_params_set_note(ws_params_t *params, const void *bytes, size_t length) {
    params->note.length = 0;
    ws_buffer_append(&params->note, bytes, length);
}

const void *ws_params_note(const ws_params_t *params) {
    return params->note.bytes;
}

bool ws_params_equal(const ws_params_t *a, const ws_params_t *b) {
    for (size_t i = 0; i < a->count; i++)
        if (value_of(a, i)->text != value_of(b, i)->text && !is_redundant(a, i) &&
            !is_redundant(b, i) && strcmp(ws_params_text(a, i), ws_params_text(b, i)) != 0)
            return false;
    return true;
}
