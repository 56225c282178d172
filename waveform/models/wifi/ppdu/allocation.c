#include "waveform/models/wifi/ppdu/allocation.h"

#define KEY "allocation"

// The indices of IEEE Std 802.11ax-2021, Table 27-26, at which a kind of arrangement starts.
enum {
    TWO_52_AND_106 = 16,
    ONE_106_AND_TWO_52 = 24,
    SMALL_AND_106 = 32,
    ONE_106_AND_SMALL = 64,
    TWO_106 = 96,
    FOUR_52 = 112,
    EMPTY_242 = 113, // then 484 and 996 tones
    RESERVED = 116,
    TWO_106_AND_26 = 128,
    WHOLE_242 = 192, // then 484 and 996 tones, 8 indices each
    // The standard signals 2x996 tones without an index. This is MATLAB's number for them.
    WHOLE_2X996 = 216,
    END = 224,
};

// The lower or upper side of a 20 MHz subchannel. It is one RU of 106 tones, or else two pairs of
// 26-tone RUs, each of which may be joined into 52 tones.
typedef struct {
    size_t users_of_106;
    unsigned are_52; // a bit for each pair; bit 1 is the lower in frequency
} side_t;

typedef struct {
    side_t sides[2];
    bool has_middle;
} split_t;

static split_t split_of(unsigned index) {
    const side_t two_52 = {0, 3}, small = {0, index >> 3 & 3}, large = {1 + index % 8, 0};
    if (index < TWO_52_AND_106)
        return (split_t){{{0, index >> 2}, {0, index & 3}}, true};
    if (index < ONE_106_AND_TWO_52)
        return (split_t){{two_52, large}, false};
    if (index < SMALL_AND_106)
        return (split_t){{large, two_52}, false};
    if (index < ONE_106_AND_SMALL)
        return (split_t){{small, large}, true};
    if (index < TWO_106)
        return (split_t){{large, small}, true};
    if (index < FOUR_52)
        return (split_t){{{1 + (index >> 2 & 3), 0}, {1 + index % 4, 0}}, false};
    if (index == FOUR_52)
        return (split_t){{two_52, two_52}, false};
    return (split_t){{{1 + (index >> 3 & 7), 0}, large}, true};
}

static void assign(ws_allocation_t *allocation, ws_wifi_ru_size_t size, size_t position,
                   size_t users) {
    if (users == 0)
        return;
    allocation->assignments[allocation->count++] =
        (ws_assignment_t){{size, position}, allocation->users + 1, users};
    allocation->users += users;
}

static void assign_split(ws_allocation_t *allocation, size_t subchannel, split_t split) {
    for (size_t side = 0; side < 2; side++) {
        const side_t *plan = &split.sides[side];
        assign(allocation, WS_TONES_106, 2 * subchannel + side, plan->users_of_106);
        for (size_t pair = 0; plan->users_of_106 == 0 && pair < 2; pair++) {
            const size_t is_52 = plan->are_52 >> (1 - pair) & 1;
            const size_t first_26 = 9 * subchannel + 5 * side + 2 * pair;
            assign(allocation, WS_TONES_52, 4 * subchannel + 2 * side + pair, is_52);
            assign(allocation, WS_TONES_26, first_26, !is_52);
            assign(allocation, WS_TONES_26, first_26 + 1, !is_52);
        }
        assign(allocation, WS_TONES_26, 9 * subchannel + 4, side == 0 && split.has_middle);
    }
}

static bool is_whole(unsigned index) {
    return index >= WHOLE_242 || (index >= EMPTY_242 && index < RESERVED);
}

// Returns n, where the index describes 2^n subchannels.
static unsigned doublings_of(unsigned index) {
    return !is_whole(index) ? 0 : index >= WHOLE_242 ? (index - WHOLE_242) / 8 : index - EMPTY_242;
}

static size_t users_of_whole(unsigned index) {
    return index >= WHOLE_242 ? 1 + index % 8 : 0;
}

size_t ws_allocation_bandwidth_mhz(const unsigned *indices, size_t count) {
    return 20 * (count == 1 && indices[0] < END ? (size_t)1 << doublings_of(indices[0]) : count);
}

static bool check_index(unsigned index, size_t count, size_t subchannels, ws_error_t *error) {
    if (index >= END || (index >= RESERVED && index < TWO_106_AND_26))
        return ws_fail_key(error, KEY,
                           "802.11ax reserves the allocation indices %d to %d, and from %d",
                           RESERVED, TWO_106_AND_26 - 1, END);
    if (index >= WHOLE_2X996 && count > 1)
        return ws_fail_key(error, KEY, "allocation %u is the whole of 160 MHz, and stands alone",
                           index);
    if (subchannels >> doublings_of(index) == 0)
        return ws_fail_key(
            error, KEY, "allocation %u is a resource unit of %s tones, which needs %d MHz, not %zu",
            index, ws_wifi_ru_formats[WS_TONES_242 + doublings_of(index)].name,
            20 << doublings_of(index), 20 * subchannels);
    return true;
}

// Counts the users of an RU that is wider than 20 MHz. The index of each of its subchannels must
// name that RU, and adds its own users.
static bool sum_users(const unsigned *indices, size_t first, size_t *users, ws_error_t *error) {
    const unsigned doublings = doublings_of(indices[first]);
    const size_t width = (size_t)1 << doublings;
    const char *name = ws_wifi_ru_formats[WS_TONES_242 + doublings].name;
    *users = 0;
    for (size_t i = first; i < first + width; i++) {
        if (first % width != 0 || doublings_of(indices[i]) != doublings)
            return ws_fail_key(error, KEY,
                               "in 802.11ax, %s tones fill an aligned %zu MHz, and each 20 MHz of "
                               "it must name them: by %u to %u, or by %u to add no user",
                               name, 20 * width, WHOLE_242 + 8 * doublings,
                               WHOLE_242 + 8 * doublings + 7, EMPTY_242 + doublings);
        *users += users_of_whole(indices[i]);
    }
    return *users <= WS_WIFI_MAX_RU_USERS ||
           ws_fail_key(error, KEY, "802.11ax allows %d users on a resource unit, not %zu",
                       WS_WIFI_MAX_RU_USERS, *users);
}

bool ws_allocation_read(ws_allocation_t *allocation, const unsigned *indices, size_t count,
                        size_t bandwidth_mhz, ws_error_t *error) {
    const size_t subchannels = bandwidth_mhz / 20;
    if (count > 1 && count != subchannels)
        return ws_fail_key(error, KEY,
                           "allocation has %zu indices, but %zu MHz takes one for each 20 MHz",
                           count, bandwidth_mhz);
    for (size_t i = 0; i < count; i++)
        if (!check_index(indices[i], count, subchannels, error))
            return false;
    allocation->count = allocation->users = 0;
    for (size_t subchannel = 0; subchannel < subchannels;) {
        const unsigned index = indices[count > 1 ? subchannel : 0], doublings = doublings_of(index);
        size_t users = users_of_whole(index);
        if (count > 1 && doublings > 0 && !sum_users(indices, subchannel, &users, error))
            return false;
        if (is_whole(index))
            assign(allocation, WS_TONES_242 + doublings, subchannel >> doublings, users);
        else
            assign_split(allocation, subchannel, split_of(index));
        subchannel += (size_t)1 << doublings;
    }
    return allocation->users > 0 ||
           ws_fail_key(error, KEY, "the allocation leaves every resource unit without a user");
}

const ws_assignment_t *ws_allocation_find(const ws_allocation_t *allocation, size_t user) {
    const ws_assignment_t *assignment = allocation->assignments;
    while (user >= assignment->first_user + assignment->users)
        assignment++;
    return assignment;
}
