#include "common/os/file_steps.h"

#include "common/os/descriptors.h"
#include "common/os/file_info.h"
#include "common/os/open_file.h"

#include <errno.h>

static bool read_open_file(int descriptor, size_t max_bytes, ws_buffer_t *contents) {
    const ws_file_info_t info = ws_file_info_of_descriptor(descriptor);
    if (info.kind != WS_REGULAR_FILE || info.bytes > max_bytes) {
        errno = info.kind == WS_REGULAR_FILE ? EFBIG : info.kind == WS_FOLDER ? EISDIR : EINVAL;
        return false;
    }
    ws_buffer_reserve(contents, info.bytes + 1);
    for (ptrdiff_t count = 1; count > 0 && contents->length < info.bytes;) {
        count = ws_file_read_at(descriptor, contents->length, contents->bytes + contents->length,
                                info.bytes - contents->length);
        if (count < 0)
            return false;
        contents->length += (size_t)count;
    }
    return true;
}

bool ws_file_read_whole(const char *path, size_t max_bytes, ws_buffer_t *contents) {
    int descriptor = ws_file_open_to_read(path);
    const bool ok = descriptor >= 0 && read_open_file(descriptor, max_bytes, contents);
    ws_descriptor_close(&descriptor);
    return ok;
}
