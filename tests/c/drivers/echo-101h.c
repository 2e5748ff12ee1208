/* Reads, modifies and writes 101h for enhanced framing, and then sets the right lane count before training. */
#include "mini.h"

int main(void) {
    uint8_t v;
    begin(NULL, "training.1x5.4");
    rd(0x101, &v, 1);
    printf("002h offers %d, 101h holds %d\n", caps[2] & 31, v);
    wr(0x101, v | 0x80);
    link_to(1, 5400);
    tps(1);
    tps(3);
    stop();
    return end();
}
