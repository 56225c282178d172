#include "common/os/encoding.h"

#include "common/memory.h"
#include "common/os/windows/win32.h"

// The functions that widen return the count of UTF-16 units, or -1 for bytes that are no text.
static int widen_bytes(UINT code_page, const char *bytes, size_t length, wchar_t *wide) {
    const int count =
        MultiByteToWideChar(code_page, MB_ERR_INVALID_CHARS, bytes, (int)length, wide, (int)length);
    // Windows takes the five bytes that its code page 1252 leaves open for control characters.
    for (int i = 0; code_page != CP_UTF8 && i < count; i++)
        if (wide[i] >= 0x80 && wide[i] < 0xA0)
            return -1;
    return count > 0 || length == 0 ? count : -1;
}

static int widen_units(size_t unit_bytes, bool is_big_endian, const char *bytes, size_t length,
                       wchar_t *wide) {
    enum { PLANE = 0x10000, LAST = 0x10FFFF, HALF_BITS = 10 };
    int count = 0;
    for (size_t start = 0; start + unit_bytes <= length; start += unit_bytes) {
        uint32_t unit = 0;
        for (size_t i = 0; i < unit_bytes; i++)
            unit = unit << 8 | (uint8_t)bytes[start + (is_big_endian ? i : unit_bytes - 1 - i)];
        if (unit > LAST || (unit_bytes == 4 && (IS_HIGH_SURROGATE(unit) || IS_LOW_SURROGATE(unit))))
            return -1;
        if (unit >= PLANE) {
            wide[count++] = (wchar_t)(HIGH_SURROGATE_START + ((unit - PLANE) >> HALF_BITS));
            unit = LOW_SURROGATE_START + unit % (1 << HALF_BITS);
        }
        wide[count++] = (wchar_t)unit;
    }
    return length % unit_bytes == 0 ? count : -1;
}

static int widen(ws_encoding_t encoding, const char *bytes, size_t length, wchar_t *wide) {
    if (encoding == WS_UTF_8 || encoding == WS_WINDOWS_1252)
        return widen_bytes(encoding == WS_UTF_8 ? CP_UTF8 : 1252, bytes, length, wide);
    return widen_units(encoding == WS_UTF_16LE || encoding == WS_UTF_16BE ? 2 : 4,
                       encoding == WS_UTF_16BE || encoding == WS_UTF_32BE, bytes, length, wide);
}

char *ws_encoding_to_utf8(ws_encoding_t encoding, const char *bytes, size_t length) {
    wchar_t *wide = ws_alloc(length + 1, sizeof *wide);
    const int count = length <= INT_MAX / 3 ? widen(encoding, bytes, length, wide) : -1;
    const bool is_text =
        count >= 0 && wcslen(wide) == (size_t)count &&
        WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide, -1, NULL, 0, NULL, NULL) > 0;
    char *text = is_text ? ws_narrow(wide) : NULL;
    free(wide);
    return text;
}
