#include "waveform/ldpc/files/number_table.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_NUMBER = 999999999,
    FEWEST_LABELS = 3, // fewer numbers that count up could be bits
};

#define BLANKS " \t\f\v"
#define WORD_ENDS BLANKS "\n,;\"'[]{}()#%&|/:+"
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_."

// What lies between two words of a row. Only the whole row tells which of these separate cells.
typedef enum {
    GAP_PLAIN,       // spaces or a semicolon
    GAP_COMMA,       // with spaces or quotes
    GAP_TIGHT_COMMA, // alone
    GAP_GROUPED,     // within parentheses or quotes
    GAP_JOINER,      // + & or /
    GAP_KINDS
} gap_t;

typedef struct {
    const char *text;
    uint32_t length;
    gap_t gap; // before it
} word_t;

typedef struct {
    ws_number_table_t *table;
    size_t row_capacity, number_count, number_capacity, share_capacity;
    bool splits_bits;
    ws_error_t *error;

    const char *at;
    size_t line, row_line;
    size_t depth; // of brackets and braces
    bool is_in_parentheses, is_in_quotes;
    word_t *words; // of the row under way
    size_t word_count, word_capacity;
    size_t bracketed_one_line; // the last with (1), or 0
    bool row_starts_empty;
    // Since the last word, or the row's start.
    size_t commas, semicolons;
    bool has_joiner, has_left_group;
} scanner_t;

#define FAIL(scanner, ...)                                                                         \
    (ws_error_set((scanner)->error, NULL, __VA_ARGS__),                                            \
     ws_error_prefix((scanner)->error, "line %zu", (scanner)->line), false)

static size_t word_length(const char *at) {
    size_t length = strcspn(at, WORD_ENDS);
    if (length > 0 && at[length] == '+' && tolower((unsigned char)at[length - 1]) == 'e')
        length += 1 + strcspn(at + length + 1, WORD_ENDS);
    return length;
}

static bool parse_word(const char *text, size_t length, int32_t *number) {
    if (length == 1 && (isdigit((unsigned char)*text) || *text == '-')) {
        *number = *text == '-' ? -1 : *text - '0';
        return true;
    }
    char word[40] = "";
    if (length >= sizeof word)
        return false;
    memcpy(word, text, length);
    int64_t value = strcasecmp(word, "true") == 0;
    if (!value && strcasecmp(word, "false") != 0 &&
        (!ws_parse_integer(word, &value) || value < -MAX_NUMBER || value > MAX_NUMBER))
        return false;
    *number = (int32_t)value;
    return true;
}

static bool is_bits(const char *text, size_t length) {
    return strspn(text, "01") >= length;
}

static void add_number(scanner_t *scanner, int32_t number, bool shares_cell) {
    ws_number_table_t *table = scanner->table;
    const size_t count = ++scanner->number_count;
    table->numbers = ws_reserve(table->numbers, &scanner->number_capacity, count, sizeof number);
    table->shares_cell =
        ws_reserve(table->shares_cell, &scanner->share_capacity, count, sizeof(bool));
    table->numbers[count - 1] = number;
    table->shares_cell[count - 1] = shares_cell;
    table->rows[table->row_count - 1].count++;
    table->rows[table->row_count - 1].cells += !shares_cell;
}

static bool add_word(scanner_t *scanner, const word_t *word, bool splits, bool shares_cell) {
    for (size_t i = 0; splits && i < word->length; i++)
        add_number(scanner, word->text[i] - '0', shares_cell);
    if (splits)
        return true;
    int32_t number = 0;
    if (!parse_word(word->text, word->length, &number))
        return FAIL(scanner, "'%.*s' is not a whole number of up to 9 digits",
                    (int)WS_MIN(word->length, 30), word->text);
    add_number(scanner, number, shares_cell);
    return true;
}

static bool end_row(scanner_t *scanner) {
    ws_number_table_t *table = scanner->table;
    const size_t count = scanner->word_count;
    scanner->word_count = scanner->commas = scanner->semicolons = 0;
    scanner->is_in_parentheses = scanner->is_in_quotes = false;
    if (count == 0)
        return true;
    size_t gaps[GAP_KINDS] = {0};
    bool splits = scanner->splits_bits;
    for (size_t i = 0; i < count; i++) {
        gaps[scanner->words[i].gap] += i > 0;
        splits = splits && is_bits(scanner->words[i].text, scanner->words[i].length);
    }
    if (scanner->splits_bits && !splits && (table->row_count > 0 || count != 2))
        return FAIL(scanner, "there is more than ones and zeros");
    const bool joins[GAP_KINDS] = {
        [GAP_TIGHT_COMMA] = gaps[GAP_PLAIN] > 0,
        [GAP_GROUPED] = gaps[GAP_PLAIN] + gaps[GAP_COMMA] + gaps[GAP_TIGHT_COMMA] > 0,
        [GAP_JOINER] = true};
    table->rows =
        ws_reserve(table->rows, &scanner->row_capacity, table->row_count + 1, sizeof *table->rows);
    table->rows[table->row_count++] = (ws_number_row_t){.line = (uint32_t)scanner->row_line,
                                                        .first = (uint32_t)scanner->number_count,
                                                        .starts_empty = scanner->row_starts_empty};
    for (size_t i = 0; i < count; i++)
        if (!add_word(scanner, &scanner->words[i], splits, i > 0 && joins[scanner->words[i].gap]))
            return false;
    return true;
}

static gap_t gap_before_word(const scanner_t *scanner) {
    const word_t *last = &scanner->words[scanner->word_count - 1];
    if (scanner->has_joiner && scanner->at[-1] != '+')
        return GAP_JOINER;
    if (scanner->has_joiner && (scanner->at == last->text + last->length + 1))
        return GAP_JOINER; // but "0 +1" has a sign
    if ((scanner->is_in_parentheses || scanner->is_in_quotes) && !scanner->has_left_group)
        return GAP_GROUPED;
    if (scanner->commas == 0)
        return GAP_PLAIN;
    return scanner->at == last->text + last->length + 1 ? GAP_TIGHT_COMMA : GAP_COMMA;
}

static bool scan_word(scanner_t *scanner) {
    const size_t length = word_length(scanner->at);
    const bool is_first = scanner->word_count == 0;
    if (!is_first && (scanner->commas > 1 || scanner->semicolons > 1))
        return FAIL(scanner, "a cell is empty; write 0 in it, or -1 in a base matrix");
    const word_t word = {scanner->at, (uint32_t)length,
                         is_first ? GAP_PLAIN : gap_before_word(scanner)};
    scanner->words =
        ws_reserve(scanner->words, &scanner->word_capacity, scanner->word_count + 1, sizeof word);
    scanner->words[scanner->word_count++] = word;
    if (is_first) {
        scanner->row_line = scanner->line;
        scanner->row_starts_empty =
            scanner->depth == 0 && scanner->commas + scanner->semicolons > 0;
    }
    scanner->at += length;
    scanner->commas = scanner->semicolons = 0;
    scanner->has_joiner = scanner->has_left_group = false;
    return true;
}

static bool scan_mark(scanner_t *scanner, char mark) {
    switch (mark) {
    case '\n': { // NumPy wraps a long row within its brackets
        const bool ok = scanner->depth > 1 || end_row(scanner);
        scanner->line++;
        return ok;
    }
    case '[':
    case '{':
        scanner->depth++;
        return scanner->word_count == 0 ||
               FAIL(scanner, "a bracket opens within a row; write several shifts in a cell as 3+5");
    case ']':
    case '}':
        scanner->depth -= scanner->depth > 0;
        return end_row(scanner);
    case ';':
        scanner->semicolons++;
        return scanner->depth == 0 || end_row(scanner);
    case ':': // after a row's label
        return scanner->word_count-- == 1 || FAIL(scanner, "':' may only follow a row's label");
    case '#':
        return FAIL(scanner, "a cell holds a spreadsheet's error in place of a number");
    case ',':
        scanner->commas++;
        return true;
    case '(':
    case ')':
        if (mark == '(' && strncmp(scanner->at, "1)", 2) == 0)
            scanner->bracketed_one_line = scanner->line;
        scanner->is_in_parentheses = mark == '(';
        scanner->has_left_group = true;
        return true;
    case '"':
        scanner->is_in_quotes = !scanner->is_in_quotes;
        scanner->has_left_group = true;
        return true;
    default:
        scanner->has_joiner |= strchr("+&/", mark) != NULL;
        return true;
    }
}

// Recognises what a spreadsheet writes for an error, such as #N/A, #REF! and #DIV/0!.
static bool is_spreadsheet_error(const char *at) {
    const size_t length = strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(at, "#N/A", 4) == 0 ||
           (length >= 3 && (at[1 + length] == '!' || at[1 + length] == '?'));
}

static bool starts_comment(const char *at) {
    if (*at == ';') {
        const char *word = at + 1 + strspn(at + 1, BLANKS);
        int32_t number = 0;
        return isalpha((unsigned char)*word) && !parse_word(word, word_length(word), &number);
    }
    return (*at == '#' && !is_spreadsheet_error(at)) || *at == '%' || strncmp(at, "```", 3) == 0 ||
           strncmp(at, "//", 2) == 0 || strncmp(at, "dtype=", 6) == 0;
}

// Where the matrix starts in a line such as "H = np.array([", or NULL.
static const char *after_assignment(const char *at) {
    const char *equals = at + strcspn(at, "=#%\n");
    at = *equals == '=' ? equals + 1 : at;
    at += strspn(at, BLANKS);
    while (at[strspn(at, NAME_LETTERS)] == '(')
        at += strspn(at, NAME_LETTERS) + 1;
    return *at == '[' || *at == '{' ? at : NULL;
}

// A title starts with a word. A row of numbers whose first is mistyped is not a title.
static bool is_title(const char *at) {
    enum { FEWEST_IN_A_ROW = 3 };
    size_t words = 0, numbers = 0;
    while (*at && *at != '\n' && !starts_comment(at)) {
        const size_t length = word_length(at);
        int32_t number = 0;
        if (length > 0) {
            const bool is_number = is_bits(at, length) || parse_word(at, length, &number);
            if (words == 0 && (is_number || !(isalpha((unsigned char)*at) || *at & 0x80)))
                return false;
            *(is_number ? &numbers : &words) += 1;
        }
        at += WS_MAX(length, 1);
    }
    return words > 0 && (numbers < FEWEST_IN_A_ROW || numbers <= words);
}

// Moves to the first line that has numbers.
static void skip_titles(scanner_t *scanner) {
    for (; *scanner->at; scanner->line++) {
        const char *start = scanner->at + strspn(scanner->at, BLANKS ",\"'");
        if (!starts_comment(start))
            start += strspn(start, BLANKS ",;\"'");
        if (*start != '\n' && !starts_comment(start)) {
            if (*start == '#')
                return;
            const char *bracket = after_assignment(start);
            if (bracket)
                scanner->at = bracket;
            if (bracket || !is_title(start))
                return;
            scanner->table->title_line = scanner->line;
        }
        scanner->at = start + strcspn(start, "\n");
        scanner->at += *scanner->at == '\n';
    }
}

// Three dots continue a line in MATLAB, but in NumPy's output they stand for omitted numbers.
static bool scan_dots(scanner_t *scanner) {
    scanner->at += strspn(scanner->at, "." BLANKS);
    if (*scanner->at != '\n' || scanner->word_count == 0)
        return FAIL(scanner, "'...' stands for numbers that were left out; save the whole matrix");
    scanner->at++;
    scanner->line++;
    return true;
}

// Where other cells hold several numbers, (1) is a cell with one number. Elsewhere it may be how a
// spreadsheet shows -1.
static bool check_parentheses(scanner_t *scanner) {
    scanner->line = scanner->bracketed_one_line;
    return scanner->line == 0 || memchr(scanner->table->shares_cell, true, scanner->number_count) ||
           FAIL(scanner, "(1) may mean 1 or -1; write it without parentheses");
}

bool ws_number_table_read(ws_number_table_t *table, const char *text, bool splits_bits,
                          ws_error_t *error) {
    *table = (ws_number_table_t){0};
    scanner_t scanner = {
        .table = table, .splits_bits = splits_bits, .error = error, .at = text, .line = 1};
    skip_titles(&scanner);
    bool ok = true;
    while (ok && *scanner.at)
        if (starts_comment(scanner.at))
            scanner.at += strcspn(scanner.at, "\n");
        else if (strncmp(scanner.at, "...", 3) == 0)
            ok = scan_dots(&scanner);
        else if (strchr(WORD_ENDS, *scanner.at))
            ok = scan_mark(&scanner, *scanner.at++);
        else
            ok = scan_word(&scanner);
    ok = ok && end_row(&scanner) &&
         (scanner.depth == 0 || FAIL(&scanner, "the file ends within brackets")) &&
         (table->row_count > 0 || FAIL(&scanner, "the file ends before any row of numbers")) &&
         check_parentheses(&scanner);
    free(scanner.words);
    return ok;
}

void ws_number_table_clear(ws_number_table_t *table) {
    free(table->rows);
    free(table->numbers);
    free(table->shares_cell);
    *table = (ws_number_table_t){0};
}

bool ws_number_row_counts_up(const ws_number_table_t *table, size_t row) {
    const int32_t *numbers = ws_number_row(table, row);
    for (size_t i = 0; i < table->rows[row].count; i++)
        if (numbers[i] != (numbers[0] == 1) + (int32_t)i)
            return false;
    return table->rows[row].count >= FEWEST_LABELS;
}

bool ws_first_numbers_count_up(const ws_number_table_t *table) {
    for (size_t row = 0; row < table->row_count; row++)
        if (*ws_number_row(table, row) != (*ws_number_row(table, 0) == 1) + (int32_t)row)
            return false;
    return table->row_count >= FEWEST_LABELS;
}

int64_t ws_stated_number(const char *text, const char *name) {
    int64_t stated = 0;
    for (const char *at = text; (at = strcasestr(at, name)); at++) {
        const char *after = at + strlen(name);
        after += strspn(after, BLANKS);
        if ((at > text && (isalnum((unsigned char)at[-1]) || at[-1] == '_')) ||
            (*after != '=' && *after != ':'))
            continue;
        after += 1 + strspn(after + 1, BLANKS);
        const int64_t number = isdigit((unsigned char)*after) ? strtoll(after, NULL, 10) : 0;
        if (number > 0 && stated > 0 && number != stated)
            return -1;
        stated = number > 0 ? number : stated;
    }
    return stated;
}
