#include "worker/update/download.h"

#include "common/memory.h"

enum {
    REPEAT_MS = 2000, // after a request for a part that got no answer
    BUSY_MS = 250,    // after an answer without the part, from a coordinator at its limit
};

struct ws_download {
    ws_release_key_t key;
    const char *version, *platform;
    ws_release_t release;
    enum { IDLE, FETCHING, FETCHED, DISTRUSTED } stage;
    ws_buffer_t program;
    int64_t request_ms;   // when the next one is due
    int64_t distrust_ms;  // when DISTRUSTED ends
    ws_error_t complaint; // why it began
};

ws_download_t *ws_download_new(const ws_release_key_t *key, const char *version,
                               const char *platform) {
    ws_download_t *download = ws_alloc(1, sizeof *download);
    *download = (ws_download_t){.key = *key, .version = version, .platform = platform};
    return download;
}

void ws_download_destroy(ws_download_t *download) {
    if (download)
        ws_buffer_clear(&download->program);
    free(download);
}

bool ws_download_request(ws_download_t *download, int64_t now_ms, ws_message_t *request) {
    if (now_ms < download->request_ms)
        return false;
    *request =
        (ws_message_t){.type = WS_RELEASE_FETCH, .name = ws_bytes_of_text(download->platform)};
    if (download->stage == FETCHING) {
        request->offset = download->program.length;
        request->total_bytes =
            WS_MIN(download->release.bytes - request->offset, (uint64_t)WS_RELEASE_PART_BYTES);
    }
    download->request_ms = now_ms + (download->stage == FETCHING ? REPEAT_MS : WS_DOWNLOAD_ASK_MS);
    return true;
}

void ws_download_start(ws_download_t *download) {
    download->stage = FETCHING;
    download->request_ms = 0;
}

void ws_download_drop(ws_download_t *download) {
    ws_buffer_clear(&download->program);
    download->stage = IDLE;
}

static bool check_offer(const ws_download_t *download, ws_bytes_t text, ws_release_t *release,
                        ws_error_t *error) {
    return ws_release_parse(release, (ws_reader_t){text.bytes, text.length}, error) &&
           ws_release_check_signature(release, &download->key, error) &&
           (streq(release->platform, download->platform) ||
            ws_fail(error, "it is for %s", release->platform)) &&
           (ws_version_compare(release->version, download->version) >= 0 ||
            ws_fail(error, "version %s is older than this one", release->version));
}

static void add_part(ws_download_t *download, const ws_message_t *answer, int64_t now_ms) {
    ws_buffer_t *program = &download->program;
    if (answer->offset != program->length ||
        answer->data.length > download->release.bytes - program->length)
        return; // a repeated or late one, whose successor has been asked for already
    ws_buffer_append(program, answer->data.bytes, answer->data.length);
    download->request_ms = now_ms + (answer->data.length > 0 ? 0 : BUSY_MS);
    if (program->length < download->release.bytes)
        return;
    download->stage = FETCHED;
    if (ws_release_check_program(&download->release, ws_reader_of(program), &download->complaint))
        return;
    ws_buffer_clear(program);
    download->stage = DISTRUSTED;
    download->distrust_ms = now_ms + WS_DOWNLOAD_DISTRUST_MS;
}

ws_download_state_t ws_download_take(ws_download_t *download, const ws_message_t *answer,
                                     int64_t now_ms, ws_error_t *error) {
    ws_release_t release;
    const bool is_offered = answer->text.length > 0;
    const bool is_sound = is_offered && check_offer(download, answer->text, &release, error);
    if (!is_sound || ws_version_compare(release.version, download->version) == 0) {
        ws_download_drop(download);
        return is_offered && !is_sound ? WS_DOWNLOAD_REFUSED : WS_DOWNLOAD_NOTHING;
    }
    if (memcmp(release.signature, download->release.signature, sizeof release.signature) != 0 ||
        (download->stage == DISTRUSTED && now_ms >= download->distrust_ms))
        ws_download_drop(download);
    download->release = release;
    if (download->stage == FETCHING)
        add_part(download, answer, now_ms);
    if (download->stage == DISTRUSTED)
        *error = download->complaint;
    static const ws_download_state_t STATES[] = {[IDLE] = WS_DOWNLOAD_OFFERED,
                                                 [FETCHING] = WS_DOWNLOAD_UNDER_WAY,
                                                 [FETCHED] = WS_DOWNLOAD_COMPLETE,
                                                 [DISTRUSTED] = WS_DOWNLOAD_REFUSED};
    return STATES[download->stage];
}

const ws_release_t *ws_download_release(const ws_download_t *download) {
    return &download->release;
}

ws_reader_t ws_download_program(const ws_download_t *download) {
    return ws_reader_of(&download->program);
}
