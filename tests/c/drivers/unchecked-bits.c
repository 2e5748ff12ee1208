/* Sets swing 3 without MAX_SWING_REACHED, and TPS1 and TPS2 without 102h bit 5. */
#include "mini.h"

int main(void) {
    begin(NULL, "training.lower-rate-from-max-swing");
    link_to(2, 2700);
    linksim_set_pattern(s, 1);
    wr(0x102, 1);
    status();
    drive(2, 3, 0);
    status();
    stop();
    link_to(2, 1620);
    drive(2, 0, 0);
    for (int n = 1; n < 3; n++)
        linksim_set_pattern(s, n), wr(0x102, n), status();
    stop();
    return end();
}
