#include "tests/benchmark/stored.h"

#include "tests/benchmark/race.h"
#include "tests/support/shell.h"

#include <stdlib.h>
#include <string.h>

const char *stored_text(const char *database, const char *table, const char *column) {
    if (shell("sqlite3 %s 'SELECT %s FROM %s'", database, column, table) != 0 ||
        strcspn(shell_out(), "\n") == 0)
        give_up("%s has no %s in its %s\n%s", database, column, table, shell_err());
    return shell_out();
}

double stored_result(const char *database, const char *column) {
    return strtod(stored_text(database, "results", column), NULL);
}
