// Any bytes, as a user's matrix, give a reason or a text that a worker reads as a code whose
// encoder meets every check.
#include "common/memory.h"
#include "sweep/text_file.h"
#include "tests/fuzz/target.h"
#include "waveform/ldpc/alist.h"
#include "waveform/ldpc/files/matrix_file.h"

#include <stdlib.h>
#include <string.h>

static void check_code(const char *tidy) {
    if (strncmp(tidy, WS_IMPLIED_SETTING_MARK, strlen(WS_IMPLIED_SETTING_MARK)) == 0)
        tidy += strcspn(tidy, "\n") + 1;
    ws_error_t error;
    ws_alist_code_t *code = ws_alist_format.read(tidy, &error);
    char *again = ws_file_format_tidy(&ws_alist_format, tidy, &error);
    if (!code || !again || strcmp(again, tidy) != 0)
        abort();
    uint32_t *words = ws_alloc(code->matrix->columns, sizeof *words);
    for (uint32_t column = 0; column < code->matrix->columns; column++)
        words[column] = (column + 1) * 2654435761U;
    ws_ldpc_encode(code->encoder, words);
    for (size_t row = 0; row < code->matrix->rows; row++)
        if (ws_ldpc_row_parity(code->matrix, row, words) != 0)
            abort();
    free(words);
    free(again);
    ws_alist_format.destroy(code);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    ws_error_t error = {.text = ""};
    char *text = ws_text_decode((const char *)bytes, length, &error);
    if (!text)
        return 0;
    ws_text_make_plain(text);
    char *tidy = ws_file_format_tidy(&ws_matrix_file_format, text, &error);
    if (tidy)
        check_code(tidy);
    else if (!*error.text)
        abort();
    free(tidy);
    free(text);
    return 0;
}
