// A message that decodes lies within its bytes, and encodes to something that decodes alike. So
// does the status that a reply may hold.
#include "common/memory.h"
#include "protocol/status.h"
#include "tests/fuzz/target.h"

static void require(bool condition) {
    if (!condition)
        abort();
}

static void check_status(ws_bytes_t data) {
    ws_request_options_t options;
    require(!ws_request_options_decode(data, &options) ||
            options.table_columns <= WS_MAX_TABLE_COLUMNS);
    ws_farm_status_t status, again;
    if (!ws_farm_status_decode(data, &status))
        return;
    ws_buffer_t bytes = {0};
    ws_farm_status_encode(&status, &bytes);
    require(bytes.length <= WS_MAX_PAGE_BYTES &&
            ws_farm_status_decode((ws_bytes_t){bytes.bytes, bytes.length}, &again));
    require(again.is_cut_short ||
            (again.sweep_count == status.sweep_count && again.worker_count == status.worker_count &&
             again.exclusion_count == status.exclusion_count));
    ws_farm_status_clear(&status);
    ws_farm_status_clear(&again);
    ws_buffer_clear(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    check_status((ws_bytes_t){bytes, length});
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
