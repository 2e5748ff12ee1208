/* Sends TPS4 and then announces it, which fails. It then writes 0 to 102h and sends the idle pattern. */
#include "mini.h"

int main(void) {
    begin(NULL, "fails-on-tps4");
    rd(0x2200, caps, 16);
    link_to(2, 2700);
    tps(1);
    printf("status %02x\n", tps(4));
    stop();
    return end();
}
