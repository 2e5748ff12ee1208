/* Has a PHY whose top swing is 2, says so with MAX_SWING_REACHED, and falls back. */
#include "mini.h"

int main(void) {
    begin(NULL, "training.lower-rate-from-max-swing");
    link_to(2, 2700);
    tps(1);
    drive(2, 2, 0x04);
    status();
    stop();
    link_to(2, 1620);
    drive(2, 0, 0);
    tps(1);
    printf("status %02x\n", tps(2));
    stop();
    return end();
}
