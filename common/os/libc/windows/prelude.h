// Makes Windows' C library behave as the sources expect of POSIX. The compiler includes this before
// every source of the Windows program. Names of files and of variables are UTF-8, and files are
// binary.
#pragma once

// These must declare their functions before the macros below rename them.
#include <io.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// memory.c. Windows' own free() and realloc() cannot take aligned memory.
int posix_memalign(void **memory, size_t alignment, size_t bytes);
void *reallocarray(void *memory, size_t count, size_t item_bytes);
void *ws_libc_realloc(void *memory, size_t bytes);
void ws_libc_free(void *memory);

// strings.c. A backslash and a drive's colon end a folder's name too.
char *strndup(const char *text, size_t length);
char *strsep(char **rest, const char *separators);
char *strcasestr(const char *text, const char *part);
char *stpcpy(char *to, const char *text);
char *basename(const char *path);
void qsort_r(void *items, size_t count, size_t item_bytes,
             int (*compare)(const void *a, const void *b, void *context), void *context);

// files.c. Modes may have the letters r, w, a, +, b, e and x.
FILE *ws_libc_fopen(const char *path, const char *mode);
FILE *ws_libc_freopen(const char *path, const char *mode, FILE *stream);
int ws_libc_remove(const char *path);
int ws_libc_rename(const char *path, const char *new_path);
char *ws_libc_getenv(const char *name);

// streams.c. A stream to memory sets its text when it is closed, and not when it is flushed.
FILE *open_memstream(char **text, size_t *length);
int ws_libc_fclose(FILE *stream);
int ws_libc_fprintf(FILE *to, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Members of structures and pointers to the functions are renamed alike. A source of this folder
// that needs Windows' own function undefines the macro.
#define realloc ws_libc_realloc
#define free ws_libc_free
#define fopen ws_libc_fopen
#define freopen ws_libc_freopen
#define remove ws_libc_remove
#define rename ws_libc_rename
#define getenv ws_libc_getenv
#define fclose ws_libc_fclose
#define fprintf ws_libc_fprintf
#define printf(...) ws_libc_fprintf(stdout, __VA_ARGS__)

// <io.h> takes this name, which POSIX leaves to programs.
#define tell ws_tell
