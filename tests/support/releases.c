#include "tests/support/releases.h"

#include "common/os/file_steps.h"
#include "common/stamp.h"
#include "tests/support/check.h"

#include <sodium.h>

const ws_release_secret_t test_release_secret = {{1, 2, 3}};

ws_buffer_t stamped_bytes(const char *version, const char *platform, size_t length) {
    ws_raw_stamp_t stamp = {.kind = "portable"};
    memcpy(stamp.mark, ws_raw_stamp.mark, sizeof stamp.mark);
    snprintf(stamp.version, sizeof stamp.version, "%s", version);
    snprintf(stamp.platform, sizeof stamp.platform, "%s", platform);
    ws_buffer_t bytes = {0};
    randombytes_buf_deterministic(ws_buffer_extend(&bytes, length), length,
                                  (const uint8_t *)stamp.version);
    memcpy(bytes.bytes + (length - sizeof stamp) / 2, &stamp, sizeof stamp);
    return bytes;
}

ws_release_t release_of(const ws_buffer_t *program) {
    ws_stamp_t stamp;
    ws_error_t error;
    assert_true(ws_stamp_find(ws_reader_of(program), &stamp, &error));
    return ws_release_sign(ws_reader_of(program), &stamp, &test_release_secret);
}

ws_buffer_t wavesweep_of_version(const char *version) {
    ws_buffer_t program = {0};
    assert_true(ws_file_read_whole(WS_PROGRAM_DIR "/wavesweep", WS_MAX_PROGRAM_BYTES, &program));
    char *stamp =
        memmem(program.bytes, program.length, ws_raw_stamp.mark, sizeof ws_raw_stamp.mark);
    assert_non_null(stamp);
    strncpy(stamp + offsetof(ws_raw_stamp_t, version), version, WS_MAX_VERSION_BYTES);
    return program;
}

void write_program(const char *path, ws_buffer_t program) {
    assert_true(ws_file_write_new(path, ws_reader_of(&program), true));
    ws_buffer_clear(&program);
}
