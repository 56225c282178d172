#include "cli/shared/command.h"
#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/file_steps.h"
#include "common/os/setup/places.h"
#include "coordinator/server/keys/key_folder.h"
#include "coordinator/server/updates/published.h"

#include <errno.h>
#include <inttypes.h>
#include <sodium.h>

enum { KEYS, SECRET, NEW_KEY, SIGN, LIST, WITHDRAW, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [KEYS] = {.name = "keys",
              .type = WS_PARAM_TEXT,
              .default_help = "./keys, . or /var/lib/wavesweep/keys",
              .help = "the folder of the coordinator's key"},
    [SECRET] = {.name = "secret",
                .type = WS_PARAM_TEXT,
                .default_help = WS_RELEASE_SECRET_FILE " in that folder",
                .help = "the file with the secret half of the release key"},
    [NEW_KEY] = {.name = "new-key",
                 WS_FLAG,
                 .help = "make the release key, before you invite desks"},
    [SIGN] = {.name = "sign", WS_FLAG, .help = "only write FILE.sig; this needs no coordinator"},
    [LIST] = {.name = "list", WS_FLAG, .help = "list and check what is published"},
    [WITHDRAW] = {.name = "withdraw",
                  WS_CHOICES("linux-x86_64", "linux-aarch64", "windows-x86_64", "all"),
                  .help = "stop offering this platform's program"},
};

// Where the files of the keys are.
typedef struct {
    ws_path_t folder, public_key, secret;
    bool has_coordinator;
} places_t;

// Making a key and signing need no coordinator, and work in the current folder by default.
static bool find_places(places_t *places, const ws_params_t *options, ws_error_t *error) {
    const char *given = ws_params_is_set(options, KEYS) ? ws_params_text(options, KEYS) : NULL;
    ws_key_folder_t folder;
    ws_error_t absence;
    places->has_coordinator = ws_key_folder_search(&folder, given, &absence);
    places->folder = ws_path_format("%s", places->has_coordinator ? folder.path
                                          : given                 ? given
                                                                  : ".");
    places->public_key = ws_path_format("%s/" WS_RELEASE_PUBLIC_FILE, places->folder.text);
    places->secret = ws_params_is_set(options, SECRET)
                         ? ws_path_format("%s", ws_params_text(options, SECRET))
                         : ws_path_format("%s/" WS_RELEASE_SECRET_FILE, places->folder.text);
    return places->has_coordinator || ws_params_is_set(options, SIGN) ||
           ws_params_is_set(options, NEW_KEY) || ws_fail(error, "%s", absence.text);
}

static bool check_absent(const char *path, ws_error_t *error) {
    return !ws_file_name_is_taken(path) ||
           ws_fail(error, "%s exists, and keys are never overwritten; desks may have pinned it",
                   path);
}

static ws_exit_t make_key(const places_t *places, ws_error_t *error) {
    if (!check_absent(places->public_key.text, error) || !check_absent(places->secret.text, error))
        return WS_EXIT_BAD_INPUT;
    ws_release_secret_t secret;
    randombytes_buf(secret.seed, sizeof secret.seed);
    const ws_release_key_t key = ws_release_key_of(&secret);
    const bool has_secret = ws_release_secret_write(&secret, places->secret.text, error);
    sodium_memzero(&secret, sizeof secret);
    if (!has_secret)
        return WS_EXIT_FAILED;
    if (!ws_release_key_write(&key, places->public_key.text, error)) {
        ws_file_remove(places->secret.text);
        return WS_EXIT_FAILED;
    }
    fprintf(stderr,
            "%s  is the secret: its holder can run any code on the desks, so keep it elsewhere\n"
            "%s  %s beside coordinator.key, and goes into new invitations\n",
            places->secret.text, places->public_key.text,
            places->has_coordinator ? "stays" : "belongs");
    printf("%s\n", ws_release_key_hex(&key).text);
    return WS_EXIT_DONE;
}

typedef struct {
    const char *path;
    ws_buffer_t bytes;
    ws_stamp_t stamp;
    ws_release_t release;
} program_t;

static bool read_program(program_t *program, const char *path, ws_error_t *error) {
    program->path = path;
    if (!ws_file_read_whole(path, WS_MAX_PROGRAM_BYTES, &program->bytes))
        return ws_fail(error, "%s: %s", path, strerror(errno));
    if (!ws_release_identify(ws_reader_of(&program->bytes), &program->stamp, error)) {
        ws_error_prefix(error, "%s", path);
        return false;
    }
    if (!program->stamp.is_portable)
        fprintf(stderr,
                "warning: %s is not the file of 'deploy/bootstrap portable', so desks that lack "
                "its libraries will go back\n",
                path);
    return true;
}

static bool read_programs(program_t *programs, const ws_arguments_t *arguments, ws_error_t *error) {
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (!read_program(&programs[i], arguments->operands[i], error))
            return false;
        for (size_t j = 0; j < i; j++)
            if (strcmp(programs[i].stamp.platform, programs[j].stamp.platform) == 0)
                return ws_fail(error, "%s and %s are both for %s; give one", programs[j].path,
                               programs[i].path, programs[i].stamp.platform);
    }
    return true;
}

static bool sign(program_t *program, const places_t *places, ws_error_t *error) {
    ws_release_secret_t secret;
    if (!ws_file_name_is_taken(places->secret.text))
        return ws_fail(error,
                       "%s is not signed, and there is no %s; name the secret with --secret, or "
                       "bring the .sig file of 'wavesweep update --sign'",
                       program->path, places->secret.text);
    const bool ok = ws_release_secret_read(&secret, places->secret.text, error);
    if (ok)
        program->release = ws_release_sign(ws_reader_of(&program->bytes), &program->stamp, &secret);
    sodium_memzero(&secret, sizeof secret);
    return ok;
}

static ws_exit_t write_signatures(program_t *programs, size_t count, const places_t *places,
                                  ws_error_t *error) {
    for (program_t *program = programs; program < programs + count; program++) {
        if (!sign(program, places, error))
            return WS_EXIT_BAD_INPUT;
        const ws_release_text_t lines = ws_release_format(&program->release);
        const ws_path_t path = ws_path_format("%s.sig", program->path);
        if (!ws_file_replace(path.text,
                             (ws_reader_t){(const uint8_t *)lines.text, strlen(lines.text)}, error))
            return WS_EXIT_FAILED;
        fprintf(stderr, "%s signs version %s for %s\n", path.text, program->stamp.version,
                program->stamp.platform);
    }
    return WS_EXIT_DONE;
}

static bool read_signature(program_t *program, const char *path, ws_error_t *error) {
    ws_buffer_t text = {0};
    const bool ok = ws_file_read_whole(path, WS_MAX_RELEASE_BYTES, &text)
                        ? ws_release_parse(&program->release, ws_reader_of(&text), error)
                        : ws_fail(error, "%s", strerror(errno));
    ws_buffer_clear(&text);
    if (!ok) {
        ws_error_prefix(error, "%s", path);
        return false;
    }
    return ws_release_check_program(&program->release, ws_reader_of(&program->bytes), error) ||
           ws_fail(error,
                   "%s is not the program that %s signs; if you have rebuilt it, sign it "
                   "again or delete that file",
                   program->path, path);
}

// Desks that have the published program would not take this one, and the others would.
static bool check_order(const program_t *program, const places_t *places,
                        const ws_release_key_t *key, ws_error_t *error) {
    const ws_release_t *release = &program->release;
    ws_release_t last;
    return !ws_published_check(places->folder.text, release->platform, key, &last, error) ||
           ws_version_compare(release->version, last.version) > 0 ||
           memcmp(release->hash, last.hash, sizeof last.hash) == 0 ||
           ws_fail(error,
                   "%s has version %s, which is not newer than the published %s; build it with a "
                   "higher WAVESWEEP_BUILD, or withdraw that one first",
                   program->path, release->version, last.version);
}

static bool prepare(program_t *program, const places_t *places, const ws_release_key_t *key,
                    ws_error_t *error) {
    const ws_path_t signature = ws_path_format("%s.sig", program->path);
    if (!(ws_file_name_is_taken(signature.text) ? read_signature(program, signature.text, error)
                                                : sign(program, places, error)))
        return false;
    return (ws_release_check_signature(&program->release, key, error) ||
            ws_fail(error, "%s is not signed with the release key of %s", program->path,
                    places->public_key.text)) &&
           check_order(program, places, key, error);
}

static bool read_public_key(const places_t *places, ws_release_key_t *key, ws_error_t *error) {
    return ws_file_name_is_taken(places->public_key.text)
               ? ws_release_key_read(key, places->public_key.text, error)
               : ws_fail(error, "there is no %s; 'wavesweep update --new-key' makes it",
                         places->public_key.text);
}

// Nothing is published unless every program is sound.
static ws_exit_t publish(program_t *programs, size_t count, const places_t *places,
                         ws_error_t *error) {
    ws_release_key_t key;
    bool ok = read_public_key(places, &key, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = prepare(&programs[i], places, &key, error);
    if (!ok)
        return WS_EXIT_BAD_INPUT;
    for (const program_t *program = programs; program < programs + count; program++) {
        if (!ws_published_write(places->folder.text, &program->release,
                                ws_reader_of(&program->bytes), error))
            return WS_EXIT_FAILED;
        fprintf(stderr, "published version %s for %s in %s\n", program->stamp.version,
                program->stamp.platform, places->folder.text);
    }
    return WS_EXIT_DONE;
}

static ws_exit_t take_programs(const ws_arguments_t *arguments, const places_t *places,
                               ws_error_t *error) {
    const size_t count = arguments->operand_count;
    program_t *programs = ws_alloc(count, sizeof *programs);
    ws_exit_t status = WS_EXIT_BAD_INPUT;
    if (read_programs(programs, arguments, error))
        status = ws_params_is_set(arguments->options, SIGN)
                     ? write_signatures(programs, count, places, error)
                     : publish(programs, count, places, error);
    for (size_t i = 0; i < count; i++)
        ws_buffer_clear(&programs[i].bytes);
    free(programs);
    return status;
}

static ws_exit_t list(const places_t *places, ws_error_t *error) {
    size_t count = 0, faults = 0;
    for (size_t i = 0; i < WS_RELEASE_PLATFORMS; i++) {
        const char *platform = ws_release_platforms[i];
        if (!ws_file_name_is_taken(ws_published_path(places->folder.text, platform).text))
            continue;
        count++;
        ws_release_key_t key;
        ws_release_t release;
        if (read_public_key(places, &key, error) &&
            ws_published_check(places->folder.text, platform, &key, &release, error)) {
            printf("%-14s  %s  %" PRIu64 " bytes\n", platform, release.version, release.bytes);
        } else {
            printf("%-14s  unfit: %s\n", platform, error->text);
            faults++;
        }
    }
    if (count == 0)
        fprintf(stderr, "nothing is published in %s\n", places->folder.text);
    ws_error_set(error, NULL, "desks refuse what is unfit; publish it again, or withdraw it");
    return faults ? WS_EXIT_FAILED : WS_EXIT_DONE;
}

static ws_exit_t withdraw(const places_t *places, const char *which, ws_error_t *error) {
    size_t count = 0;
    for (size_t i = 0; i < WS_RELEASE_PLATFORMS; i++) {
        const char *platform = ws_release_platforms[i];
        const ws_published_path_t path = ws_published_path(places->folder.text, platform);
        if ((strcmp(which, platform) != 0 && strcmp(which, "all") != 0) ||
            !ws_file_name_is_taken(path.text))
            continue;
        if (remove(path.text) != 0) {
            ws_error_set(error, NULL, "cannot remove %s: %s", path.text, strerror(errno));
            return WS_EXIT_FAILED;
        }
        fprintf(stderr, "withdrew the program for %s; desks that have it keep it\n", platform);
        count++;
    }
    ws_error_set(error, NULL, "no such program is published in %s", places->folder.text);
    return count ? WS_EXIT_DONE : WS_EXIT_BAD_INPUT;
}

static bool check_options(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    const bool has_files = arguments->operand_count > 0;
    const bool reads_only = ws_params_is_set(options, LIST) || ws_params_is_set(options, WITHDRAW);
    if (ws_params_is_set(options, SIGN) && !has_files)
        return ws_fail(error, "--sign needs the programs to sign");
    if (has_files + ws_params_is_set(options, NEW_KEY) + ws_params_is_set(options, LIST) +
            ws_params_is_set(options, WITHDRAW) !=
        1)
        return ws_fail(error, "give the programs to publish, or one of --new-key, --list and "
                              "--withdraw");
    return !reads_only || !ws_params_is_set(options, SECRET) ||
           ws_fail(error, "--list and --withdraw need no --secret");
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    places_t places;
    if (!check_options(arguments, error) || !find_places(&places, options, error))
        return WS_EXIT_BAD_INPUT;
    if (ws_params_is_set(options, SIGN))
        return take_programs(arguments, &places, error);
    const bool makes_key = ws_params_is_set(options, NEW_KEY);
    // The lock keeps two changes at once apart, and its release writes the folder to the disk.
    const int lock = !makes_key || ws_folder_create_private(places.folder.text)
                         ? ws_folder_lock(places.folder.text)
                         : -1;
    if (lock < 0) {
        ws_error_set(error, NULL, "%s: %s", places.folder.text, strerror(errno));
        return WS_EXIT_BAD_INPUT;
    }
    const ws_exit_t status = makes_key                         ? make_key(&places, error)
                             : ws_params_is_set(options, LIST) ? list(&places, error)
                             : ws_params_is_set(options, WITHDRAW)
                                 ? withdraw(&places, ws_params_text(options, WITHDRAW), error)
                                 : take_programs(arguments, &places, error);
    ws_folder_unlock(lock);
    return status;
}

const ws_command_t ws_update_command = {
    .name = "update",
    .usage = "FILE... [--sign] | --new-key | --list | --withdraw PLATFORM",
    .summary = "publish new programs, to which the desks upgrade themselves",
    .details =
        "Signs each FILE with the release key, unless FILE.sig lies beside it, and puts it beside\n"
        "the coordinator's key. A running coordinator offers it within a second to the desks\n"
        "that joined with --accept-updates. Each checks it, tries it, and only then keeps it.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .max_operands = SIZE_MAX,
    .run = run,
};
