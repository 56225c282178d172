#include "waveform/coding/codes/algebraic/algebraic_sizes.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/fec/algebraic/bch.h"

#include <math.h>

enum { ERRORS_KEY, FIELD_KEY };

const ws_param_t ws_algebraic_keys[2] = {
    [ERRORS_KEY] = WS_CORRECTABLE_ERRORS_KEY,
    [FIELD_KEY] = {.name = "symbol_bits",
                   .type = WS_PARAM_INTEGER,
                   .min = WS_GF_MIN_BITS,
                   .max = WS_GF_MAX_BITS,
                   .default_help = "the least that fits the sizes",
                   .help = "m of the code's field GF(2^m), and so the bits of an rs symbol"}};

// Few rates have a code, so the nearest is taken if it is within this share of the rate.
static const double RATE_TOLERANCE = 0.05;

// What the user has asked for. A member is 0 if its key is not given.
typedef struct {
    bool is_binary;
    ws_algebraic_sizes_t sizes;
    ws_fraction_t rate;
} wish_t;

static size_t own_key(size_t which) {
    return ws_coding_own_key(ws_algebraic_keys[which].name);
}

static ws_algebraic_sizes_t given_sizes(const ws_params_t *params) {
    return (ws_algebraic_sizes_t){.field_bits =
                                      (unsigned)ws_coding_size(params, own_key(FIELD_KEY)),
                                  .correctable_errors = ws_coding_size(params, own_key(ERRORS_KEY)),
                                  .info_bits = ws_coding_size(params, WS_CODING_INFO_BITS),
                                  .coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS)};
}

static bool allows(size_t given, size_t value) {
    return given == 0 || given == value;
}

static size_t symbol_bits(const wish_t *wish, unsigned field_bits) {
    return wish->is_binary ? 1 : field_bits;
}

// Returns the length of the extended code, which is the longest.
static size_t extended_bits(const wish_t *wish, unsigned field_bits) {
    return symbol_bits(wish, field_bits) << field_bits;
}

// Returns the most whole symbols that are no extension and that the key coded_bits takes.
static size_t full_bits(const wish_t *wish, unsigned field_bits) {
    const size_t unit = symbol_bits(wish, field_bits);
    return WS_MIN(extended_bits(wish, field_bits) - unit,
                  (size_t)ws_coding_keys()[WS_CODING_CODED_BITS].max / unit * unit);
}

static size_t most_errors(unsigned field_bits) {
    return WS_MIN(((size_t)1 << (field_bits - 1)) - 1, (size_t)WS_MAX_CORRECTABLE_ERRORS);
}

static size_t added_parity_bits(const wish_t *wish, unsigned field_bits, size_t errors) {
    return wish->is_binary ? ws_bch_added_parity_bits(field_bits, errors) : 2 * (size_t)field_bits;
}

static double value_of(ws_fraction_t rate) {
    return (double)rate.numerator / rate.denominator;
}

static double rate_of(const ws_algebraic_sizes_t *code) {
    return (double)code->info_bits / (double)code->coded_bits;
}

static bool has_exact_rate(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    return wish->rate.numerator && (uint64_t)code->info_bits * wish->rate.denominator ==
                                       (uint64_t)code->coded_bits * wish->rate.numerator;
}

// Whether the code has the wanted rate but for rounding to whole symbols.
static bool has_rounded_rate(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    return !wish->rate.numerator ||
           fabs(rate_of(code) - value_of(wish->rate)) * (double)code->coded_bits <=
               (double)symbol_bits(wish, code->field_bits);
}

static bool is_near_rate(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    return has_rounded_rate(wish, code) ||
           fabs(rate_of(code) / value_of(wish->rate) - 1) <= RATE_TOLERANCE;
}

// DVB-S2's outer codes keep one field for all their lengths.
static bool is_of_dvb_s2(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    return wish->sizes.info_bits && wish->sizes.coded_bits > 2048 && !code->has_extra_check &&
           code->correctable_errors == 12 && (code->field_bits == 14 || code->field_bits == 16);
}

static bool fits_field(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    const size_t longest = extended_bits(wish, code->field_bits);
    if (!wish->is_binary)
        return code->coded_bits <= longest;
    // Too large a field would turn many a mistyped size into a weak code.
    return code->coded_bits < longest + code->has_extra_check &&
           (2 * code->coded_bits > longest || wish->sizes.field_bits || is_of_dvb_s2(wish, code));
}

// The extra check corrects no further error, so a code has it only where the keys call for it.
static bool may_have_extra_check(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    return (wish->sizes.info_bits && wish->sizes.coded_bits) || has_exact_rate(wish, code) ||
           (wish->is_binary && code->coded_bits == extended_bits(wish, code->field_bits) &&
            (wish->sizes.coded_bits || wish->rate.numerator));
}

static bool grants(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    return allows(wish->sizes.info_bits, code->info_bits) &&
           allows(wish->sizes.correctable_errors, code->correctable_errors) &&
           fits_field(wish, code) && (!code->has_extra_check || may_have_extra_check(wish, code)) &&
           is_near_rate(wish, code);
}

// Of the codes that grant a wish, the one with the least cost is taken.
static double cost_of(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    if (wish->rate.numerator || wish->sizes.coded_bits)
        return fabs(rate_of(code) - (wish->rate.numerator ? value_of(wish->rate) : 0.5));
    return code->coded_bits > full_bits(wish, code->field_bits) ? 1 : rate_of(code);
}

// Of codes that are equally good, it takes the one that corrects the most.
static bool find_in_field(const wish_t *wish, unsigned field_bits, ws_algebraic_sizes_t *best) {
    const size_t unit = symbol_bits(wish, field_bits), length = wish->sizes.coded_bits;
    double least_cost = INFINITY;
    for (size_t errors = 1, needed = 0; errors <= most_errors(field_bits); errors++) {
        needed += added_parity_bits(wish, field_bits, errors);
        if (length && wish->sizes.info_bits + needed > length)
            break;
        for (size_t extra = 0; extra < 2; extra++) {
            const size_t parity = needed + extra * unit;
            const size_t coded_bits = length ? length : wish->sizes.info_bits + parity;
            const ws_algebraic_sizes_t code = {field_bits, errors, coded_bits - parity, coded_bits,
                                               extra};
            if (parity < coded_bits && grants(wish, &code) && cost_of(wish, &code) <= least_cost) {
                least_cost = cost_of(wish, &code);
                *best = code;
            }
        }
    }
    return least_cost < INFINITY;
}

// The wish must have one of the sizes.
static bool find_by_size(const wish_t *wish, ws_algebraic_sizes_t *code) {
    const ws_algebraic_sizes_t *given = &wish->sizes;
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++) {
        const size_t unit = symbol_bits(wish, bits);
        if (!allows(given->field_bits, bits) || given->info_bits % unit ||
            given->coded_bits % unit ||
            WS_MAX(given->info_bits, given->coded_bits) > extended_bits(wish, bits))
            continue;
        if (find_in_field(wish, bits, code))
            return true;
        if (!given->info_bits)
            break;
    }
    return false;
}

// Without a size it is the full length, by default that of BCH (1023, 923) or RS (255, 223).
static wish_t with_a_size(wish_t wish) {
    ws_algebraic_sizes_t *given = &wish.sizes;
    if (given->info_bits || given->coded_bits)
        return wish;
    if (!given->field_bits && !given->correctable_errors && !wish.rate.numerator)
        given->correctable_errors = wish.is_binary ? 10 : 16;
    given->coded_bits =
        full_bits(&wish, given->field_bits ? given->field_bits : (wish.is_binary ? 10 : 8));
    return wish;
}

// A point's identity rests on the same code being found once info_bits and then coded_bits are
// spelt out, and on the rate then having no say. So the search goes through those steps itself.
static bool find(const wish_t *wish, ws_algebraic_sizes_t *code) {
    wish_t spelt = with_a_size(*wish);
    if (!find_by_size(&spelt, code))
        return false;
    spelt = *wish;
    spelt.sizes.info_bits = code->info_bits;
    if (!wish->sizes.info_bits && !wish->sizes.coded_bits && !find_by_size(&spelt, code))
        return false;
    spelt.sizes.coded_bits = code->coded_bits;
    spelt.rate = (ws_fraction_t){0};
    return find_by_size(&spelt, code) && is_near_rate(wish, code);
}

// The two codes that come nearest to a wish that none grants.
typedef struct {
    ws_algebraic_sizes_t codes[2];
    double distances[2];
} nearest_t;

// Keeping the length counts most, or else keeping info_bits.
static double distance_of(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    const ws_algebraic_sizes_t *given = &wish->sizes;
    double distance =
        given->coded_bits ? 8 * fabs((double)code->coded_bits - (double)given->coded_bits) : 0;
    if (given->info_bits)
        distance +=
            (given->coded_bits ? 1 : 8) * fabs((double)code->info_bits - (double)given->info_bits);
    if (wish->rate.numerator)
        distance += fabs(rate_of(code) - value_of(wish->rate)) * (double)code->coded_bits;
    if (given->correctable_errors)
        distance += fabs((double)code->correctable_errors - (double)given->correctable_errors);
    return distance;
}

static void offer(nearest_t *nearest, const ws_algebraic_sizes_t *code, double distance) {
    if (distance < nearest->distances[0])
        *nearest = (nearest_t){{*code, nearest->codes[0]}, {distance, nearest->distances[0]}};
    else if (distance < nearest->distances[1])
        *nearest = (nearest_t){{nearest->codes[0], *code}, {nearest->distances[0], distance}};
}

static void offer_field(const wish_t *wish, unsigned bits, nearest_t *nearest) {
    const size_t unit = symbol_bits(wish, bits), longest = extended_bits(wish, bits);
    const bool is_extended = wish->sizes.coded_bits == longest;
    for (size_t errors = 1, needed = 0; errors <= most_errors(bits); errors++) {
        needed += added_parity_bits(wish, bits, errors);
        if (errors < most_errors(bits) && added_parity_bits(wish, bits, errors + 1) == 0)
            continue;
        const size_t parity = needed + (wish->is_binary && is_extended);
        size_t length =
            wish->sizes.coded_bits ? wish->sizes.coded_bits : wish->sizes.info_bits + parity;
        length = WS_MAX((length + unit / 2) / unit * unit, parity + unit);
        length = WS_MIN(length, is_extended ? longest : full_bits(wish, bits));
        const ws_algebraic_sizes_t code = {bits, errors, length - parity, length, false};
        if (2 * length > longest || wish->sizes.field_bits || unit == 8)
            offer(nearest, &code, distance_of(wish, &code));
    }
}

static void append_code(const ws_algebraic_sizes_t *code, ws_error_t *error) {
    ws_text_append(error->text, sizeof error->text,
                   "coded_bits=%zu info_bits=%zu symbol_bits=%u (correctable_errors = %zu)",
                   code->coded_bits, code->info_bits, code->field_bits, code->correctable_errors);
}

// Returns whether both sizes, if they counted symbols, would give a Reed-Solomon code.
static bool find_by_symbols(const wish_t *wish, ws_algebraic_sizes_t *code) {
    if (wish->is_binary || !(wish->sizes.info_bits || wish->sizes.coded_bits))
        return false;
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++) {
        wish_t in_bits = *wish;
        in_bits.sizes.field_bits = bits;
        in_bits.sizes.info_bits *= bits;
        in_bits.sizes.coded_bits *= bits;
        if (allows(wish->sizes.field_bits, bits) && find_by_size(&in_bits, code))
            return (double)code->coded_bits <= ws_coding_keys()[WS_CODING_CODED_BITS].max;
    }
    return false;
}

static void append_hints(const wish_t *wish, ws_error_t *error) {
    ws_algebraic_sizes_t code;
    if (find_by_symbols(wish, &code)) {
        ws_text_append(error->text, sizeof error->text,
                       ". The sizes count bits, so if you meant symbols, write ");
        append_code(&code, error);
    }
    wish_t larger = *wish;
    if (!wish->is_binary || wish->sizes.field_bits || !wish->sizes.info_bits ||
        !wish->sizes.coded_bits)
        return;
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++) {
        larger.sizes.field_bits = bits;
        if (find_by_size(&larger, &code)) {
            ws_text_append(error->text, sizeof error->text,
                           ". A field that is larger than the length needs gives ");
            append_code(&code, error);
            return;
        }
    }
}

void ws_algebraic_append_given(const ws_params_t *params, const size_t *keys, size_t count,
                               ws_error_t *error) {
    for (const size_t *key = keys; key < keys + count; key++)
        if (ws_params_is_set(params, *key)) {
            const char *name = ws_coding_keys()[*key].name;
            ws_text_append(error->text, sizeof error->text, "%s %s = %s", error->key ? " and" : "",
                           name, ws_params_text(params, *key));
            error->key = error->key ? error->key : name;
        }
}

static bool refuse(const wish_t *wish, const ws_params_t *params, ws_error_t *error) {
    const size_t keys[] = {WS_CODING_CODED_BITS, WS_CODING_INFO_BITS, WS_CODING_RATE,
                           own_key(ERRORS_KEY), own_key(FIELD_KEY)};
    const wish_t sized = with_a_size(*wish);
    ws_error_set(error, NULL, "no %s code", wish->is_binary ? "BCH" : "Reed-Solomon");
    if (sized.sizes.coded_bits != wish->sizes.coded_bits)
        ws_text_append(error->text, sizeof error->text, " of the default coded_bits = %zu",
                       sized.sizes.coded_bits);
    ws_text_append(error->text, sizeof error->text, " has");
    ws_algebraic_append_given(params, keys, WS_COUNT_OF(keys), error);
    append_hints(wish, error);
    nearest_t nearest = {.distances = {INFINITY, INFINITY}};
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++)
        if (allows(wish->sizes.field_bits, bits))
            offer_field(&sized, bits, &nearest);
    for (size_t i = 0; i < 2 && nearest.distances[i] < INFINITY; i++) {
        ws_text_append(error->text, sizeof error->text, i ? ", and then " : ". The nearest is ");
        append_code(&nearest.codes[i], error);
    }
    if (nearest.codes[0].correctable_errors == WS_MAX_CORRECTABLE_ERRORS)
        ws_text_append(error->text, sizeof error->text, ". No code here corrects more than %d",
                       WS_MAX_CORRECTABLE_ERRORS);
    return false;
}

// A length of 2^m - 1 is nearly always meant in symbols, even where it gives a code in bits.
static bool is_plainly_in_bits(const wish_t *wish, const ws_algebraic_sizes_t *code,
                               ws_error_t *error) {
    if (wish->is_binary || wish->sizes.field_bits || (code->coded_bits & (code->coded_bits + 1)))
        return true;
    ws_error_set(error, "symbol_bits",
                 "with code = rs, coded_bits = %zu looks like a count of symbols, and so needs "
                 "symbol_bits. For %zu bits, write ",
                 code->coded_bits, code->coded_bits);
    append_code(code, error);
    append_hints(wish, error);
    return false;
}

// Short codes may have been meant in symbols, and needlessly large symbols come of a mistyped size.
static bool are_symbols_in_doubt(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    if (wish->is_binary || wish->sizes.field_bits ||
        code->coded_bits == full_bits(wish, code->field_bits))
        return false;
    return code->coded_bits <= 1024 ||
           (code->field_bits != 8 && 2 * code->coded_bits <= extended_bits(wish, code->field_bits));
}

static const char *caution_of(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    if (are_symbols_in_doubt(wish, code))
        return "with code = rs, the sizes count bits and not symbols, and the smallest symbols "
               "that fit them were taken. Give symbol_bits to choose";
    if (!has_rounded_rate(wish, code))
        return "no code of this size has that rate, so the nearest was taken. The column rate "
               "shows what it has";
    if (wish->is_binary && code->info_bits == 12 &&
        (code->coded_bits == 23 || code->coded_bits == 24))
        return "these are the sizes of the Golay code, but this BCH code corrects only 2 errors. "
               "For Golay's, give its matrix with code = alist and decoder = osd";
    return NULL;
}

// The terms are for the division and the Chien search, and for the rest of the decoder.
static double decoding_ns(const wish_t *wish, const ws_algebraic_sizes_t *code) {
    const double errors = (double)code->correctable_errors;
    return 20 + (double)code->coded_bits * (0.04 + 0.003 * errors) +
           errors * (8 + errors * (wish->is_binary ? 0.3 : 1));
}

bool ws_algebraic_resolve(ws_algebraic_family_t family, ws_params_t *params,
                          ws_code_traits_t *traits, ws_error_t *error) {
    wish_t wish = {.is_binary = family == WS_BCH_FAMILY, .sizes = given_sizes(params)};
    if (ws_params_is_set(params, WS_CODING_RATE))
        wish.rate = ws_params_fraction(params, WS_CODING_RATE);
    ws_algebraic_sizes_t code = {0};
    if (!find(&wish, &code))
        return refuse(&wish, params, error);
    if (!is_plainly_in_bits(&wish, &code, error))
        return false;
    traits->caution = caution_of(&wish, &code);
    traits->decoding_ns = decoding_ns(&wish, &code);
    ws_params_set_fraction(params, WS_CODING_RATE, ws_fraction(code.info_bits, code.coded_bits));
    ws_coding_set_default(params, own_key(ERRORS_KEY), code.correctable_errors);
    ws_coding_set_default(params, own_key(FIELD_KEY), code.field_bits);
    ws_coding_set_default(params, WS_CODING_INFO_BITS, code.info_bits);
    return ws_coding_derive(params, WS_CODING_CODED_BITS, code.coded_bits, "the code", error);
}

ws_algebraic_sizes_t ws_algebraic_sizes(ws_algebraic_family_t family, const ws_params_t *params) {
    const wish_t wish = {.is_binary = family == WS_BCH_FAMILY, .sizes = given_sizes(params)};
    ws_algebraic_sizes_t code = {0};
    find_by_size(&wish, &code);
    return code;
}
