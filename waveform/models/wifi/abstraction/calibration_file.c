// Reads and writes the calibration file. Each line is a word followed by its numbers.
#include "common/text.h"
#include "waveform/models/wifi/abstraction/calibration.h"
#include "waveform/models/wifi/keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t,"

enum { MAX_COLUMNS = 7 };

typedef struct {
    const char *name;
    double min, max;
    bool is_whole;
} column_t;

#define COLUMN(name, min, max)                                                                     \
    { name, min, max, false }
#define COUNT_FROM(min)                                                                            \
    { "interferers", min, WS_MAX_INTERFERERS, true }
#define LEVEL(name) COLUMN(name, -200, 200)
#define FACTOR(name) COLUMN(name, 1e-4, 1e5)
#define SHAPE                                                                                      \
    COLUMN("mu", -50, 50), COLUMN("sigma", 0, 20), COLUMN("lambda1", -1e4, 1e4),                   \
        COLUMN("lambda2", 0, 1e8)

// The first three are in the order of ws_fit_kind_t.
typedef enum { SNR, INR, SINR, AWGN, EESM, RBIR, THETA, REVISION, RECORDS } record_t;

static const struct {
    const char *word;
    column_t columns[MAX_COLUMNS + 1]; // ends without a name
} LAYOUTS[RECORDS] = {
    [SNR] = {"snr", {LEVEL("snr_db"), SHAPE}},
    [INR] = {"inr", {LEVEL("inr_db"), SHAPE}},
    [SINR] = {"sinr", {COUNT_FROM(1), LEVEL("snr_db"), LEVEL("inr_db"), SHAPE}},
    [AWGN] = {"awgn", {LEVEL("sinr_db"), COLUMN("per", 1e-12, 1 - 1e-12)}},
    [EESM] = {"eesm", {COUNT_FROM(0), FACTOR("beta")}},
    [RBIR] = {"rbir", {COUNT_FROM(0), FACTOR("alpha"), FACTOR("beta")}},
    [THETA] = {"theta", {COUNT_FROM(1), FACTOR("theta"), COLUMN("error_db", 0, 1e4)}},
    [REVISION] = {"revision", {{"revision", 1, 1e6, true}}},
};

static bool read_numbers(record_t record, char **rest, double *numbers, ws_error_t *error) {
    const char *word = LAYOUTS[record].word;
    for (const column_t *column = LAYOUTS[record].columns; column->name; column++, numbers++) {
        const char *text = strtok_r(NULL, SPACES, rest);
        if (!text)
            return ws_fail(error, "'%s' lacks its %s", word, column->name);
        if (!ws_parse_real(text, numbers) || *numbers < column->min || *numbers > column->max ||
            (column->is_whole && *numbers != (double)(int)*numbers))
            return ws_fail(error, "the %s of '%s' cannot be '%.40s'; it takes %s from %g to %.12g",
                           column->name, word, text,
                           column->is_whole ? "a whole number" : "a number", column->min,
                           column->max);
    }
    return !strtok_r(NULL, SPACES, rest) ||
           ws_fail(error, "'%s' has too many numbers; a decimal takes a point", word);
}

static bool add_awgn_point(ws_per_table_t *table, double sinr_db, double per, ws_error_t *error) {
    const size_t count = table->count;
    if (count == WS_MAX_PER_POINTS)
        return ws_fail(error, "an AWGN table has at most %d points", WS_MAX_PER_POINTS);
    if (count > 0 && (sinr_db < table->sinrs_db[count - 1] + 1e-3 || per >= table->pers[count - 1]))
        return ws_fail(error, "in the AWGN table, the SINR must rise and the PER fall");
    table->sinrs_db[count] = sinr_db;
    table->pers[table->count++] = per;
    return true;
}

static bool add_fit(ws_setup_t *setup, record_t record, const double *numbers, ws_error_t *error) {
    ws_fit_t fit = {.condition.kind = (ws_fit_kind_t)record};
    if (record == SINR)
        fit.condition.interferers = (size_t)*numbers++;
    if (record != INR)
        fit.condition.snr_db = *numbers++;
    if (record != SNR)
        fit.condition.inr_db = *numbers++;
    fit.shape = (ws_log_sgn_t){numbers[0], numbers[1], numbers[2], numbers[3]};
    if (setup->fit_count == WS_MAX_SETUP_FITS)
        return ws_fail(error, "a set-up has at most %d fits", WS_MAX_SETUP_FITS);
    if (ws_setup_fit(setup, &fit.condition))
        return ws_fail(error, "this set-up has that '%s' already", LAYOUTS[record].word);
    ws_setup_add_fit(setup, &fit);
    return true;
}

static bool add_record(ws_setup_t *setup, record_t record, const double *numbers,
                       ws_error_t *error) {
    if (record <= SINR)
        return add_fit(setup, record, numbers, error);
    if (record == AWGN)
        return add_awgn_point(&setup->awgn, numbers[0], numbers[1], error);
    if (record == REVISION) {
        setup->revision = (uint32_t)numbers[0];
        return true;
    }
    ws_tuning_params_t *tuning = &setup->tunings[(size_t)numbers[0]];
    double *first = record == EESM   ? &tuning->eesm_beta
                    : record == RBIR ? &tuning->rbir_alpha
                                     : &tuning->theta;
    if (*first != 0)
        return ws_fail(error, "this set-up has that '%s' already", LAYOUTS[record].word);
    *first = numbers[1];
    if (record == RBIR)
        tuning->rbir_beta = numbers[2];
    if (record == THETA)
        tuning->low_storage_error_db = numbers[2];
    return true;
}

static bool read_key(ws_params_t *params, char *setting, ws_error_t *error) {
    char *name = strsep(&setting, "=");
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    const int key = ws_param_find(ws_wifi_params, WS_WIFI_KEY_COUNT, name);
    if (!setting || key < 0 || !ws_is_setup_key((size_t)key))
        return ws_fail(error, "'%.40s' is no key=value of a set-up", name);
    return ws_params_parse(params, (size_t)key, setting, error);
}

// A key that is left out has its default, so old files stay valid when the model gains keys.
static bool read_setup(ws_calibration_t *calibration, char **rest, ws_error_t *error) {
    ws_params_t *params = ws_params_new(ws_wifi_params, WS_WIFI_KEY_COUNT);
    bool ok = calibration->count < WS_MAX_SETUPS ||
              ws_fail(error, "a file has at most %d set-ups", WS_MAX_SETUPS);
    for (char *setting = NULL; ok && (setting = strtok_r(NULL, SPACES, rest));)
        ok = read_key(params, setting, error);
    ok = ok && ((ws_params_is_set(params, WS_WIFI_KEY_BANDWIDTH_MHZ) &&
                 ws_params_is_set(params, WS_WIFI_KEY_PAYLOAD_BYTES)) ||
                ws_fail(error, "a set-up needs bandwidth_mhz and payload_bytes"));
    ws_params_apply_defaults(params);
    for (size_t i = 0; ok && i < calibration->count; i++)
        ok = !ws_have_same_setup_keys(calibration->setups[i].params, params) ||
             ws_fail(
                 error,
                 "the file has this set-up twice; keep one, or calibrate all its cases together");
    if (ok)
        ws_calibration_add(calibration, params);
    ws_params_destroy(params);
    return ok;
}

static bool read_heading(const char *word, char **rest, ws_error_t *error) {
    const char *text = strtok_r(NULL, SPACES, rest);
    int64_t version = 0;
    if (strcasecmp(word, WS_CALIBRATION_MAGIC) != 0 || !text || !ws_parse_integer(text, &version) ||
        version < 1)
        return ws_fail(
            error,
            "this is no file of 'wavesweep calibrate', which starts '" WS_CALIBRATION_MAGIC " %d'",
            WS_CALIBRATION_VERSION);
    return version <= WS_CALIBRATION_VERSION ||
           ws_fail(error, "the file has format %s, and this wavesweep reads only up to %d", text,
                   WS_CALIBRATION_VERSION);
}

typedef enum { AT_START, BETWEEN_SETUPS, IN_SETUP } stage_t;

// Drops a comment, quotes, and the spaces around '='.
static char *tidy_line(char *line) {
    char *end = line;
    for (const char *at = line; *at && !strchr("#;", *at); at++) {
        const bool is_by_equals = (end > line && end[-1] == '=') || at[strspn(at, " \t")] == '=';
        if (!strchr("\"'", *at) && !(isblank((unsigned char)*at) && is_by_equals))
            *end++ = *at;
    }
    *end = '\0';
    return line;
}

static bool read_line(ws_calibration_t *calibration, stage_t *stage, char *line,
                      ws_error_t *error) {
    char *rest = NULL;
    const char *word = strtok_r(tidy_line(line), SPACES, &rest);
    if (!word)
        return true;
    if (*stage == AT_START ||
        (*stage == BETWEEN_SETUPS && strcasecmp(word, WS_CALIBRATION_MAGIC) == 0)) {
        *stage = BETWEEN_SETUPS; // files may be joined
        return read_heading(word, &rest, error);
    }
    if (*stage == BETWEEN_SETUPS) {
        *stage = IN_SETUP;
        return strcasecmp(word, "setup") == 0
                   ? read_setup(calibration, &rest, error)
                   : ws_fail(error, "'setup' must come before '%.40s'", word);
    }
    ws_setup_t *setup = &calibration->setups[calibration->count - 1];
    if (strcasecmp(word, "end") == 0) {
        *stage = BETWEEN_SETUPS;
        return setup->awgn.count >= 2 || ws_fail(error, "a set-up needs two 'awgn' lines or more");
    }
    double numbers[MAX_COLUMNS] = {0};
    for (record_t record = 0; record < RECORDS; record++)
        if (strcasecmp(word, LAYOUTS[record].word) == 0)
            return read_numbers(record, &rest, numbers, error) &&
                   add_record(setup, record, numbers, error);
    return ws_fail(error, "no line of a set-up starts with '%.40s'", word);
}

static void destroy(void *contents) {
    ws_calibration_clear(contents);
    free(contents);
}

static void *read_calibration(const char *text, ws_error_t *error) {
    ws_calibration_t *calibration = ws_alloc(1, sizeof *calibration);
    char *copy = ws_strdup(text);
    stage_t stage = AT_START;
    bool ok = true;
    size_t line = 0;
    for (char *rest = copy; ok && rest; line++)
        ok = read_line(calibration, &stage, strsep(&rest, "\n"), error);
    free(copy);
    if (!ok)
        ws_error_prefix(error, "line %zu", line);
    else if (stage == IN_SETUP || calibration->count == 0)
        ok =
            ws_fail(error, stage == IN_SETUP ? "the file is cut short: its last set-up has no 'end'"
                                             : "the file holds no calibration");
    if (ok)
        return calibration;
    destroy(calibration);
    return NULL;
}

// `last` is the kind of the line before; a new kind gets its columns' names as a comment.
static void write_record(FILE *to, record_t *last, record_t record, const double *numbers) {
    const column_t *columns = LAYOUTS[record].columns;
    for (size_t i = 0; *last != record && columns[i].name; i++)
        fprintf(to, "%s %s%s", i ? "" : "#", columns[i].name, columns[i + 1].name ? "" : "\n");
    *last = record;
    fputs(LAYOUTS[record].word, to);
    for (size_t i = 0; columns[i].name; i++)
        fprintf(to, " %s", ws_format_real(numbers[i]).text);
    fputc('\n', to);
}

static void write_tunings(FILE *to, record_t *last, const ws_tuning_params_t *tunings) {
    for (record_t record = EESM; record <= THETA; record++)
        for (size_t count = 0; count <= WS_MAX_INTERFERERS; count++) {
            const ws_tuning_params_t *tuning = &tunings[count];
            const double first = record == EESM   ? tuning->eesm_beta
                                 : record == RBIR ? tuning->rbir_alpha
                                                  : tuning->theta;
            const double second = record == RBIR ? tuning->rbir_beta : tuning->low_storage_error_db;
            if (first != 0)
                write_record(to, last, record,
                             (const double[MAX_COLUMNS]){(double)count, first, second});
        }
}

static void write_fit(FILE *to, record_t *last, const ws_fit_t *fit) {
    const ws_fit_condition_t *condition = &fit->condition;
    const double numbers[] = {(double)condition->interferers,
                              condition->snr_db,
                              condition->kind == WS_FIT_SNR ? condition->snr_db : condition->inr_db,
                              fit->shape.mu,
                              fit->shape.sigma,
                              fit->shape.lambda1,
                              fit->shape.lambda2};
    write_record(to, last, (record_t)condition->kind,
                 numbers + (condition->kind == WS_FIT_SINR ? 0 : 2));
}

static void write_calibration(const void *contents, FILE *to) {
    const ws_calibration_t *calibration = contents;
    fprintf(to, WS_CALIBRATION_MAGIC " %d\n", WS_CALIBRATION_VERSION);
    for (size_t index = 0; index < calibration->count; index++) {
        const ws_setup_t *setup = &calibration->setups[index];
        char keys[1024] = "";
        ws_setup_describe(setup, " ", keys, sizeof keys);
        fprintf(to, "\nsetup %s\nrevision %u\n", ws_text_trim(keys), setup->revision);
        record_t last = REVISION;
        for (size_t i = 0; i < setup->awgn.count; i++)
            write_record(to, &last, AWGN,
                         (const double[MAX_COLUMNS]){setup->awgn.sinrs_db[i], setup->awgn.pers[i]});
        write_tunings(to, &last, setup->tunings);
        for (size_t i = 0; i < setup->fit_count; i++)
            write_fit(to, &last, &setup->fits[i]);
        fputs("end\n", to);
    }
}

const ws_file_format_t ws_calibration_format = {
    .read = read_calibration, .write = write_calibration, .destroy = destroy};
