// Reads and writes the user's own delay profile; docs/channels.md describes the format.
#include "common/csv/lines.h"
#include "common/exact_math.h"
#include "common/file_notes.h"
#include "common/memory.h"
#include "waveform/channel/fading/profile.h"
#include "waveform/channel/fading/profile_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NEEDED_HEADINGS                                                                            \
    "a delay (" WS_PROFILE_DELAY_NAMES ") and a power (" WS_PROFILE_POWER_NAMES ")"

typedef struct {
    size_t heading_count;
    const ws_profile_column_t *columns[WS_CSV_MAX_FIELDS]; // NULL if ignored
    const char *names[WS_CSV_MAX_FIELDS];                  // the first in each column of names
    ws_csv_marks_t marks;
    ws_delay_profile_t profile;
} reader_t;

static bool is_known(void *context, const char *heading) {
    (void)context;
    return ws_profile_column(heading) != NULL;
}

// Headings without units count too, so that the error can name their line. A title such as "Power
// delay profile" has both words in one field.
static bool are_headings(void *context, char *const *fields, size_t count) {
    (void)context;
    bool has_delay = false, has_power = false;
    for (size_t i = 0; i < count; i++) {
        const ws_profile_column_t *column = ws_profile_column(fields[i]);
        if (column && column->role <= WS_PROFILE_POWER)
            return true;
        const bool is_delay = ws_profile_heading_is_about(fields[i], WS_PROFILE_DELAY);
        const bool is_power = ws_profile_heading_is_about(fields[i], WS_PROFILE_POWER);
        has_delay |= is_delay && !is_power;
        has_power |= is_power && !is_delay;
    }
    return has_delay && has_power;
}

static bool take_headings(void *context, char *const *headings, size_t count, bool *is_free_text,
                          ws_error_t *error) {
    reader_t *reader = context;
    reader->heading_count = count;
    const char *by_role[WS_PROFILE_ROLES] = {NULL};
    bool is_ignored[WS_CSV_MAX_FIELDS];
    for (size_t i = 0; i < count; i++) {
        const ws_profile_column_t *column = reader->columns[i] = ws_profile_column(headings[i]);
        is_ignored[i] = !column;
        is_free_text[i] = !column || column->role == WS_PROFILE_NAME;
        if (!column && !ws_profile_check_unknown(headings[i], error))
            return false;
        if (is_free_text[i])
            continue;
        if (by_role[column->role])
            return ws_fail(error,
                           "the columns '%.40s' and '%.40s' give the same thing; keep one of them",
                           by_role[column->role], headings[i]);
        by_role[column->role] = headings[i];
    }
    if (!by_role[WS_PROFILE_DELAY] || !by_role[WS_PROFILE_POWER])
        return ws_fail(error, "the headings must include " NEEDED_HEADINGS);
    ws_csv_note_ignored(headings, is_ignored, count);
    return true;
}

static bool read_number(reader_t *reader, const ws_profile_column_t *column, const char *text,
                        double *value, ws_error_t *error) {
    if (!ws_csv_check_marks(&reader->marks, column->name, text, error))
        return false;
    return (ws_csv_parse_number(text, strlen(text), value) && *value >= column->min &&
            *value <= column->max) ||
           ws_fail(error, "%s cannot be '%.40s'; it takes a number from %g to %g", column->name,
                   text, column->min, column->max);
}

static bool names_los(const char *text) {
    return strcasecmp(text, "los") == 0 || strcasecmp(text, "los path") == 0;
}

// A merged cell of a spreadsheet leaves the name empty in all rows but its first.
static bool check_name(const char **first, const char *name, ws_error_t *error) {
    if (!*first && *name)
        *first = name;
    return !*name || strcasecmp(name, *first) == 0 ||
           ws_fail(error, "the file holds several profiles, '%.40s' and '%.40s'; keep one of them",
                   *first, name);
}

// Delays are rounded to 1 ps, so that their unit leaves no trace.
static bool read_field(reader_t *reader, size_t index, const char *text, ws_fading_path_t *path,
                       ws_error_t *error) {
    const ws_profile_column_t *column = reader->columns[index];
    if (!column)
        return !names_los(text) ||
               ws_fail(error, "'%s' is in a column that is ignored; call that column fading", text);
    if (column->role == WS_PROFILE_NAME)
        return check_name(&reader->names[index], text, error);
    if (column->role == WS_PROFILE_FADING) {
        path->is_los = names_los(text);
        return path->is_los || strcasecmp(text, "rayleigh") == 0 ||
               ws_fail(error, "fading cannot be '%.40s'; it is rayleigh or los", text);
    }
    double value = 0;
    if (!read_number(reader, column, text, &value, error))
        return false;
    if (column->role == WS_PROFILE_DELAY)
        path->delay_ns = round(value * column->ns_per_unit * 1e3) / 1e3 + 0.0;
    else
        path->power_db = column->is_linear ? ws_to_db(value) : value;
    return true;
}

// Rows of one kind and delay merge, but a repeat of the first delay is how a second profile starts.
static bool add_path(ws_delay_profile_t *profile, ws_fading_path_t path, ws_error_t *error) {
    bool is_new_tap = true;
    for (ws_fading_path_t *old = profile->paths; old < profile->paths + profile->count; old++) {
        is_new_tap &= old->delay_ns != path.delay_ns;
        if (old->delay_ns != path.delay_ns || old->is_los != path.is_los)
            continue;
        if (path.delay_ns == profile->paths[0].delay_ns || path.delay_ns == 0)
            return ws_fail(error,
                           "the delay of %g ns comes again, as if a second profile began; keep one "
                           "profile, and mark a line of sight as los in a column called fading",
                           path.delay_ns);
        old->power_db = ws_to_db(ws_from_db(old->power_db) + ws_from_db(path.power_db));
        return old->power_db <= WS_PROFILE_MAX_POWER_DB ||
               ws_fail(error, "the powers at this delay add up to more than %d dB",
                       WS_PROFILE_MAX_POWER_DB);
    }
    if (is_new_tap && ws_path_order_of(profile).taps == WS_MAX_FADING_TAPS)
        return ws_fail(error, "a profile has at most %d different delays", WS_MAX_FADING_TAPS);
    profile->paths[profile->count++] = path;
    return true;
}

static bool take_row(void *context, char *const *fields, ws_error_t *error) {
    reader_t *reader = context;
    ws_fading_path_t path = {0};
    for (size_t i = 0; i < reader->heading_count; i++)
        if (!read_field(reader, i, fields[i], &path, error))
            return false;
    return add_path(&reader->profile, path, error);
}

static int compare_paths(const void *first, const void *second) {
    const ws_fading_path_t *a = first, *b = second;
    if (a->delay_ns != b->delay_ns)
        return a->delay_ns < b->delay_ns ? -1 : 1;
    return b->is_los - a->is_los;
}

// The spread tells the user at a glance whether the units were the right ones.
static void note_summary(const ws_delay_profile_t *profile) {
    double total = 0, first_moment = 0, second_moment = 0;
    for (size_t i = 0; i < profile->count; i++) {
        const double power = ws_from_db(profile->paths[i].power_db);
        const double delay_ns = profile->paths[i].delay_ns;
        total += power;
        first_moment += power * delay_ns;
        second_moment += power * delay_ns * delay_ns;
    }
    const double mean_ns = first_moment / total,
                 variance = second_moment / total - mean_ns * mean_ns;
    const size_t taps = ws_path_order_of(profile).taps;
    ws_file_note("%zu tap%s up to %g ns, with an rms delay spread of %.1f ns", taps,
                 taps == 1 ? "" : "s", profile->paths[profile->count - 1].delay_ns,
                 sqrt(WS_MAX(variance, 0)));
}

static void *read_profile(const char *text, ws_error_t *error) {
    static const ws_csv_handler_t HANDLER = {is_known, are_headings, take_headings, take_row};
    reader_t reader = {0};
    if (!ws_csv_read_lines(&HANDLER, &reader, "", text, error))
        return NULL;
    if (reader.profile.count == 0) {
        ws_error_set(error, NULL,
                     reader.heading_count ? "there is no tap below the headings"
                                          : "no line has the headings of " NEEDED_HEADINGS);
        return NULL;
    }
    ws_delay_profile_t *profile = ws_alloc(1, sizeof *profile);
    *profile = reader.profile;
    for (size_t i = 0; i < profile->count; i++) // hides the rounding of conversions and sums
        profile->paths[i].power_db = round(profile->paths[i].power_db * 1e6) / 1e6;
    qsort(profile->paths, profile->count, sizeof *profile->paths, compare_paths);
    note_summary(profile);
    return profile;
}

static void write_profile(const void *contents, FILE *to) {
    const ws_delay_profile_t *profile = contents;
    fputs("delay_ns,power_db,fading\n", to);
    for (size_t i = 0; i < profile->count; i++) {
        ws_csv_write_number(profile->paths[i].delay_ns, ',', to);
        ws_csv_write_number(profile->paths[i].power_db, ',', to);
        ws_csv_write_text(profile->paths[i].is_los ? "los" : "rayleigh", '\n', to);
    }
}

const ws_file_format_t ws_delay_profile_format = {
    .read = read_profile, .write = write_profile, .destroy = free};
