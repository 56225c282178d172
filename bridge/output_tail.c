#include "bridge/output_tail.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK_BYTES = 4096,
    CHUNKS_PER_READ = 64, // so that a guest that never stops printing can still be timed
    SHOWN_BYTES = 1200,
};

void ws_output_tail_read(ws_output_tail_t *words, int descriptor, bool is_passed_on) {
    char chunk[CHUNK_BYTES];
    ssize_t count = 0;
    for (size_t i = 0; i < CHUNKS_PER_READ && (count = read(descriptor, chunk, sizeof chunk)) > 0;
         i++) {
        if (is_passed_on)
            fwrite(chunk, 1, (size_t)count, stderr);
        const size_t kept = WS_MIN(words->length, sizeof words->text - (size_t)count);
        memmove(words->text, words->text + words->length - kept, kept);
        memcpy(words->text + kept, chunk, (size_t)count);
        words->length = kept + (size_t)count;
    }
}

// Python's fault handler also lists the package's own frames, and every extension module.
static bool is_noise(const char *line) {
    return !*line || strstr(line, "/wavesweep/_") || strstr(line, "File \"<string>\"") ||
           strstr(line, "Extension modules: ") == line;
}

void ws_output_tail_append(const ws_output_tail_t *words, ws_error_t *error) {
    char *copy = ws_strndup(words->text, words->length);
    char useful[sizeof words->text + 2] = "";
    for (char *rest = copy; rest;) {
        const char *line = strsep(&rest, "\n");
        if (!is_noise(line))
            ws_text_append(useful, sizeof useful, "\n%.300s", line);
    }
    const size_t length = strlen(useful);
    const char *shown = strchr(useful + length - WS_MIN(length, (size_t)SHOWN_BYTES), '\n');
    if (shown)
        ws_text_append(error->text, sizeof error->text, ":%s", shown);
    free(copy);
}
