/* Declares a PHY of 2.7 Gb/s, and tries that on a sink that locks only at 8.1 Gb/s. */
#include "mini.h"

int main(void) {
    begin(NULL, "training.4x8.1");
    linksim_set_limits(s, 4, 2700, 3, 2);
    link_to(4, 2700);
    tps(1);
    stop();
    return end();
}
