#include "common/os/encoding.h"

#include "common/memory.h"

#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

char *ws_encoding_to_utf8(ws_encoding_t encoding, const char *bytes, size_t length) {
    static const char *const NAMES[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                        "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    iconv_t converter = iconv_open("UTF-8", NAMES[encoding]);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 3 * length;
    char *text = ws_alloc(room + 1, 1), *in = (char *)bytes, *out = text;
    const bool ok = iconv(converter, &in, &length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (ok && strlen(text) == (size_t)(out - text))
        return text;
    free(text);
    return NULL;
}
