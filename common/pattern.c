#include "common/pattern.h"

#include <assert.h>
#include <stddef.h>

// Returns the rest of the pattern if its first item matches the letter, or else NULL.
static const char *match_letter(const char *pattern, char letter) {
    if (*pattern != '[')
        return *pattern == letter ? pattern + 1 : NULL;
    const bool is_negated = pattern[1] == '!';
    bool is_listed = false;
    for (pattern += 1 + is_negated; *pattern != ']'; pattern++) {
        assert(*pattern);
        const char first = *pattern;
        pattern += pattern[1] == '-' ? 2 : 0;
        is_listed |= letter >= first && letter <= *pattern;
    }
    return is_listed != is_negated ? pattern + 1 : NULL;
}

// After a mismatch, only the latest '*' needs to take one more letter.
bool ws_pattern_matches(const char *pattern, const char *text) {
    const char *after_star = NULL, *end_of_starred = NULL;
    while (*text || *pattern == '*') {
        const char *rest = *pattern == '*' ? NULL : match_letter(pattern, *text);
        if (*pattern == '*') {
            after_star = ++pattern;
            end_of_starred = text;
        } else if (rest) {
            pattern = rest;
            text++;
        } else if (after_star) {
            pattern = after_star;
            text = ++end_of_starred;
        } else {
            return false;
        }
    }
    return !*pattern;
}
