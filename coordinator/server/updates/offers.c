#include "coordinator/server/updates/offers.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/file_info.h"
#include "coordinator/server/keys/key_folder.h"
#include "coordinator/server/updates/published.h"

// What is published for one platform.
typedef struct {
    ws_file_info_t seen;
    int descriptor; // keeps the file that `text` was read from; -1 if nothing is published
    ws_release_text_t text;
} offer_t;

struct ws_offers {
    char *folder; // or NULL
    ws_notices_t notices;
    offer_t platforms[WS_RELEASE_PLATFORMS];
    size_t sent_bytes; // since the last refresh
    uint8_t part[WS_RELEASE_PART_BYTES];
};

ws_offers_t *ws_offers_new(const char *key_path, ws_notices_t notices) {
    ws_offers_t *offers = ws_alloc(1, sizeof *offers);
    offers->notices = notices;
    for (size_t i = 0; i < WS_RELEASE_PLATFORMS; i++)
        offers->platforms[i].descriptor = -1;
    if (key_path) {
        ws_key_folder_t folder;
        ws_key_folder_find(&folder, key_path);
        offers->folder = ws_strdup(folder.path);
    }
    ws_offers_refresh(offers);
    return offers;
}

void ws_offers_destroy(ws_offers_t *offers) {
    if (!offers)
        return;
    for (size_t i = 0; i < WS_RELEASE_PLATFORMS; i++)
        ws_descriptor_close(&offers->platforms[i].descriptor);
    free(offers->folder);
    free(offers);
}

static void open_offer(const ws_offers_t *offers, offer_t *offer, const char *path) {
    ws_release_t release;
    ws_error_t error;
    offer->descriptor = ws_file_open_to_read(path);
    if (offer->descriptor < 0) {
        ws_error_set(&error, NULL, "%s", strerror(errno));
        if (errno == EMFILE || errno == ENFILE) { // that passes, so it looks again
            offer->seen = (ws_file_info_t){0};
            return;
        }
    } else if (ws_published_read_release(offer->descriptor, &release, &error)) {
        offer->text = ws_release_format(&release);
        ws_notice(&offers->notices, "offering version %s for %s", release.version,
                  release.platform);
        return;
    }
    ws_descriptor_close(&offer->descriptor);
    ws_notice(&offers->notices, "warning: %s is not offered: %s", path, error.text);
}

void ws_offers_refresh(ws_offers_t *offers) {
    offers->sent_bytes = 0;
    for (size_t i = 0; offers->folder && i < WS_RELEASE_PLATFORMS; i++) {
        offer_t *offer = &offers->platforms[i];
        const ws_published_path_t path = ws_published_path(offers->folder, ws_release_platforms[i]);
        const ws_file_info_t before = offer->seen;
        offer->seen = ws_file_info(path.text);
        if (!ws_file_has_changed(before, offer->seen))
            continue;
        ws_descriptor_close(&offer->descriptor);
        if (offer->seen.kind == WS_NO_FILE)
            ws_notice(&offers->notices, "the program for %s is withdrawn", ws_release_platforms[i]);
        else
            open_offer(offers, offer, path.text);
    }
}

static const offer_t *find_offer(const ws_offers_t *offers, ws_bytes_t platform) {
    for (size_t i = 0; i < WS_RELEASE_PLATFORMS; i++)
        if (offers->platforms[i].descriptor >= 0 &&
            platform.length == strlen(ws_release_platforms[i]) &&
            memcmp(platform.bytes, ws_release_platforms[i], platform.length) == 0)
            return &offers->platforms[i];
    return NULL;
}

ws_message_t ws_offers_answer(ws_offers_t *offers, const ws_message_t *fetch) {
    ws_message_t answer = {.type = WS_RELEASE_PART, .offset = fetch->offset};
    const offer_t *offer = find_offer(offers, fetch->name);
    if (!offer)
        return answer;
    answer.text = ws_bytes_of_text(offer->text.text);
    const size_t wanted = WS_MIN(fetch->total_bytes, sizeof offers->part);
    if (wanted == 0 || offers->sent_bytes + wanted > WS_RELEASE_BYTES_PER_REFRESH)
        return answer;
    const ptrdiff_t count = ws_file_read_at(
        offer->descriptor, WS_PUBLISHED_PROGRAM_OFFSET + fetch->offset, offers->part, wanted);
    answer.data = (ws_bytes_t){offers->part, (size_t)WS_MAX(count, 0)};
    offers->sent_bytes += answer.data.length;
    return answer;
}
