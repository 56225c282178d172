#include "common/os/activity.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

TEST(only_a_battery_that_powers_the_machine_counts) {
    const struct {
        const char *files;
        bool is_on_battery;
    } cases[] = {
        {"type=Battery status=Discharging present=1", true},
        {"type=Battery status=Discharging scope=System", true},
        {"type=Battery status=Discharging scope=Unknown", true},
        {"type=UPS status=Discharging", true},
        {"type=Battery status=Charging", false},
        {"type=Battery status=Full", false},
        {"type=Battery status=Discharging scope=Device", false},
        {"type=Battery status=Discharging present=0", false},
        {"type=USB status=Discharging scope=System online=0", false},
        {"type=USB status=Discharging scope=Unknown", false},
        {"type=USB_PD status=Discharging", false},
        {"type=Wireless status=Discharging", false},
        {"type=Mains status=Discharging online=1", false},
    };
    assert_false(ws_activity_is_on_battery("."));
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(0,
                      "rm -rf sys && mkdir -p sys/class/power_supply/a sys/class/power_supply/b &&"
                      " cd sys/class/power_supply && echo Mains >a/type &&"
                      " for file in %s; do echo ${file#*=} >b/${file%%=*}; done",
                      cases[i].files);
        if (ws_activity_is_on_battery(".") != cases[i].is_on_battery)
            fail_msg("%s is misjudged", cases[i].files);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(only_a_battery_that_powers_the_machine_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
