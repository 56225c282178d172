// A message that decodes lies within its bytes, and encodes to something that decodes alike.
#include "common/memory.h"
#include "protocol/wire.h"
#include "tests/fuzz/target.h"

static void require(bool condition) {
    if (!condition)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    ws_message_t message, again;
    if (ws_message_decode(bytes, length, &message) != WS_DECODED)
        return 0;
    const ws_bytes_t fields[] = {message.name, message.text,  message.identity,
                                 message.data, message.files, message.state};
    for (size_t i = 0; i < WS_COUNT_OF(fields); i++) {
        const uint8_t *start = fields[i].bytes;
        require(fields[i].length == 0 ||
                (start > bytes && start + fields[i].length <= bytes + length));
        char *line = ws_bytes_to_line(fields[i]);
        require(!strpbrk(line, "\n\r\033"));
        free(line);
    }
    zframe_t *first = ws_message_encode(&message);
    require(zframe_size(first) <= length &&
            ws_message_decode(zframe_data(first), zframe_size(first), &again) == WS_DECODED);
    zframe_t *second = ws_message_encode(&again);
    require(zframe_eq(first, second));
    zframe_destroy(&first);
    zframe_destroy(&second);
    return 0;
}
