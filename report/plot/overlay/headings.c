#include "report/plot/overlay/headings.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <string.h>

// Lower case, with one space before and after each word.
typedef struct {
    char text[1024];
} words_t;

typedef struct {
    const char *phrases; // parted by |
    int meaning;
    double scale;
} term_t;

// An earlier phrase goes before a later one that it contains.
static const term_t QUANTITIES[] = {
    {"eb n0|eb no|ebn0|ebno|ebn0db|ebnodb|e b n 0|e b n o|eb n 0|snr per bit|snr bit|snrb", WS_EBN0,
     1},
    {"es n0|es no|esn0|esno|esn0db|esnodb|e s n 0|e s n o|es n 0|snr per symbol", WS_ESN0, 1},
    {"snr|snrdb|s n|signal to noise ratio", WS_SNR, 1},
    {"sinr|sinrdb", WS_SINR, 1},
    {"ber|bit error rate|bit error ratio|bit error probability|pb|p b", WS_BER, 1},
    {"ser|symbol error rate|symbol error ratio|symbol error probability", WS_SER, 1},
    {"first fer|first bler|initial bler|ibler|1st bler", WS_FIRST_FER, 1},
    {"fer|bler|wer|cer|frame error rate|block error rate|packet error rate|word error rate|"
     "codeword error rate|frame error ratio|block error ratio|packet error ratio|"
     "frame error probability|block error probability",
     WS_FER, 1},
    {"throughput|goodput|tput|spectral efficiency", WS_THROUGHPUT, 1},
    {"cdf|ecdf|cumulative share|cumulative probability|percentile", WS_CUMULATIVE_SHARE, 1},
    {"frames|blocks|packets|bits|errors|iterations|trials|samples|count|evm|ccdf", WS_TALLY, 1}};

static const char SPREADS[] = "std|stddev|stdev|sigma|stderr|ci|uncertainty|variance";

static const term_t UNITS[] = {{"log10|log|lg|ln", WS_LOGARITHM, 1},
                               {"percent|pct|percentile", WS_PERCENT, 1},
                               {"db", WS_DECIBELS, 1},
                               {"linear|lin", WS_LINEAR, 1},
                               {"bits per symbol|bit per symbol|bits symbol|bit symbol|bits per "
                                "channel use|bpcu|bit s hz|bits s hz|b s hz|bps hz",
                                WS_BITS_PER_SYMBOL, 1},
                               {"gb s|gbit s|gbits s|gbps", WS_BITS_PER_SECOND, 1e9},
                               {"mb s|mbit s|mbits s|mbps", WS_BITS_PER_SECOND, 1e6},
                               {"kb s|kbit s|kbits s|kbps", WS_BITS_PER_SECOND, 1e3},
                               {"b s|bit s|bits s|bps", WS_BITS_PER_SECOND, 1},
                               {"ms", WS_SECONDS, 1e-3},
                               {"s|sec|seconds", WS_SECONDS, 1},
                               {"dbm|dbw|hz|khz|mhz|ghz|ppm|km|mw|permille", WS_OTHER_UNIT, 1}};

static const term_t ENDS[] = {{"low|lower|lo", WS_LOW_END, 1}, {"high|upper|hi", WS_HIGH_END, 1}};

static words_t words_of(const char *text) {
    words_t words = {" "};
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at == '%')
            ws_text_append(words.text, sizeof words.text, "%spercent ",
                           ws_text_ends_with(words.text, " ") ? "" : " ");
        else if (strncmp((const char *)at, "\u2080", 3) == 0) // as in Eb/N0 with a subscript
            ws_text_append(words.text, sizeof words.text, "0");
        else if (isalnum(*at))
            ws_text_append(words.text, sizeof words.text, "%c", tolower(*at));
        else if (!ws_text_ends_with(words.text, " "))
            ws_text_append(words.text, sizeof words.text, " ");
    if (!ws_text_ends_with(words.text, " "))
        ws_text_append(words.text, sizeof words.text, " ");
    return words;
}

// Removes the first of the phrases that the words hold, and returns whether there was one.
static bool take_phrase(words_t *words, const char *phrases, bool only_at_end) {
    for (size_t length = 0; *phrases; phrases += length + (phrases[length] == '|')) {
        length = strcspn(phrases, "|");
        char phrase[64] = "";
        ws_text_append(phrase, sizeof phrase, " %.*s ", (int)length, phrases);
        char *found = strstr(words->text, phrase);
        if (found && (!only_at_end || !found[length + 2])) {
            memmove(found, found + length + 1, strlen(found + length + 1) + 1);
            return true;
        }
    }
    return false;
}

static const term_t *take_term(words_t *words, const term_t *terms, size_t count,
                               bool only_at_end) {
    for (size_t i = 0; i < count; i++)
        if (take_phrase(words, terms[i].phrases, only_at_end))
            return &terms[i];
    return NULL;
}

// "per" is also a preposition, so it counts only in capitals or as the first word.
static bool take_per(words_t *words, const char *text) {
    return (strstr(text, "PER") || strncmp(words->text, " per ", 5) == 0) &&
           take_phrase(words, "per", false);
}

static void join_words(const words_t *words, char *to, size_t size) {
    for (const char *at = words->text; *at; at++)
        if (*at != ' ')
            ws_text_append(to, size, "%c", *at);
}

static ws_quantity_t take_quantity(words_t *words, const char *text) {
    if (take_per(words, text))
        return WS_FER;
    const term_t *term = take_term(words, QUANTITIES, WS_COUNT_OF(QUANTITIES), false);
    return term ? (ws_quantity_t)term->meaning : WS_NO_QUANTITY;
}

// "BLER at SNR 3" is an error rate, and "BLER std" is none.
static ws_quantity_t take_main_quantity(words_t *words, const char *text) {
    if (take_phrase(words, SPREADS, false))
        return WS_TALLY;
    const ws_quantity_t first = take_quantity(words, text);
    words_t rest = *words;
    const ws_quantity_t second = take_quantity(&rest, text);
    if (second == first)
        *words = rest; // as in "block error rate (BLER)"
    const bool is_result = second >= WS_BER && second < WS_TALLY;
    return ws_is_signal_ratio(first) && is_result ? second : first;
}

ws_heading_t ws_heading_of(const char *text) {
    ws_heading_t heading = {.scale = 1};
    words_t words = words_of(text);
    const term_t *end = take_term(&words, ENDS, WS_COUNT_OF(ENDS), true);
    join_words(&words, heading.letters, sizeof heading.letters);
    words_t stem = words;
    take_term(&stem, UNITS, WS_COUNT_OF(UNITS), true);
    join_words(&stem, heading.stem, sizeof heading.stem);
    const bool names_decoder = take_phrase(&words, "max log|log map", false); // no logarithm
    // "Bits" in a unit is no tally, and the s of "E_s/N_0" is no unit.
    const term_t *unit = take_term(&words, UNITS, WS_COUNT_OF(UNITS), true);
    end = end ? end : take_term(&words, ENDS, WS_COUNT_OF(ENDS), true);
    heading.quantity = take_main_quantity(&words, text);
    if (!unit && heading.quantity != WS_NO_QUANTITY)
        unit = take_term(&words, UNITS, WS_COUNT_OF(UNITS), false);
    take_phrase(&words, "in", true);
    heading.part = end ? (ws_interval_part_t)end->meaning : WS_VALUE;
    heading.unit = unit ? (ws_unit_t)unit->meaning : WS_NO_UNIT;
    heading.scale = unit ? unit->scale : 1;
    heading.has_own_words = names_decoder || (words.text[1] && strcmp(words.text, " y ") != 0);
    return heading;
}

unsigned ws_quantities_in(const char *text) {
    words_t words = words_of(text);
    unsigned found = 0;
    for (ws_quantity_t quantity; (quantity = take_quantity(&words, text)) != WS_NO_QUANTITY;)
        found |= 1U << quantity;
    return found;
}
