#include "waveform/channel/fading/profile_columns.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <string.h>

static const ws_profile_column_t COLUMNS[] = {
    {.name = "delay_ns", .role = WS_PROFILE_DELAY, .max = 1e5, .ns_per_unit = 1},
    {.name = "delay_us", .role = WS_PROFILE_DELAY, .max = 100, .ns_per_unit = 1e3},
    {.name = "delay_s", .role = WS_PROFILE_DELAY, .max = 1e-4, .ns_per_unit = 1e9},
    {.name = "power_db", .role = WS_PROFILE_POWER, .min = -200, .max = WS_PROFILE_MAX_POWER_DB},
    {.name = "power_dbm", .role = WS_PROFILE_POWER, .min = -200, .max = WS_PROFILE_MAX_POWER_DB},
    {.name = "power_linear",
     .role = WS_PROFILE_POWER,
     .min = 1e-20,
     .max = 1e10,
     .is_linear = true},
    {.name = "fading", .role = WS_PROFILE_FADING},
    {.name = "fading_distribution", .role = WS_PROFILE_FADING},
    {.name = "profile", .role = WS_PROFILE_NAME},
    {.name = "model", .role = WS_PROFILE_NAME},
    {.name = "channel", .role = WS_PROFILE_NAME},
    {.name = "scenario", .role = WS_PROFILE_NAME},
};

// A heading in lower case, with _ before and after each word.
typedef struct {
    char text[128];
} words_t;

static words_t words_of(const char *heading) {
    words_t words = {"_"};
    size_t length = 1;
    for (const char *at = heading; *at && length + 2 < sizeof words.text; at++) {
        const unsigned char letter = (unsigned char)*at;
        if (strncmp(at, "\xC2\xB5", 2) == 0 || strncmp(at, "\xCE\xBC", 2) == 0) { // micro and mu
            words.text[length++] = 'u';
            at++;
        } else if (!strchr(" _-/()[]", letter)) {
            words.text[length++] = (char)tolower(letter);
        } else if (words.text[length - 1] != '_') {
            words.text[length++] = '_';
        }
    }
    if (words.text[length - 1] != '_')
        words.text[length] = '_';
    char *filler = strstr(words.text, "_in_"); // as in "Power in [dB]"
    if (filler)
        memmove(filler, filler + 3, strlen(filler + 3) + 1);
    return words;
}

const ws_profile_column_t *ws_profile_column(const char *heading) {
    const words_t words = words_of(heading);
    for (size_t i = 0; i < WS_COUNT_OF(COLUMNS); i++)
        if (strcmp(words.text, words_of(COLUMNS[i].name).text) == 0)
            return &COLUMNS[i];
    return NULL;
}

bool ws_profile_heading_is_about(const char *heading, ws_profile_role_t role) {
    return strstr(words_of(heading).text, role == WS_PROFILE_DELAY ? "delay" : "power") != NULL;
}

static bool is_about_fading(const char *heading) {
    static const char *const PARTS[] = {"fading", "distribution", "doppler", "_type_",  "los_",
                                        "_k_",    "kfactor",      "_rice",   "_rician", "phase"};
    const words_t words = words_of(heading);
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        if (strstr(words.text, PARTS[i]))
            return true;
    return ws_text_distance(words.text, "_fading_") <= 1;
}

bool ws_profile_check_unknown(const char *heading, ws_error_t *error) {
    const bool is_delay = ws_profile_heading_is_about(heading, WS_PROFILE_DELAY);
    if (is_delay || ws_profile_heading_is_about(heading, WS_PROFILE_POWER))
        return ws_fail(error,
                       "the column '%.40s' must be called %s, according to its unit, or be removed",
                       heading, is_delay ? WS_PROFILE_DELAY_NAMES : WS_PROFILE_POWER_NAMES);
    return !is_about_fading(heading) ||
           ws_fail(error,
                   "the column '%.40s' would have no effect; remove it, or use a column called "
                   "fading, with rayleigh or los in each row",
                   heading);
}
