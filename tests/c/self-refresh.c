/*
 * Sends HDR metadata, and takes a panel through PSR1 with the link off and through PSR2 with a selective update. It
 * changes 8 lines and sends LINES of them. It also tries the other calls for today's panels, and their refusals.
 */
#include "drivers/mini.h"

#ifndef LINES
#define LINES 8
#endif

#define EXPECT(value, call) \
    if ((call) != (value)) printf("line %d: %s\n", __LINE__, linksim_error()), exit(9)

static int psr_state(void) {
    uint8_t state;
    rd(0x2008, &state, 1);
    return state & 7;
}

/* As i915 does: each pattern for a fixed time, and no look at the lanes. */
static void wake(void) {
    linksim_set_link(s, 2, 1620);
    for (int pattern = 1; pattern <= 2; pattern++) {
        linksim_set_pattern(s, pattern);
        linksim_delay_us(s, 500);
    }
    linksim_set_pattern(s, 0);
}

static void leave(void) {
    EXPECT(0, linksim_exit_self_refresh(s));
    linksim_delay_us(s, 100000);
    EXPECT(0, psr_state());
    wr(0x170, 0);
}

int main(void) {
    /* PQ, mastered at 1000 nits. */
    static const uint8_t hdr[36] = {0x00, 0x87, 0x1D, 0x4C, 0x01, 0x1A, 0x02, [24] = 0xE8, 0x03};
    linksim_mode m;
    begin("LS140-MODERN", NULL);
    linksim_get_mode(s, 0, &m);
    link_to(2, 1620);
    tps(1);
    tps(2);
    stop();

    EXPECT(LINKSIM_ERROR_CALL, linksim_set_packet(s, NULL, sizeof hdr));
    EXPECT(LINKSIM_ERROR_CALL, linksim_set_packet(s, hdr, -1));
    EXPECT(LINKSIM_ERROR_CALL, linksim_set_segments(s, 3, 0));
    EXPECT(LINKSIM_ERROR_CALL, linksim_set_adaptive_sync(s, -1));
    EXPECT(LINKSIM_ERROR_CALL, linksim_enter_self_refresh(s));
    EXPECT(0, linksim_set_segments(s, 1, 0));
    EXPECT(0, linksim_set_adaptive_sync(s, 0));
    EXPECT(0, linksim_set_compression(s, NULL));

    int stride = 4 * m.h.active;
    uint8_t *pixels = malloc((size_t)stride * m.v.active);
    memset(pixels, 0x40, (size_t)stride * m.v.active);
    EXPECT(0, linksim_set_packet(s, hdr, sizeof hdr));
    EXPECT(0, linksim_show_frame(s, &m, pixels, stride, LINKSIM_XRGB8888));
    linksim_delay_us(s, 40000);
    EXPECT(0, linksim_clear_packets(s));

    wr(0x170, 0x05);
    EXPECT(0, linksim_enter_self_refresh(s));
    EXPECT(2, psr_state());
    linksim_set_link(s, 0, 0);
    linksim_delay_us(s, 50000);
    memset(pixels, 0x80, stride);
    EXPECT(0, linksim_intend_frame(s, &m, pixels, stride, LINKSIM_XRGB8888));
    wake();
    EXPECT(0, linksim_update_frame(s, &m, pixels, stride, LINKSIM_XRGB8888));
    linksim_delay_us(s, 150000);
    leave();

    wr(0x116, 0x03);
    wr(0x170, 0x61);
    EXPECT(0, linksim_enter_self_refresh(s));
    memset(pixels + 16 * stride, 0xFF, 8 * stride);
    EXPECT(LINKSIM_ERROR_CALL, linksim_update_lines(s, &m, pixels, stride, LINKSIM_XRGB8888, m.v.active, 4));
    EXPECT(0, linksim_update_lines(s, &m, pixels, stride, LINKSIM_XRGB8888, 16, LINES));
    linksim_delay_us(s, 150000);
    EXPECT(2, psr_state());
    leave();

    linksim_stop_video(s);
    free(pixels);
    return end();
}
