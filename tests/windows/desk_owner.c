// Moves the mouse ten times a second until it is ended, as the owner of a desk would.
#include <windows.h>

int main(void) {
    for (LONG step = 1;; step = -step) {
        INPUT move = {.type = INPUT_MOUSE, .mi = {.dx = step, .dwFlags = MOUSEEVENTF_MOVE}};
        if (SendInput(1, &move, sizeof move) != 1)
            return 1;
        Sleep(100);
    }
}
