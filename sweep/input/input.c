#include "sweep/input/input.h"

#include "common/memory.h"
#include "common/os/file_info.h"
#include "common/os/path.h"
#include "common/text.h"
#include "sweep/input/named_files.h"
#include "sweep/text_file.h"
#include "waveform/registry.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SWEEP_MEGABYTES = 4 };

// A file may have '=' in its name, but no key has a '/' or a '.'.
static bool is_setting(const char *operand) {
    return operand[strcspn(operand, "=/.")] == '=' && ws_file_info(operand).kind == WS_NO_FILE;
}

static const char *after(const char *part) {
    return part + strlen(part) + 1;
}

// Returns NULL on failure.
static ws_settings_t *parse(const ws_sweep_input_t *input, ws_error_t *error) {
    const char *path = input->bytes, *end = input->bytes + input->length;
    if (input->length == 0 || end[-1] != '\0' || after(path) == end) {
        ws_error_set(error, NULL, "the sweep is cut short");
        return NULL;
    }
    ws_settings_t *settings = ws_settings_new();
    bool ok = !*path || ws_settings_parse_file(settings, path, after(path), error);
    const char *part = after(after(path));
    for (; ok && part < end && *part; part = after(part))
        ok = ws_settings_parse_argument(settings, part, error);
    for (part += part < end; ok && part < end && after(part) < end; part = after(after(part)))
        ok = ws_settings_add_file(settings, part, after(part), error);
    if (ok)
        return settings;
    ws_settings_destroy(settings);
    return NULL;
}

static void put_part(FILE *to, const char *part) {
    fwrite(part, 1, strlen(part) + 1, to);
}

static bool put_files(FILE *to, const ws_sweep_input_t *input, ws_error_t *error) {
    ws_settings_t *settings = parse(input, error);
    const bool ok = settings && ws_named_files_read(settings, input->bytes, ws_models, error);
    for (size_t i = 0; ok && i < settings->file_count; i++) {
        if (i == 0)
            put_part(to, "");
        put_part(to, settings->files[i].label);
        put_part(to, ws_attachment_text(settings->files[i].attachment));
    }
    ws_settings_destroy(settings);
    return ok;
}

// Writes the parts before the named files. `sweep_path` becomes an operand, or "".
static bool put_operands(FILE *to, ws_sweep_words_t words, const char **sweep_path,
                         ws_error_t *error) {
    const char *path = NULL;
    for (size_t i = 0; i < words.count; i++) {
        const char *operand = words.words[i];
        if (is_setting(operand))
            continue;
        if (path)
            return ws_fail(error,
                           "'%.200s' and '%.200s' cannot both be the sweep file; write a "
                           "setting as key=value, without spaces",
                           path, operand);
        path = operand;
    }
    if (path && (ws_text_ends_with(path, ".py") || ws_text_ends_with(path, ".so")))
        return ws_fail(error, "'%.200s' is no sweep file; write model=%.200s", path, path);
    char *text = path ? ws_text_file_read(path, MAX_SWEEP_MEGABYTES, error) : ws_strdup("");
    if (!text)
        return false;
    *sweep_path = path ? path : "";
    char *portable_path = ws_path_with_slashes(*sweep_path); // the coordinator reads it too
    put_part(to, portable_path);
    free(portable_path);
    put_part(to, text);
    for (size_t i = 0; i < words.count; i++)
        if (words.words[i] != path)
            put_part(to, words.words[i]);
    free(text);
    return true;
}

static bool read_operands(ws_sweep_input_t *input, ws_sweep_words_t words, const char **sweep_path,
                          ws_error_t *error) {
    FILE *to = ws_text_stream_open(&input->bytes, &input->length);
    const bool ok = put_operands(to, words, sweep_path, error);
    ws_text_stream_close(to);
    return ok;
}

bool ws_sweep_input_read(ws_sweep_input_t *input, ws_sweep_words_t words, ws_error_t *error) {
    const char *path = NULL;
    ws_sweep_input_t operands = {0};
    bool ok = read_operands(&operands, words, &path, error);
    FILE *to = ws_text_stream_open(&input->bytes, &input->length);
    fwrite(operands.bytes, 1, operands.length, to);
    ok = ok && put_files(to, &operands, error);
    ws_text_stream_close(to);
    free(operands.bytes);
    return ok;
}

ws_settings_t *ws_settings_of_words(ws_sweep_words_t words, const char **sweep_path,
                                    ws_error_t *error) {
    ws_sweep_input_t input = {0};
    ws_settings_t *settings =
        read_operands(&input, words, sweep_path, error) ? parse(&input, error) : NULL;
    free(input.bytes);
    return settings;
}

ws_sweep_t *ws_sweep_input_expand(const ws_sweep_input_t *input, ws_error_t *error) {
    return ws_sweep_input_expand_watched(input, (ws_grid_watcher_t){0}, error);
}

ws_sweep_t *ws_sweep_input_expand_watched(const ws_sweep_input_t *input, ws_grid_watcher_t watcher,
                                          ws_error_t *error) {
    ws_settings_t *settings = parse(input, error);
    ws_sweep_t *sweep =
        settings ? ws_grid_expand_watched(settings, ws_models, watcher, error) : NULL;
    ws_settings_destroy(settings);
    return sweep;
}

ws_sweep_t *ws_sweep_of_words(ws_sweep_words_t words, ws_error_t *error) {
    ws_sweep_input_t input = {0};
    ws_sweep_t *sweep =
        ws_sweep_input_read(&input, words, error) ? ws_sweep_input_expand(&input, error) : NULL;
    free(input.bytes);
    return sweep;
}

void ws_sweep_input_title(const ws_sweep_input_t *input, char *title, size_t size) {
    const char *path = input->bytes, *end = input->bytes + input->length;
    snprintf(title, size, "%s", basename(path));
    for (const char *setting = after(after(path)); setting < end && *setting;
         setting = after(setting))
        ws_text_append(title, size, "%s%s", *title ? " " : "", setting);
    if (strlen(title) == size - 1) {
        char *cut = title + size - sizeof "...";
        while (cut > title && (*cut & 0xC0) == 0x80)
            cut--;
        memcpy(cut, "...", sizeof "...");
    }
    ws_text_blank_controls(title);
}

static const char *caution_of(const ws_sweep_point_t *entry) {
    const bool counts_on_bits = entry->rule.min_bit_errors > 0 || entry->rule.stop_below_ber > 0;
    return counts_on_bits && entry->point->shape.burst_bits == 0
               ? "its frames have no bits, so min_bit_errors and stop_below_ber are never met"
               : entry->point->shape.caution;
}

void ws_sweep_print_cautions(FILE *to, const ws_sweep_t *sweep) {
    if (*sweep->warning)
        fprintf(to, "warning: %s\n", sweep->warning);
    const char *printed = NULL;
    for (size_t i = 0; i < sweep->point_count; i++) {
        const char *caution = caution_of(&sweep->points[i]);
        if (!caution || caution == printed)
            continue;
        fprintf(to, "warning: %s: %s\n", ws_sweep_label(sweep, i).text, caution);
        printed = caution;
    }
}
