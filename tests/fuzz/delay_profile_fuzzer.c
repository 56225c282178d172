// A delay profile is refused with a reason, or gives a text that a worker reads back unchanged.
#include "common/memory.h"
#include "tests/fuzz/target.h"
#include "waveform/channel/fading.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    ws_error_t error = {0};
    char *text = ws_strndup(length ? (const char *)bytes : "", length);
    char *tidy = ws_file_format_tidy(&ws_delay_profile_format, text, &error);
    char *again = tidy ? ws_file_format_tidy(&ws_delay_profile_format, tidy, &error) : NULL;
    if (tidy ? !again || strcmp(again, tidy) != 0 : !*error.text)
        abort();
    free(again);
    free(tidy);
    free(text);
    return 0;
}
