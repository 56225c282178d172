#include "sweep/gzip.h"

#include <stdio.h>
#include <zlib.h>

enum { WINDOW_WITH_GZIP_HEADER = MAX_WBITS + 16 };

static bool starts_member(const uint8_t *bytes, size_t length) {
    return length >= 2 && bytes[0] == 0x1F && bytes[1] == 0x8B;
}

// A file may have several members, as cat and bgzip make it.
static bool inflate_members(z_stream *stream, size_t max_megabytes, ws_buffer_t *contents,
                            ws_error_t *error) {
    for (;;) {
        uint8_t chunk[BUFSIZ];
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        const int status = inflate(stream, Z_NO_FLUSH);
        ws_buffer_append(contents, chunk, sizeof chunk - stream->avail_out);
        stream->next_out = NULL;
        if (contents->length > max_megabytes << 20)
            return ws_fail(error, "unpacked, the file is over %zu MB", max_megabytes);
        if (status == Z_STREAM_END && stream->avail_in == 0)
            return true;
        if (status == Z_BUF_ERROR)
            return ws_fail(error, "the gzipped file is cut short; copy or pack it again");
        if (status != Z_OK && (status != Z_STREAM_END || inflateReset(stream) != Z_OK))
            return ws_fail(error, "the gzipped file is damaged (%s); copy or pack it again",
                           stream->msg ? stream->msg : zError(status));
    }
}

bool ws_gunzip(ws_buffer_t *bytes, size_t max_megabytes, ws_error_t *error) {
    if (!starts_member(bytes->bytes, bytes->length))
        return true;
    z_stream stream = {.next_in = bytes->bytes, .avail_in = (uInt)bytes->length};
    if (inflateInit2(&stream, WINDOW_WITH_GZIP_HEADER) != Z_OK)
        return ws_fail(error, "out of memory");
    ws_buffer_t contents = {0};
    ws_buffer_reserve(&contents, 1);
    const bool ok = inflate_members(&stream, max_megabytes, &contents, error);
    inflateEnd(&stream);
    ws_buffer_clear(bytes);
    *bytes = contents;
    return ok;
}
