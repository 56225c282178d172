// Windows has no streams to memory. Here, such a stream writes into a pipe that a thread empties,
// so that no text, which may be a secret key, reaches the disk.
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <windows.h>

#undef fclose

enum { PIPE_BYTES = 1 << 16, SHORT_TEXT_BYTES = 512 };

typedef struct memory_stream {
    FILE *stream;
    int reading_end;
    HANDLE reader;
    char **text;
    size_t *length;
    struct memory_stream *next;
} memory_stream_t;

static memory_stream_t *open_streams;
static SRWLOCK lock;

// Without memory it ends with the text NULL, and the writer's next write fails.
static DWORD WINAPI collect(void *argument) {
    const memory_stream_t *memory = argument;
    char *text = NULL;
    size_t length = 0, capacity = 0;
    for (int count = 1; count > 0; length += count > 0 ? (size_t)count : 0) {
        if (capacity - length <= PIPE_BYTES) {
            char *old = text;
            capacity = 2 * length + PIPE_BYTES + 1;
            if (!(text = realloc(old, capacity))) {
                free(old);
                break;
            }
        }
        count = _read(memory->reading_end, text + length, PIPE_BYTES);
    }
    if (text)
        text[length] = '\0';
    *memory->text = text;
    *memory->length = length;
    _close(memory->reading_end);
    return text == NULL;
}

FILE *open_memstream(char **text, size_t *length) {
    memory_stream_t *memory = malloc(sizeof *memory);
    int ends[2];
    if (!memory || _pipe(ends, PIPE_BYTES, _O_BINARY | _O_NOINHERIT) != 0) {
        free(memory);
        return NULL;
    }
    *memory = (memory_stream_t){.stream = _fdopen(ends[1], "wb"), .reading_end = ends[0]};
    memory->text = text;
    memory->length = length;
    if (!memory->stream || !(memory->reader = CreateThread(NULL, 0, collect, memory, 0, NULL))) {
        (void)(memory->stream ? fclose(memory->stream) : _close(ends[1]));
        _close(ends[0]);
        free(memory);
        return NULL;
    }
    AcquireSRWLockExclusive(&lock);
    memory->next = open_streams;
    open_streams = memory;
    ReleaseSRWLockExclusive(&lock);
    return memory->stream;
}

// Returns NULL for a stream of another kind.
static memory_stream_t *take_from_list(const FILE *stream) {
    AcquireSRWLockExclusive(&lock);
    memory_stream_t **link = &open_streams;
    while (*link && (*link)->stream != stream)
        link = &(*link)->next;
    memory_stream_t *memory = *link;
    if (memory)
        *link = memory->next;
    ReleaseSRWLockExclusive(&lock);
    return memory;
}

int ws_libc_fclose(FILE *stream) {
    memory_stream_t *memory = take_from_list(stream);
    const int status = fclose(stream);
    if (!memory)
        return status;
    WaitForSingleObject(memory->reader, INFINITE);
    CloseHandle(memory->reader);
    const bool has_text = *memory->text != NULL;
    free(memory);
    return has_text ? status : EOF;
}

// mingw-w64's fprintf writes byte by byte. On a console, or on standard error, that is a system
// call for each, which tears both lines and UTF-8 characters apart.
int ws_libc_fprintf(FILE *to, const char *format, ...) {
    char short_text[SHORT_TEXT_BYTES], *text = short_text;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof short_text, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof short_text) {
        if (!(text = malloc((size_t)length + 1)))
            return -1;
        va_start(arguments, format);
        vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    if (length > 0 && fwrite(text, 1, (size_t)length, to) != (size_t)length)
        length = -1;
    if (text != short_text)
        free(text);
    return length;
}
