#include "bridge/language.h"

#include "common/memory.h"
#include "common/text.h"

// Python stays last, since every text starts with its empty heading.
static const ws_language_t *const LANGUAGES[] = {
    &ws_plugin_language,
    &ws_python_language,
};

const ws_language_t *ws_language_of_path(const char *path) {
    for (size_t i = 0; i < WS_COUNT_OF(LANGUAGES); i++)
        if (ws_text_ends_with(path, LANGUAGES[i]->file_ending))
            return LANGUAGES[i];
    return NULL;
}

const ws_language_t *ws_language_of_text(const char *text) {
    size_t i = 0;
    while (i + 1 < WS_COUNT_OF(LANGUAGES) &&
           strncmp(text, LANGUAGES[i]->heading, strlen(LANGUAGES[i]->heading)) != 0)
        i++;
    return LANGUAGES[i];
}
