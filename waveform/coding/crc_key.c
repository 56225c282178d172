#include "waveform/coding/crc_key.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { TEXT_BYTES = 6 * WS_MAX_CRC_BITS };

// A polynomial here has its top term. The 3GPP's are from TS 36.212 and TS 38.212, clause 5.1.
static const struct {
    const char *name;
    uint64_t polynomial;
} NAMED[] = {{"none", 1},           {"crc6", 0x61},        {"crc8", 0x19B},
             {"crc11", 0xE21},      {"crc16", 0x11021},    {"crc24a", 0x1864CFB},
             {"crc24b", 0x1800063}, {"crc24c", 0x1B2B117}, {"crc32", 0x104C11DB7},
             {"crc24", 0x1864CFB}};

static unsigned degree_of(uint64_t polynomial) {
    return 63 - (unsigned)__builtin_clzll(polynomial | 1);
}

static uint64_t without_top_term(uint64_t polynomial) {
    return polynomial ^ 1ULL << degree_of(polynomial);
}

// Each of the parsers returns 0 for a text that is not in its notation.
static uint64_t parse_name(const char *text) {
    char name[16] = "";
    for (size_t length = 0; *text && length + 1 < sizeof name; text++)
        if (*text != '-' && *text != '_')
            name[length++] = *text;
    for (size_t i = 0; i < WS_COUNT_OF(NAMED); i++)
        if (strcasecmp(name, NAMED[i].name) == 0)
            return NAMED[i].polynomial;
    return 0;
}

// Reads 1, x or x^7, with D for x if so written, and returns the power or -1.
static int parse_term(const char **text) {
    const int first = tolower((unsigned char)*(*text)++);
    if (first == '1')
        return 0;
    if (first != 'x' && first != 'd')
        return -1;
    if (**text != '^')
        return 1;
    char *end = NULL;
    const long power = isdigit((unsigned char)*++*text) ? strtol(*text, &end, 10) : -1;
    *text = end;
    return power <= WS_MAX_CRC_BITS ? (int)power : -1;
}

static uint64_t parse_terms(const char *text) {
    for (uint64_t polynomial = 0;; text++) {
        text += strspn(text, " ");
        const int power = parse_term(&text);
        if (power < 0 || polynomial >> power & 1)
            return 0;
        polynomial |= 1ULL << power;
        text += strspn(text, " ");
        if (*text != '+')
            return *text || polynomial == 1 ? 0 : polynomial;
    }
}

static size_t hex_digits(const char *text) {
    if (strncasecmp(text, "0x", 2) != 0)
        return 0;
    const size_t digits = strspn(text + 2, "0123456789abcdefABCDEF");
    return text[2 + digits] || digits > 9 ? 0 : digits;
}

// Tables often leave the top term out. A long standard polynomial is recognised in that form too.
// Any other with a leading 0 is refused, since only that notation gives a reason to write one.
static uint64_t parse_hex(const char *text) {
    const uint64_t value = hex_digits(text) ? strtoull(text, NULL, 16) : 0;
    for (size_t i = 0; value && i < WS_COUNT_OF(NAMED); i++)
        if (degree_of(NAMED[i].polynomial) >= 16 && without_top_term(NAMED[i].polynomial) == value)
            return NAMED[i].polynomial;
    return value > 1 && text[2] != '0' && degree_of(value) <= WS_MAX_CRC_BITS ? value : 0;
}

static uint64_t parse(const char *text) {
    const uint64_t named = *text ? parse_name(text) : 1;
    return named ? named : hex_digits(text) ? parse_hex(text) : parse_terms(text);
}

// Returns whether the polynomial has a name.
static bool format(uint64_t polynomial, char text[TEXT_BYTES]) {
    *text = '\0';
    for (size_t i = 0; i < WS_COUNT_OF(NAMED); i++)
        if (NAMED[i].polynomial == polynomial) {
            ws_text_append(text, TEXT_BYTES, "%s", NAMED[i].name);
            return true;
        }
    for (unsigned power = degree_of(polynomial); power > 1; power--)
        if (polynomial >> power & 1)
            ws_text_append(text, TEXT_BYTES, "x^%u+", power);
    ws_text_append(text, TEXT_BYTES, polynomial & 2 ? "x+1" : "1");
    return false;
}

bool ws_coding_resolve_crc(ws_params_t *params, const char **caution, ws_error_t *error) {
    const char *given = ws_params_text(params, WS_CODING_CRC);
    if (!*given)
        return true;
    const uint64_t polynomial = parse(given);
    if (!(polynomial & 1))
        return ws_fail_key(
            error, "crc",
            "crc cannot be '%.60s'; it takes none, crc6, crc8, crc11, crc16, crc24a, "
            "crc24b, crc24c, crc32, or a polynomial of degree 1 to 32 with its top "
            "term and its 1, such as x^8+x^2+x+1 or 0x107",
            given);
    const size_t digits = hex_digits(given);
    char text[TEXT_BYTES];
    if (!format(polynomial, text) && digits >= 2 && degree_of(polynomial) % 8 != 0)
        *caution = "a crc in hexadecimal is read with its top term, so 0x8005 has 15 bits and "
                   "0x18005 has 16. To leave no doubt, write its terms: x^16+x^15+x^2+1";
    ws_params_set_text(params, WS_CODING_CRC, text);
    if (polynomial == 1)
        ws_params_mark_redundant(params, WS_CODING_CRC);
    return true;
}

ws_crc_t ws_coding_crc(const ws_params_t *params) {
    const uint64_t polynomial = parse(ws_params_text(params, WS_CODING_CRC));
    return (ws_crc_t){.bits = degree_of(polynomial),
                      .polynomial = (uint32_t)without_top_term(polynomial)};
}
