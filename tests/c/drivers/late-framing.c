/* Programs the transmitter's framing after training and before video, with the values that it already has. */
#include "mini.h"

int main(void) {
    begin(NULL, "training.on-plug");
    link_to(1, 2700);
    tps(1);
    tps(2);
    stop();
    int r = linksim_set_framing(s, 1, 0);
    printf("%d %s\n", r, linksim_error());
    return end();
}
