/* Polls the status for ever, and makes nothing but calls to the library. */
#include "mini.h"

int main(void) {
    begin(NULL, NULL);
    link_to(1, 2700);
    tps(1);
    while (linksim_delay_us(s, 100) == 0)
        drive(1, 0, 0), rd(0x202, st, 6);
    return end();
}
