#include "bridge/output_tail.h"

#include "common/memory.h"
#include "common/os/pipe.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHUNK_BYTES = 4096,
    CHUNKS_PER_READ = 64, // so that a guest that never stops printing can still be timed
    SHOWN_BYTES = 1200,
};

void ws_output_tail_read(ws_output_tail_t *tail, int descriptor, bool is_passed_on) {
    char chunk[CHUNK_BYTES];
    ptrdiff_t count = 0;
    for (size_t i = 0;
         i < CHUNKS_PER_READ && (count = ws_pipe_read(descriptor, chunk, sizeof chunk)) > 0; i++) {
        if (is_passed_on)
            fwrite(chunk, 1, (size_t)count, stderr);
        const size_t kept = WS_MIN(tail->length, sizeof tail->text - (size_t)count);
        memmove(tail->text, tail->text + tail->length - kept, kept);
        memcpy(tail->text + kept, chunk, (size_t)count);
        tail->length = kept + (size_t)count;
    }
}

// Python's fault handler also lists the package's own frames, and every extension module.
static bool is_noise(const char *line) {
    return !*line || strstr(line, "/wavesweep/_") || strstr(line, "File \"<string>\"") ||
           strstr(line, "Extension modules: ") == line;
}

void ws_output_tail_append(const ws_output_tail_t *tail, ws_error_t *error) {
    char *copy = ws_strndup(tail->text, tail->length);
    char useful[sizeof tail->text + 2] = "";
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
