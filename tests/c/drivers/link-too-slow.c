/* Falls back to a link that cannot carry the preferred mode, and asks for video. */
#include "mini.h"

int main(void) {
    linksim_mode m;
    begin(NULL, "training.lower-rate-from-min-swing");
    linksim_get_mode(s, 0, &m);
    link_to(1, 2700);
    tps(1);
    stop();
    link_to(1, 1620);
    tps(1);
    tps(2);
    stop();
    int r = linksim_start_video(s, &m, NULL);
    printf("start_video %d %s\n", r, linksim_error());
    return end();
}
