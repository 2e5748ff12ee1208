/* Sends video after a training that failed. With an argument, it then falls back and trains. */
#include "mini.h"

int main(int argc, char **argv) {
    linksim_mode m;
    (void)argv;
    begin(NULL, "training.lower-rate-from-min-swing");
    linksim_get_mode(s, 0, &m);
    link_to(2, 2700);
    tps(1);
    stop();
    linksim_start_video(s, &m, NULL);
    linksim_delay_us(s, 40000);
    linksim_stop_video(s);
    if (argc > 1) {
        link_to(2, 1620);
        tps(1);
        tps(2);
        stop();
    }
    return end();
}
