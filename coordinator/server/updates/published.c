#include "coordinator/server/updates/published.h"

#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/file_steps.h"
#include "common/text.h"

#include <errno.h>
#include <stdio.h>

ws_published_path_t ws_published_path(const char *folder, const char *platform) {
    ws_published_path_t path;
    snprintf(path.text, sizeof path.text, "%s/%s.update", folder, platform);
    return path;
}

bool ws_published_write(const char *folder, const ws_release_t *release, ws_reader_t program,
                        ws_error_t *error) {
    const ws_release_text_t lines = ws_release_format(release);
    ws_buffer_t contents = {0};
    memset(ws_buffer_extend(&contents, WS_PUBLISHED_PROGRAM_OFFSET), 0,
           WS_PUBLISHED_PROGRAM_OFFSET);
    memcpy(contents.bytes, lines.text, strlen(lines.text));
    ws_buffer_append(&contents, program.bytes, program.left);
    const ws_published_path_t path = ws_published_path(folder, release->platform);
    ws_published_path_t draft = path;
    ws_text_append(draft.text, sizeof draft.text, ".tmp");
    const bool ok = (ws_file_write_new(draft.text, ws_reader_of(&contents), false) &&
                     ws_file_sync(draft.text) && ws_file_rename(draft.text, path.text)) ||
                    ws_fail(error, "cannot write %.300s: %s", path.text, strerror(errno));
    ws_file_remove(draft.text);
    ws_buffer_clear(&contents);
    return ok;
}

static bool parse_head(ws_reader_t head, ws_release_t *release, ws_error_t *error) {
    head.left = strnlen((const char *)head.bytes, head.left);
    return ws_release_parse(release, head, error);
}

bool ws_published_read_release(int descriptor, ws_release_t *release, ws_error_t *error) {
    uint8_t head[WS_PUBLISHED_PROGRAM_OFFSET] = {0};
    if (ws_file_read_at(descriptor, 0, head, sizeof head) < 0)
        return ws_fail(error, "%s", strerror(errno));
    return parse_head((ws_reader_t){head, sizeof head}, release, error) &&
           (ws_file_info_of_descriptor(descriptor).bytes >= sizeof head + release->bytes ||
            ws_fail(error, "it is cut short"));
}

bool ws_published_check(const char *folder, const char *platform, const ws_release_key_t *key,
                        ws_release_t *release, ws_error_t *error) {
    ws_buffer_t contents = {0};
    bool ok = ws_file_read_whole(ws_published_path(folder, platform).text,
                                 WS_PUBLISHED_PROGRAM_OFFSET + WS_MAX_PROGRAM_BYTES, &contents) ||
              ws_fail(error, "%s", strerror(errno));
    ws_reader_t program = ws_reader_of(&contents), head;
    ok = ok &&
         (ws_reader_split(&program, WS_PUBLISHED_PROGRAM_OFFSET, &head) ||
          ws_fail(error, "it is cut short")) &&
         parse_head(head, release, error) && ws_release_check_signature(release, key, error) &&
         ws_release_check_program(release, program, error) &&
         (strcmp(release->platform, platform) == 0 ||
          ws_fail(error, "it is for %s", release->platform));
    ws_buffer_clear(&contents);
    return ok;
}
