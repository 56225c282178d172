#include "waveform/runtime/user/values.h"

#include <stdlib.h>

void ws_values_put(ws_bridge_t *bridge, size_t block, const ws_params_t *params, size_t count) {
    ws_buffer_t list = {0};
    for (size_t i = 0; i < count; i++) {
        const ws_attachment_t *file = ws_params_attachment(params, i);
        if (file)
            ws_buffer_append(&list, "@", 1);
        ws_buffer_append_text(&list, file ? ws_hash_hex(ws_attachment_hash(file)).text
                                          : ws_params_text(params, i));
    }
    ws_bridge_update(bridge, block, ws_reader_of(&list));
    ws_buffer_clear(&list);
}

bool ws_value_restore(ws_params_t *params, size_t index, const char *text, ws_error_t *error) {
    const ws_param_type_t type = ws_params_description(params)[index].type;
    if (!*text)
        ws_params_unset(params, index);
    else if (type == WS_PARAM_INTEGER)
        ws_params_set_integer(params, index, strtoll(text, NULL, 10));
    else if (type == WS_PARAM_REAL)
        ws_params_set_real(params, index, strtod(text, NULL));
    else
        return ws_params_parse(params, index, text, error);
    return true;
}
