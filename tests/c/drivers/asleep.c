/* Trains a sleeping sink without writing 600h. */
#include "mini.h"

int main(void) {
    power(NULL, "aux.starts-asleep");
    for (int i = 0; i < 8 && !caps[0]; i++)
        rd(0, caps, 16);
    link_to(1, 2700);
    printf("status %02x\n", tps(1));
    stop();
    wr(0x600, 1);
    return end();
}
