#include "protocol/model_listing.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PART_BYTES = 160 };

void ws_model_listing_add(ws_buffer_t *listing, const char *name, uint32_t revision,
                          const char *answer, const ws_hash_text_t *after_probe, size_t count) {
    char part[LONGEST_PART_BYTES];
    snprintf(part, sizeof part, " %s %" PRIu32 " %s", name, revision, answer);
    ws_buffer_append(listing, part, strlen(part));
    for (size_t i = 0; i < count; i++) {
        ws_buffer_append(listing, "/", 1);
        ws_buffer_append(listing, after_probe[i].text, strlen(after_probe[i].text));
    }
}

bool ws_model_listing_find(const char *listing, const char *name, ws_listed_model_t *found) {
    char part[LONGEST_PART_BYTES];
    snprintf(part, sizeof part, " %s ", name);
    const char *entry = strstr(listing, part);
    if (!entry)
        return false;
    char *end = NULL;
    found->revision = strtoull(entry + strlen(part), &end, 10);
    found->answers = end + (*end == ' ');
    return true;
}

static bool starts_with(const char *answers, const char *answer) {
    return strcspn(answers, "/ ") == strlen(answer) &&
           strncmp(answers, answer, strlen(answer)) == 0;
}

bool ws_listed_model_gives(const ws_listed_model_t *listed, const char *answer) {
    return starts_with(listed->answers, answer);
}

bool ws_listed_model_passes_through(const ws_listed_model_t *listed, const char *answer) {
    const char *next = listed->answers;
    while (!starts_with(next, answer)) {
        next += strcspn(next, "/ ");
        if (*next++ != '/')
            return false;
    }
    return true;
}
