/* Takes all of 00Eh (80h here) as the interval, so it waits 512 ms before each status read. */
#include "mini.h"

int main(void) {
    begin(NULL, "field.fails-on-tps4");
    link_to(2, 2700);
    for (int n = 1; n < 3; n++)
        linksim_set_pattern(s, n), wr(0x102, 0x20 | n), linksim_delay_us(s, 4000 * caps[14]), status();
    stop();
    printf("%lld us\n", (long long)linksim_time_us(s));
    return end();
}
