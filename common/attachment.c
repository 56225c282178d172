#include "common/attachment.h"

#include "common/memory.h"
#include "common/os/sync/lock.h"
#include "common/text.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct ws_attachment {
    ws_hash_t hash;
    char *text;
    _Atomic(char *) name;
    size_t keepers;
    ws_attachment_t *next;

    ws_mutex_t reading; // guards what follows
    const ws_file_format_t *format;
    void *contents;
};

static ws_mutex_t list_mutex; // also guards `keepers`
static ws_attachment_t *list;

char *ws_file_format_tidy(const ws_file_format_t *format, const char *text, ws_error_t *error) {
    if (!format->write)
        return ws_strdup(text);
    void *contents = format->read(text, error);
    if (!contents)
        return NULL;
    char *tidy = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&tidy, &length);
    format->write(contents, to);
    ws_text_stream_close(to);
    format->destroy(contents);
    if (length <= WS_MAX_ATTACHMENT_BYTES)
        return tidy;
    free(tidy);
    ws_error_set(error, NULL, "even in its shortest form it has %zu bytes; the limit is %d", length,
                 WS_MAX_ATTACHMENT_BYTES);
    return NULL;
}

static ws_attachment_t **link_to(const ws_hash_t *hash) {
    ws_attachment_t **link = &list;
    while (*link && !ws_hash_equal(&(*link)->hash, hash))
        link = &(*link)->next;
    return link;
}

ws_attachment_t *ws_attachment_of_text(const char *text, size_t length) {
    length = strnlen(text, length);
    const ws_hash_t hash = ws_hash(NULL, text, length);
    ws_mutex_lock(&list_mutex);
    ws_attachment_t **link = link_to(&hash);
    if (!*link) {
        *link = ws_alloc(1, sizeof **link);
        (*link)->hash = hash;
        (*link)->text = ws_strndup(text, length);
    }
    ws_attachment_t *attachment = *link;
    attachment->keepers++;
    ws_mutex_unlock(&list_mutex);
    return attachment;
}

ws_attachment_t *ws_attachment_find(const ws_hash_t *hash) {
    ws_mutex_lock(&list_mutex);
    ws_attachment_t *attachment = *link_to(hash);
    if (attachment)
        attachment->keepers++;
    ws_mutex_unlock(&list_mutex);
    return attachment;
}

ws_attachment_t *ws_attachment_at(const char *address) {
    ws_hash_t hash;
    return *address == '@' && ws_hash_parse(&hash, address + 1) ? ws_attachment_find(&hash) : NULL;
}

ws_attachment_t *ws_attachment_keep(ws_attachment_t *attachment) {
    return attachment ? ws_attachment_find(&attachment->hash) : NULL;
}

void ws_attachment_release(ws_attachment_t *attachment) {
    if (!attachment)
        return;
    ws_mutex_lock(&list_mutex);
    const bool is_last = --attachment->keepers == 0;
    if (is_last)
        *link_to(&attachment->hash) = attachment->next;
    ws_mutex_unlock(&list_mutex);
    if (!is_last)
        return;
    if (attachment->contents)
        attachment->format->destroy(attachment->contents);
    free(attachment->text);
    free(attachment->name);
    free(attachment);
}

const char *ws_attachment_text(const ws_attachment_t *attachment) {
    return attachment->text;
}

const ws_hash_t *ws_attachment_hash(const ws_attachment_t *attachment) {
    return &attachment->hash;
}

void ws_attachment_set_name(ws_attachment_t *attachment, const char *path) {
    const char *base = basename(path);
    if (!*base || strlen(base) > WS_MAX_ATTACHMENT_NAME_BYTES)
        return;
    char *name = ws_strdup(base), *none = NULL;
    ws_text_blank_controls(name);
    if (!atomic_compare_exchange_strong(&attachment->name, &none, name))
        free(name);
}

const char *ws_attachment_name(const ws_attachment_t *attachment) {
    return attachment->name;
}

const void *ws_attachment_contents(ws_attachment_t *attachment, const ws_file_format_t *format,
                                   ws_error_t *error) {
    if (!format->read)
        return attachment->text;
    ws_mutex_lock(&attachment->reading);
    if (!attachment->contents) {
        attachment->format = format;
        attachment->contents = format->read(attachment->text, error);
    }
    const void *contents = attachment->contents;
    if (attachment->format != format) {
        ws_error_set(error, NULL, "the same file is in use as one of another kind");
        contents = NULL;
    }
    ws_mutex_unlock(&attachment->reading);
    return contents;
}
