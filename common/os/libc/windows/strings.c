// The functions on strings and arrays that prelude.h declares.

char *strndup(const char *text, size_t length) {
    length = strnlen(text, length);
    char *copy = calloc(length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *strsep(char **rest, const char *separators) {
    char *first = *rest;
    if (first && (*rest = strpbrk(first, separators)) != NULL)
        *(*rest)++ = '\0';
    return first;
}

char *strcasestr(const char *text, const char *part) {
    const size_t length = strlen(part);
    for (; strncasecmp(text, part, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

char *stpcpy(char *to, const char *text) {
    const size_t length = strlen(text);
    return (char *)memcpy(to, text, length + 1) + length;
}

char *basename(const char *path) {
    const char *start = *path && path[1] == ':' ? path + 2 : path;
    for (const char *at = start; *at; at++)
        start = *at == '/' || *at == '\\' ? at + 1 : start;
    return (char *)start;
}

typedef struct {
    int (*compare)(const void *a, const void *b, void *context);
    void *context;
} order_t;

static int compare_in_order(void *argument, const void *a, const void *b) {
    const order_t *order = argument;
    return order->compare(a, b, order->context);
}

void qsort_r(void *items, size_t count, size_t item_bytes,
             int (*compare)(const void *a, const void *b, void *context), void *context) {
    qsort_s(items, count, item_bytes, compare_in_order, &(order_t){compare, context});
}
