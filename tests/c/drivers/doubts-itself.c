/* Trains, and then reports failure although the link is up. */
#include "mini.h"

int main(void) {
    begin(NULL, "training.on-plug");
    link_to(1, 2700);
    tps(1);
    tps(2);
    stop();
    linksim_report(s, 0, "timed out");
    return end();
}
