/* Shows frames from its own buffer without waiting for them, and prints how much board time those calls took. */
#include "drivers/mini.h"

int main(void) {
    linksim_mode m;
    begin("N133BGE-E51", NULL);
    linksim_get_mode(s, 0, &m);
    link_to(1, 2700);
    tps(1);
    tps(2);
    stop();
    linksim_set_video_wait(s, 0);

    size_t count = (size_t)m.h.active * m.v.active;
    uint32_t *pixels = calloc(count, 4);
    int64_t spent = 0;
    for (int frame = 0; frame < 3; frame++) {
        for (size_t i = 0; i < count; i++) pixels[i] = frame == 2 ? 0xFFFFFF : i;
        int64_t before = linksim_time_us(s);
        if (linksim_show_frame(s, &m, pixels, 4 * m.h.active, LINKSIM_XRGB8888) < 0) puts(linksim_error());
        spent += linksim_time_us(s) - before;
        linksim_delay_us(s, 20000);
    }
    int64_t before = linksim_time_us(s);
    linksim_stop_video(s);
    printf("%lld us\n", (long long)(spent + linksim_time_us(s) - before));
    linksim_delay_us(s, 20000);
    free(pixels);
    return end();
}
