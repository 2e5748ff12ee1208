/* Clears the pattern register between TPS1 and TPS2, for no board time. */
#include "mini.h"

int main(void) {
    begin(NULL, "training.on-plug");
    link_to(1, 2700);
    tps(1);
    linksim_set_pattern(s, 0);
    printf("status %02x\n", tps(2));
    stop();
    return end();
}
