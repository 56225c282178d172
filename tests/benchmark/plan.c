#include "tests/benchmark/plan.h"

#include "common/memory.h"
#include "common/text.h"
#include "tests/benchmark/rows.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FULL_ROUNDS = 5, QUICK_ROUNDS = 3 };

// A longer job would run into the time limits of the races.
static const double MIN_SCALE = 0.001, MAX_SCALE = 2;

static bool has_matched;

// The benchmark leaves the working folder. Links stay, since they make a Python's environment.
static bool find_program(const char *path, const char **whole_path, ws_error_t *error) {
    char *folder = getcwd(NULL, 0), *joined = NULL;
    const bool is_joined = folder && asprintf(&joined, "%s%s%s", *path == '/' ? "" : folder,
                                              *path == '/' ? "" : "/", path) >= 0;
    free(folder);
    if (!is_joined)
        return ws_fail(error, "cannot tell the working folder");
    *whole_path = joined;
    struct stat status;
    if (stat(joined, &status) != 0 || !S_ISREG(status.st_mode) || access(joined, X_OK) != 0)
        return ws_fail(error, "'%s' is not the path of a program", path);
    return !strchr(joined, '\'') || ws_fail(error, "the path %s must not hold a quote", joined);
}

static bool read_rounds(plan_t *plan, const char *value, ws_error_t *error) {
    int64_t rounds = 0;
    if (!ws_parse_integer(value, &rounds) || rounds < 1 || rounds > MAX_ROUNDS)
        return ws_fail(error, "'%s' is not a whole number from 1 to %d", value, MAX_ROUNDS);
    plan->rounds = (size_t)rounds;
    return true;
}

static bool read_scale(plan_t *plan, const char *value, ws_error_t *error) {
    if (ws_parse_real(value, &plan->scale) && plan->scale >= MIN_SCALE && plan->scale <= MAX_SCALE)
        return true;
    return ws_fail(error, "'%s' is not a number from %g to %g", value, MIN_SCALE, MAX_SCALE);
}

static bool read_option(plan_t *plan, const char *option, const char *value, ws_error_t *error) {
    const struct {
        const char *option, **path;
    } programs[] = {{"--aff3ct", &plan->peers.aff3ct},   {"--sionna", &plan->peers.sionna_python},
                    {"--python", &plan->peers.python},   {"--portable", &plan->peers.portable},
                    {"--windows", &plan->peers.windows}, {"--earlier", &plan->peers.earlier}};
    if (!value)
        return ws_fail(error, "no such option, or its value is missing");
    for (size_t i = 0; i < WS_COUNT_OF(programs); i++)
        if (strcmp(option, programs[i].option) == 0)
            return find_program(value, programs[i].path, error);
    if (strcmp(option, "--rounds") == 0)
        return read_rounds(plan, value, error);
    if (strcmp(option, "--scale") == 0)
        return read_scale(plan, value, error);
    if (strcmp(option, "--only") != 0)
        return ws_fail(error, "no such option");
    plan->only = value;
    return true;
}

bool read_plan(plan_t *plan, int argc, char **argv, ws_error_t *error) {
    *plan = (plan_t){.only = "", .scale = 1};
    for (int i = 1; i < argc; i++) {
        const char *option = argv[i];
        if (strcmp(option, "--quick") == 0) {
            plan->is_quick = true;
        } else if (strcmp(option, "--list") == 0) {
            plan->is_listing = true;
        } else if (!read_option(plan, option, argv[++i], error)) {
            ws_error_prefix(error, "%s", option);
            return false;
        }
    }
    if (plan->rounds == 0)
        plan->rounds = plan->is_quick ? QUICK_ROUNDS : FULL_ROUNDS;
    return true;
}

bool is_chosen(const plan_t *plan, const char *name, selection_t selection) {
    if (!strstr(name, plan->only) || (plan->is_quick && selection == FULL_ONLY))
        return false;
    has_matched = true;
    if (plan->is_listing)
        puts(name);
    return !plan->is_listing;
}

bool was_any_chosen(void) {
    return has_matched;
}

double length_of(const plan_t *plan, double full, double quick) {
    return plan->scale * (plan->is_quick ? quick : full);
}

int whole_length_of(const plan_t *plan, int full, int quick) {
    return (int)WS_MAX(lround(length_of(plan, full, quick)), 1);
}
