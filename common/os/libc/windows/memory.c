// Aligned memory lies within a larger block, after a header that leads back to it. free() is also
// given plain blocks, some of them from libraries, and tells the two apart by the header's seal.
// Aligned memory never starts a page, so looking for a seal never leaves the pointer's page.
#include <errno.h>
#include <stdint.h>

#undef free
#undef realloc

typedef struct {
    void *block;
    size_t bytes;
    uintptr_t seal;
} header_t;

enum { ALIGNMENT = 64, PAGE_BYTES = 4096 };

static uintptr_t seal_of(const void *memory) {
    return (uintptr_t)memory ^ 0x9E3779B97F4A7C15;
}

// Returns NULL for a plain block. The compiler must not know where the pointer came from.
__attribute__((noinline)) static header_t *header_of(void *memory) {
    if ((uintptr_t)memory % PAGE_BYTES == 0 || (uintptr_t)memory % ALIGNMENT != 0)
        return NULL;
    header_t *header = (header_t *)memory - 1;
    return header->seal == seal_of(memory) ? header : NULL;
}

int posix_memalign(void **memory, size_t alignment, size_t bytes) {
    if (alignment > ALIGNMENT)
        return EINVAL;
    const size_t added_bytes = sizeof(header_t) + (size_t)2 * ALIGNMENT;
    char *block = bytes <= SIZE_MAX - added_bytes ? malloc(bytes + added_bytes) : NULL;
    if (!block)
        return ENOMEM;
    char *start = block + added_bytes - ((uintptr_t)block + added_bytes) % ALIGNMENT;
    *memory = (uintptr_t)start % PAGE_BYTES == 0 ? start - ALIGNMENT : start;
    ((header_t *)*memory)[-1] = (header_t){block, bytes, seal_of(*memory)};
    return 0;
}

void ws_libc_free(void *memory) {
    volatile header_t *header = header_of(memory);
    if (header)
        header->seal = 0; // a plain block may come to lie here
    free(header ? header->block : memory);
}

void *ws_libc_realloc(void *memory, size_t bytes) {
    const header_t *header = header_of(memory);
    if (!header)
        return realloc(memory, bytes);
    void *moved = malloc(bytes);
    if (moved) {
        memcpy(moved, memory, bytes < header->bytes ? bytes : header->bytes);
        ws_libc_free(memory);
    }
    return moved;
}

void *reallocarray(void *memory, size_t count, size_t item_bytes) {
    size_t bytes = 0;
    return __builtin_mul_overflow(count, item_bytes, &bytes) ? NULL
                                                             : ws_libc_realloc(memory, bytes);
}
