// A release that is read is written so that it reads back alike. The same bytes are also tried as a
// program and as a record of trials.
#include "protocol/keys/release.h"
#include "tests/fuzz/target.h"
#include "worker/update/trial_record.h"

#include <stdlib.h>

static void require(bool holds) {
    if (!holds)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    const ws_reader_t input = {bytes, length};
    ws_error_t error;
    ws_stamp_t stamp;
    require(!ws_release_identify(input, &stamp, &error) || ws_version_is_valid(stamp.version));

    const ws_trial_record_t record = ws_trial_record_parse(input, &(ws_release_t){0});
    require(!strpbrk(record.reason, "\n\033"));

    ws_release_t release, again;
    if (!ws_release_parse(&release, input, &error))
        return 0;
    // The version becomes part of a file's name.
    require(release.bytes <= WS_MAX_PROGRAM_BYTES && !strpbrk(release.version, "/\\:") &&
            !strpbrk(release.platform, "/\\:."));
    const ws_release_text_t lines = ws_release_format(&release);
    require(ws_release_parse(&again, (ws_reader_t){(const uint8_t *)lines.text, strlen(lines.text)},
                             &error) &&
            strcmp(ws_release_format(&again).text, lines.text) == 0);
    return 0;
}
