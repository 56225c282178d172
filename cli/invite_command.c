#include "cli/shared/command.h"
#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/machine.h"
#include "common/os/setup/places.h"
#include "common/text.h"
#include "coordinator/server/keys/key_folder.h"
#include "protocol/keys/invitation_code.h"
#include "protocol/keys/invitations.h"

#include <inttypes.h>
#include <sodium.h>
#include <time.h>

enum { MACHINES, VALID_FOR, ROLE, ADDRESS, LIST, WITHDRAW, OPTION_COUNT };
enum { USUAL_PORT = 7450, DAY_S = 86400, DEFAULT_DAYS = 7, MAX_DAYS = 366 };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [MACHINES] = {.name = "machines",
                  .type = WS_PARAM_INTEGER,
                  .min = 1,
                  .max = WS_MAX_ADMITTED_KEYS,
                  .default_help = "1",
                  .help = "how many machines may join with it"},
    [VALID_FOR] = {.name = "valid-for",
                   .type = WS_PARAM_TEXT,
                   .default_help = "7d",
                   .help = "the time until it expires, such as 30m, 12h or 7d"},
    [ROLE] = {.name = "role",
              WS_CHOICES("worker", "client"),
              .default_help = "worker",
              .help = "what it sets up: a desk that computes, or a person who submits"},
    [ADDRESS] = {.name = "address",
                 .type = WS_PARAM_TEXT,
                 .default_help = "where the coordinator last listened, or this host and port 7450",
                 .help = "the HOST:PORT at which others reach the coordinator"},
    [LIST] = {.name = "list", WS_FLAG, .help = "list the invitations"},
    [WITHDRAW] = {.name = "withdraw",
                  .type = WS_PARAM_TEXT,
                  .help = "end the invitation with this ID"},
};

static bool parse_duration(const char *text, int64_t *duration_s, ws_error_t *error) {
    static const struct {
        const char *name;
        int seconds;
    } UNITS[] = {{"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", DAY_S}};
    char *unit = NULL;
    const double count = strtod(text, &unit);
    for (size_t i = 0; i < WS_COUNT_OF(UNITS); i++) {
        const double seconds = count * UNITS[i].seconds;
        if (streq(unit + strspn(unit, " "), UNITS[i].name) && seconds >= 1 &&
            seconds <= MAX_DAYS * DAY_S) {
            *duration_s = (int64_t)seconds;
            return true;
        }
    }
    return ws_fail(error, "--valid-for cannot be '%.30s'; write 30m, 12h or 7d, up to %dd", text,
                   MAX_DAYS);
}

static bool is_any_host(const ws_address_t *address) {
    return streq(address->host, "0.0.0.0") || streq(address->host, "::");
}

static bool choose_address(const ws_key_folder_t *folder, const ws_params_t *options,
                           ws_address_t *address, ws_error_t *error) {
    if (ws_params_is_set(options, ADDRESS))
        return ws_address_parse(address, ws_params_text(options, ADDRESS), false, error) &&
               (!is_any_host(address) ||
                ws_fail(error, "--address takes the name or address that others connect to, not %s",
                        address->host));
    if (!ws_key_folder_read_address(folder, address))
        *address = (ws_address_t){"0.0.0.0", USUAL_PORT};
    if (is_any_host(address))
        snprintf(address->host, sizeof address->host, "%s", ws_host_name().text);
    return ws_address_parse(address, ws_address_text(address).text, false, error) ||
           ws_fail(error, "this machine's name makes no address; give --address HOST:PORT");
}

static bool make_code(const ws_key_t *coordinator, const ws_key_folder_t *folder,
                      const ws_params_t *options, ws_invitation_code_t *code, ws_error_t *error) {
    int64_t duration_s = (int64_t)DEFAULT_DAYS * DAY_S;
    if (ws_params_is_set(options, VALID_FOR) &&
        !parse_duration(ws_params_text(options, VALID_FOR), &duration_s, error))
        return false;
    *code = (ws_invitation_code_t){
        .role = (ws_key_role_t)(WS_WORKER + ws_params_integer(options, ROLE)),
        .expiry_s = (uint32_t)(time(NULL) + duration_s)};
    randombytes_buf(code->secret, sizeof code->secret);
    memcpy(code->coordinator, coordinator->holder.public_key, WS_KEY_BYTES);
    const ws_path_t release = ws_path_format("%s/" WS_RELEASE_PUBLIC_FILE, folder->path);
    code->has_release_key = code->role == WS_WORKER && ws_file_name_is_taken(release.text);
    return (!code->has_release_key ||
            ws_release_key_read(&code->release_key, release.text, error)) &&
           choose_address(folder, options, &code->address, error);
}

static void describe(const ws_invitation_t *invitation, const ws_invitation_code_t *code) {
    const char *host = code->address.host;
    const bool is_loopback =
        strncmp(host, "127.", 4) == 0 || streq(host, "::1") || streq(host, "localhost");
    fprintf(stderr,
            "Invitation %s sets up a %s on %" PRId64 " machine%s, until %s. Keep it secret.\n"
            "It leads to %s%s; --address names another.\n",
            ws_invitation_id(invitation).text, ws_key_role_name(code->role), invitation->machines,
            invitation->machines == 1 ? "" : "s", ws_expiry_text(invitation->expiry_s).text,
            ws_address_text(&code->address).text,
            is_loopback ? ", which only this machine can reach" : "");
    if (code->has_release_key)
        fprintf(stderr,
                "A desk that adds --accept-updates takes programs signed by release key %.16s.\n",
                ws_release_key_hex(&code->release_key).text);
    else if (code->role == WS_WORKER)
        fprintf(stderr, "Desks cannot accept updates with it, since there is no %s.\n",
                WS_RELEASE_PUBLIC_FILE);
    fputs("Paste this line there. If the program is in the current folder, start the line with ./\n"
          "on Linux, or with .\\ on Windows:\n\n",
          stderr);
}

static ws_exit_t invite(ws_key_t *coordinator, const ws_key_folder_t *folder,
                        const ws_params_t *options, ws_error_t *error) {
    ws_invitation_code_t code;
    if (!make_code(coordinator, folder, options, &code, error))
        return WS_EXIT_BAD_INPUT;
    ws_invitation_t invitation = {.role = code.role,
                                  .expiry_s = code.expiry_s,
                                  .machines = WS_MAX(ws_params_integer(options, MACHINES), 1)};
    ws_key_t *key = ws_invitation_code_key(&code);
    memcpy(invitation.public_key, key->holder.public_key, WS_KEY_BYTES);
    ws_key_destroy(key);
    ws_invitations_drop_expired(coordinator, time(NULL));
    if (!ws_key_add_invitation(coordinator, &invitation, error) ||
        !ws_key_write(coordinator, folder->key_path, error))
        return WS_EXIT_FAILED;
    describe(&invitation, &code);
    printf("wavesweep join %s\n", ws_invitation_code_format(&code).text);
    return WS_EXIT_DONE;
}

static void list(const ws_key_t *coordinator) {
    printf("id        role    machines  joined  expires               state\n");
    for (size_t i = 0; i < coordinator->invitation_count; i++) {
        const ws_invitation_t *invitation = &coordinator->invitations[i];
        const char *end = invitation->used == invitation->machines ? "spent" : "expired";
        printf("%s  %-6s  %8" PRId64 "  %6" PRId64 "  %s  %s\n", ws_invitation_id(invitation).text,
               ws_key_role_name(invitation->role), invitation->machines, invitation->used,
               ws_expiry_text(invitation->expiry_s).text,
               ws_invitation_is_open(invitation, time(NULL)) ? "open" : end);
    }
}

static ws_exit_t act(ws_key_t *coordinator, const ws_key_folder_t *folder,
                     const ws_params_t *options, ws_error_t *error) {
    if (ws_params_is_set(options, LIST)) {
        list(coordinator);
        return WS_EXIT_DONE;
    }
    if (!ws_params_is_set(options, WITHDRAW))
        return invite(coordinator, folder, options, error);
    if (!ws_invitation_withdraw(coordinator, ws_params_text(options, WITHDRAW), error))
        return WS_EXIT_BAD_INPUT;
    if (!ws_key_write(coordinator, folder->key_path, error))
        return WS_EXIT_FAILED;
    fprintf(stderr, "invitation %s is withdrawn; machines that have joined with it stay\n",
            ws_params_text(options, WITHDRAW));
    return WS_EXIT_DONE;
}

static bool check_options(const ws_params_t *options, ws_error_t *error) {
    for (size_t action = LIST; action <= WITHDRAW; action++)
        for (size_t i = 0; i < action; i++)
            if (ws_params_is_set(options, action) && ws_params_is_set(options, i))
                return ws_fail(error, "--%s does not go with --%s", OPTIONS[i].name,
                               OPTIONS[action].name);
    return true;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_key_folder_t folder;
    if (!check_options(arguments->options, error) ||
        !ws_key_folder_search(&folder, arguments->operand_count ? arguments->operands[0] : NULL,
                              error))
        return WS_EXIT_BAD_INPUT;
    const int lock = ws_folder_lock(folder.path);
    if (lock < 0) {
        ws_error_set(error, NULL, "%s: %s", folder.path, strerror(errno));
        return WS_EXIT_BAD_INPUT;
    }
    ws_key_t *coordinator = ws_key_read(folder.key_path, WS_COORDINATOR, error);
    const ws_exit_t status =
        coordinator ? act(coordinator, &folder, arguments->options, error) : WS_EXIT_BAD_INPUT;
    ws_key_destroy(coordinator);
    ws_folder_unlock(lock);
    return status;
}

const ws_command_t ws_invite_command = {
    .name = "invite",
    .usage = "[KEYS] [--machines N] [--valid-for TIME] [--role worker|client] [--address ...]\n"
             "       wavesweep invite [KEYS] --list | --withdraw ID",
    .summary = "print a line with which desks or people join this farm",
    .details =
        "Prints a line, 'wavesweep join CODE', to paste on other machines. Run it where the\n"
        "coordinator's key is. KEYS is that key or its folder; by default it is looked for in\n"
        "keys/, here, and in /var/lib/wavesweep/keys. A running coordinator needs no restart.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .max_operands = 1,
    .run = run,
};
