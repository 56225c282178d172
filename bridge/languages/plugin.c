// C plug-ins. A shared library travels in base64, and its guest is this program's `guest` command.
#include "bridge/language.h"
#include "common/attachment.h"
#include "common/memory.h"

#include <sodium.h>
#include <stdlib.h>

enum { BASE64 = sodium_base64_VARIANT_ORIGINAL, ELF_HEADER_BYTES = 64 };

static const char ELF_MAGIC[] = "\177ELF";

// No Python file can start so.
static const char HEADING[] = "!plug-in, in base64\n";

static char *pack(ws_reader_t file, ws_error_t *error) {
    const size_t heading_bytes = strlen(HEADING);
    const size_t size = sodium_base64_encoded_len(file.left, BASE64);
    if (file.left < ELF_HEADER_BYTES || memcmp(file.bytes, ELF_MAGIC, strlen(ELF_MAGIC)) != 0) {
        ws_error_set(error, NULL, "this is no shared library; build it with 'cc -shared -fPIC'");
        return NULL;
    }
    if (heading_bytes + size > WS_MAX_ATTACHMENT_BYTES) {
        ws_error_set(error, NULL, "a plug-in may have %.1f MB; 'strip' makes it smaller",
                     0.75e-6 * WS_MAX_ATTACHMENT_BYTES);
        return NULL;
    }
    char *text = memcpy(ws_alloc(heading_bytes + size, 1), HEADING, sizeof HEADING);
    sodium_bin2base64(text + heading_bytes, size, file.bytes, file.left, BASE64);
    return text;
}

static void unpack(const char *text, ws_bridge_t *bridge) {
    size_t length = strlen(text);
    uint8_t *bytes = ws_alloc(length, 1);
    if (sodium_base642bin(bytes, length, text, length, NULL, &length, NULL, BASE64) != 0)
        length = 0;
    ws_bridge_put(bridge, WS_DATA_BLOCK, WS_UINT8, bytes, length);
    free(bytes);
}

static ws_guest_t *start_guest(const char *name, bool is_attended, ws_error_t *error) {
    return ws_guest_start(name, NULL, (const char *[]){"wavesweep", "guest", NULL}, is_attended,
                          error);
}

const ws_language_t ws_plugin_language = {
    .file_ending = ".so",
    .default_name = "plug-in.so",
    .heading = HEADING,
    .pack = pack,
    .unpack = unpack,
    .start_guest = start_guest,
};
