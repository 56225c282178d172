#include "bridge/bridge.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/shared_memory.h"

#include <errno.h>
#include <stdlib.h>

enum {
    MAGIC = 0x52425357, // "WSBR"
    PAGE_BYTES = 65536, // the largest that Linux has
    // Longer than it takes to wake the other side, or two that sleep would never get to spinning.
    SPIN_US = 100,
    SPINS_PER_CLOCK_READ = 32,
    // Spinning is wasted while the other side is slow, or needs this very core. Each wasted spin
    // doubles the number of waits that skip spinning, up to this many.
    MOST_SPINLESS_WAITS = 255,
};

static const size_t ITEM_BYTES[WS_ITEM_TYPES] = {1, 4, 8, 4, 8};

typedef struct {
    uint32_t type, version;
    uint64_t count, offset, capacity; // the last two in bytes
} block_t;

typedef struct {
    uint32_t magic, version;
    _Alignas(64) _Atomic uint32_t turn; // counts the passes; the host's are the even ones
    uint32_t word;
    _Atomic uint32_t is_asleep[2];
    _Alignas(64) atomic_bool is_abandoned;
    _Alignas(64) block_t blocks[WS_BRIDGE_BLOCKS];
} header_t;

_Static_assert(offsetof(header_t, blocks) == 192 && sizeof(block_t) == 32, "as in docs/bridge.md");

typedef struct {
    uint8_t *bytes; // or NULL
    uint64_t offset, capacity;
} mapping_t;

struct ws_bridge {
    int descriptor;
    ws_side_t side;
    header_t *header;
    mapping_t mappings[WS_BRIDGE_BLOCKS];
    unsigned penalty, spinless_waits;
    int write_errno; // of the write that failed
    void *stand_ins[WS_BRIDGE_BLOCKS];
};

static ws_bridge_t *wrap(int descriptor, ws_side_t side) {
    ws_bridge_t *bridge = ws_alloc(1, sizeof *bridge);
    bridge->descriptor = descriptor;
    bridge->side = side;
    bridge->header = ws_shared_memory_map(descriptor, 0, PAGE_BYTES);
    return bridge;
}

ws_bridge_t *ws_bridge_new(ws_error_t *error) {
    const int descriptor = ws_shared_memory_create("wavesweep-bridge", PAGE_BYTES);
    const int cause = errno;
    ws_bridge_t *bridge = wrap(descriptor, WS_HOST);
    if (bridge->header) {
        bridge->header->magic = MAGIC;
        bridge->header->version = WS_BRIDGE_VERSION;
        return bridge;
    }
    ws_error_set(error, NULL, "cannot make shared memory: %s",
                 strerror(descriptor >= 0 ? errno : cause));
    ws_bridge_destroy(bridge);
    return NULL;
}

ws_bridge_t *ws_bridge_open(int descriptor, ws_side_t side, ws_error_t *error) {
    ws_bridge_t *bridge = wrap(descriptor, side);
    if (!bridge->header || bridge->header->magic != MAGIC)
        ws_error_set(error, NULL, "descriptor %d is no bridge", descriptor);
    else if (bridge->header->version != WS_BRIDGE_VERSION)
        ws_error_set(error, NULL,
                     "the Python package speaks bridge version %u and the program %d; install "
                     "both from the same wavesweep",
                     bridge->header->version, WS_BRIDGE_VERSION);
    else
        return bridge;
    ws_bridge_destroy(bridge);
    return NULL;
}

static void unmap(mapping_t *mapping) {
    ws_shared_memory_unmap(mapping->bytes, mapping->capacity);
    *mapping = (mapping_t){0};
}

void ws_bridge_destroy(ws_bridge_t *bridge) {
    if (!bridge)
        return;
    for (size_t i = 0; i < WS_BRIDGE_BLOCKS; i++) {
        unmap(&bridge->mappings[i]);
        free(bridge->stand_ins[i]);
    }
    ws_shared_memory_unmap(bridge->header, PAGE_BYTES);
    ws_descriptor_close(&bridge->descriptor);
    free(bridge);
}

int ws_bridge_descriptor(const ws_bridge_t *bridge) {
    return bridge->descriptor;
}

atomic_bool *ws_bridge_abandon_flag(const ws_bridge_t *bridge) {
    return &bridge->header->is_abandoned;
}

void ws_bridge_pass(ws_bridge_t *bridge, uint32_t word) {
    header_t *header = bridge->header;
    header->word = word;
    header->turn++;
    if (header->is_asleep[!bridge->side])
        ws_shared_memory_wake(&header->turn);
}

static bool has_turn(const ws_bridge_t *bridge) {
    return bridge->header->turn % 2 == bridge->side;
}

static void spin(ws_bridge_t *bridge) {
    if (bridge->spinless_waits > 0) {
        bridge->spinless_waits--;
        return;
    }
    for (const int64_t end_us = ws_clock_us() + SPIN_US; ws_clock_us() < end_us;)
        for (size_t i = 0; i < SPINS_PER_CLOCK_READ; i++) {
            if (has_turn(bridge)) {
                bridge->penalty /= 2;
                return;
            }
#ifdef __x86_64__
            __builtin_ia32_pause();
#endif
        }
    bridge->penalty = WS_MIN(2 * bridge->penalty + 1, (unsigned)MOST_SPINLESS_WAITS);
    bridge->spinless_waits = bridge->penalty;
}

static void sleep_until_turn(const ws_bridge_t *bridge, int timeout_ms) {
    header_t *header = bridge->header;
    header->is_asleep[bridge->side] = true;
    const uint32_t turn = header->turn;
    if (turn % 2 != bridge->side)
        ws_shared_memory_wait(&header->turn, turn, timeout_ms);
    header->is_asleep[bridge->side] = false;
}

bool ws_bridge_await(ws_bridge_t *bridge, int timeout_ms, uint32_t *word) {
    if (!has_turn(bridge))
        spin(bridge);
    if (!has_turn(bridge))
        sleep_until_turn(bridge, timeout_ms);
    if (!has_turn(bridge))
        return false;
    *word = bridge->header->word;
    return true;
}

// Maps a block where its entry says that it is. The other side may have moved it, or damaged the
// entry.
static uint8_t *follow(ws_bridge_t *bridge, size_t index, block_t block) {
    mapping_t *mapping = &bridge->mappings[index];
    if (mapping->bytes && mapping->offset == block.offset && mapping->capacity == block.capacity)
        return mapping->bytes;
    unmap(mapping);
    if (block.offset >= PAGE_BYTES)
        *mapping =
            (mapping_t){ws_shared_memory_map(bridge->descriptor, block.offset, block.capacity),
                        block.offset, block.capacity};
    return mapping->bytes;
}

// Moves a block to the end of the memory, with room to grow. Pages take memory only once they are
// used.
static bool move(ws_bridge_t *bridge, block_t *block, size_t bytes) {
    const size_t capacity = (2 * bytes / PAGE_BYTES + 1) * PAGE_BYTES;
    if (!ws_shared_memory_grow(bridge->descriptor, capacity, &block->offset))
        return false;
    block->capacity = capacity;
    return true;
}

void *ws_bridge_write(ws_bridge_t *bridge, size_t number, ws_item_t type, size_t count) {
    block_t block = bridge->header->blocks[number];
    const size_t bytes = count * ITEM_BYTES[type];
    uint8_t *items = bytes <= block.capacity ? follow(bridge, number, block) : NULL;
    if (!items && move(bridge, &block, bytes))
        items = follow(bridge, number, block);
    if (!items) {
        bridge->write_errno = errno ? errno : ENOMEM;
        free(bridge->stand_ins[number]);
        return bridge->stand_ins[number] = ws_alloc(bytes, 1);
    }
    bridge->header->blocks[number] =
        (block_t){type, block.version + 1, count, block.offset, block.capacity};
    return items;
}

void ws_bridge_put(ws_bridge_t *bridge, size_t block, ws_item_t type, const void *items,
                   size_t count) {
    void *to = ws_bridge_write(bridge, block, type, count);
    if (count > 0)
        memcpy(to, items, count * ITEM_BYTES[type]);
}

void ws_bridge_update(ws_bridge_t *bridge, size_t block, ws_reader_t bytes) {
    const ws_reader_t held = ws_bridge_bytes(bridge, block);
    if (!held.bytes || !ws_reader_equal(held, bytes))
        ws_bridge_put(bridge, block, WS_UINT8, bytes.bytes, bytes.left);
}

bool ws_bridge_is_sound(const ws_bridge_t *bridge, ws_error_t *error) {
    return bridge->write_errno == 0 ||
           ws_fail(error, "cannot get more shared memory: %s", strerror(bridge->write_errno));
}

void *ws_bridge_read(ws_bridge_t *bridge, size_t number, ws_item_t type, size_t *count) {
    const block_t block = bridge->header->blocks[number];
    void *items = block.type == type && block.count <= block.capacity / ITEM_BYTES[type]
                      ? follow(bridge, number, block)
                      : NULL;
    *count = items ? block.count : 0;
    return items;
}

void *ws_bridge_read_exactly(ws_bridge_t *bridge, size_t block, ws_item_t type, size_t count) {
    size_t found = 0;
    void *items = ws_bridge_read(bridge, block, type, &found);
    return found == count ? items : NULL;
}

ws_reader_t ws_bridge_bytes(ws_bridge_t *bridge, size_t block) {
    ws_reader_t reader;
    reader.bytes = ws_bridge_read(bridge, block, WS_UINT8, &reader.left);
    return reader;
}

uint32_t ws_bridge_version(const ws_bridge_t *bridge, size_t block) {
    return bridge->header->blocks[block].version;
}
