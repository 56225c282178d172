// A list of sites is refused with a reason, or gives rows that a worker reads back unchanged.
#include "common/file_notes.h"
#include "common/memory.h"
#include "tests/fuzz/target.h"
#include "waveform/models/cell/deployment/sites/sites_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds) {
    if (!holds)
        abort();
}

static void check_rows(const ws_sites_file_t *sites) {
    require(sites->mast_count >= 1 && sites->mast_count <= sites->count &&
            sites->count <= sites->rus && sites->rus <= WS_CELL_MAX_RUS);
    uint32_t masts = 0, number = 1;
    for (const ws_listed_row_t *row = sites->rows; row < sites->rows + sites->count; row++) {
        require(isfinite(row->position.x) && isfinite(row->position.y) && row->band < WS_BANDS &&
                row->sectors >= 1 && row->sectors <= WS_MAX_SECTORS && row->mast <= masts &&
                row->number >= number);
        masts += row->mast == masts;
        number = row->number;
    }
    require(masts == sites->mast_count);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    char *text = ws_strndup(length ? (const char *)bytes : "", length), *notes = NULL;
    size_t note_bytes = 0;
    FILE *listener = ws_text_stream_open(&notes, &note_bytes);
    ws_file_notes_listen(listener, "fuzz");
    ws_error_t error = {0};
    char *tidy = ws_file_format_tidy(&ws_sites_format, text, &error);
    ws_file_notes_listen(NULL, NULL);
    ws_text_stream_close(listener);
    require(tidy ? note_bytes > 0 : *error.text != '\0');
    if (tidy) {
        char *again = ws_file_format_tidy(&ws_sites_format, tidy, &error);
        require(again && strcmp(again, tidy) == 0);
        ws_sites_file_t *sites = ws_sites_format.read(tidy, &error);
        check_rows(sites);
        ws_sites_format.destroy(sites);
        free(again);
    }
    free(tidy);
    free(notes);
    free(text);
    return 0;
}
