#include "sweep/text_file.h"

#include "common/memory.h"
#include "common/os/encoding.h"
#include "sweep/gzip.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

// From a byte-order mark, or from the zero bytes of a first character in ASCII.
static ws_encoding_t encoding_of(const char *bytes, size_t length) {
    if (length >= 4 && bytes[0] && !bytes[2] && !bytes[3])
        return WS_UTF_32LE;
    if (length >= 4 && !bytes[0] && !bytes[1])
        return WS_UTF_32BE;
    if (length >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || !bytes[1]))
        return WS_UTF_16LE;
    if (length >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || !bytes[0]))
        return WS_UTF_16BE;
    return WS_UTF_8;
}

static void tidy(char *text) {
    const size_t mark_length = sizeof BYTE_ORDER_MARK - 1;
    char *out = text;
    for (const char *in = text; *in;)
        if (strncmp(in, BYTE_ORDER_MARK, mark_length) == 0) {
            in += mark_length;
        } else if (*in == '\r') {
            *out++ = '\n';
            in += in[1] == '\n' ? 2 : 1;
        } else if (in[0] == '\x1A' && !in[1]) { // the end mark of DOS
            in++;
        } else {
            *out++ = *in++;
        }
    *out = '\0';
}

// What to do with a file of a kind that is known by its first bytes, or NULL.
static const char *advice_on_binary(const char *bytes, size_t length) {
    static const struct {
        size_t offset;
        const char *signature, *advice;
    } KINDS[] = {{0, "PK\3\4", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
                 {0, "\3757zXZ", "packed with xz; unpack it, or use gzip"},
                 {4, "1AY&SY", "packed with bzip2; unpack it, or use gzip"},
                 {0, "\x28\xB5\x2F\xFD", "packed with zstd; unpack it, or use gzip"},
                 {0, "\x93NUMPY", "a binary file of NumPy; write it with numpy.savetxt"},
                 {10, " MAT-file", "a binary file of MATLAB; write it with writematrix"}};
    for (size_t i = 0; i < WS_COUNT_OF(KINDS); i++) {
        const size_t count = strlen(KINDS[i].signature);
        if (length >= KINDS[i].offset + count &&
            memcmp(bytes + KINDS[i].offset, KINDS[i].signature, count) == 0)
            return KINDS[i].advice;
    }
    return NULL;
}

char *ws_text_decode(const char *bytes, size_t length, ws_error_t *error) {
    const ws_encoding_t encoding = encoding_of(bytes, length);
    char *text = ws_encoding_to_utf8(encoding, bytes, length);
    if (!text && encoding == WS_UTF_8)
        text = ws_encoding_to_utf8(WS_WINDOWS_1252, bytes, length);
    const char *advice = text ? NULL : advice_on_binary(bytes, length);
    if (text)
        tidy(text);
    else if (advice)
        ws_error_set(error, NULL, "this is not a text file, but %s", advice);
    else
        ws_error_set(error, NULL, "this is not a text file; save it as UTF-8");
    return text;
}

bool ws_file_read(const char *path, size_t max_megabytes, ws_buffer_t *bytes, ws_error_t *error) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return ws_fail(error, "%s: %s", path, strerror(errno));
    char chunk[BUFSIZ];
    for (size_t count = 0;
         bytes->length <= max_megabytes << 20 && (count = fread(chunk, 1, sizeof chunk, file)) > 0;)
        ws_buffer_append(bytes, chunk, count);
    const bool ok = (!ferror(file) || ws_fail(error, "%s: %s", path, strerror(errno))) &&
                    (bytes->length <= max_megabytes << 20 ||
                     ws_fail(error, "%s: the file is over %zu MB", path, max_megabytes));
    fclose(file);
    return ok;
}

char *ws_text_file_read(const char *path, size_t max_megabytes, ws_error_t *error) {
    ws_buffer_t bytes = {0};
    ws_buffer_reserve(&bytes, 1);
    char *text = NULL;
    if (ws_file_read(path, max_megabytes, &bytes, error)) {
        if (ws_gunzip(&bytes, max_megabytes, error))
            text = ws_text_decode((const char *)bytes.bytes, bytes.length, error);
        if (!text)
            ws_error_prefix(error, "%s", path);
    }
    ws_buffer_clear(&bytes);
    return text;
}

void ws_text_make_plain(char *text) {
    static const struct {
        const char *fancy, *plain;
    } REPLACEMENTS[] = {{"\u2212", "-"},  {"\u2013", "-"}, {"\u2014", "-"}, {"\u2010", "-"},
                        {"\u2011", "-"},  {"\u2018", "'"}, {"\u2019", "'"}, {"\u201C", "\""},
                        {"\u201D", "\""}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "},
                        {"\u3000", " "},  {"\u200B", ""}};
    char *out = text;
    for (const char *in = text; *in;) {
        size_t i = (unsigned char)*in < 0x80 ? WS_COUNT_OF(REPLACEMENTS) : 0;
        while (i < WS_COUNT_OF(REPLACEMENTS) &&
               strncmp(in, REPLACEMENTS[i].fancy, strlen(REPLACEMENTS[i].fancy)) != 0)
            i++;
        if (i == WS_COUNT_OF(REPLACEMENTS)) {
            *out++ = *in++;
            continue;
        }
        in += strlen(REPLACEMENTS[i].fancy);
        if (*REPLACEMENTS[i].plain)
            *out++ = *REPLACEMENTS[i].plain;
    }
    *out = '\0';
}
