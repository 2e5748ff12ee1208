/*
 * A small eDP driver that passes LinkSim's suite. It is written as firmware would be: no allocation, and all that it
 * needs of the platform is the linksim_ calls. See docs/guides/drivers.md.
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "linksim.h"

enum { I2C_WRITE = 0, I2C_READ = 1, I2C_STATUS = 2, MOT = 4, NATIVE_WRITE = 8, NATIVE_READ = 9 };
enum { ACK = 0x00, I2C_NACK = 0x40, I2C_DEFER = 0x80 };

static linksim *sim;
static linksim_mode mode;
static const char *pattern = "bars";
static uint8_t caps[15], edp[2], edid_checksum;
static int rates[8], rate_count, lanes_up;
static bool has_table, video_on, backlight_on;

/* ---- AUX ---- */

/* Returns the bytes that came back, or -1. Only an I2C read may bring fewer than were asked for. */
static int transfer(int command, int address, uint8_t *data, int length) {
    bool native = command & NATIVE_WRITE, reads = (command & 3) == I2C_READ;
    uint8_t request[20] = {command << 4 | address >> 16, address >> 8, address, length - 1}, reply[17];
    int size = length == 0 ? 3 : reads ? 4 : 4 + length;
    if (!reads && length > 0) memcpy(request + 4, data, length);
    for (int attempt = 0; attempt < 32; attempt++) {
        int got = linksim_aux(sim, request, size, reply, sizeof reply) - 1;
        if (got < -1 || (got >= 0 && reply[0] == I2C_NACK)) return -1;
        if (got >= 0 && reply[0] == ACK && (!reads || got == length || (!native && got > 0))) {
            if (reads && length > 0) memcpy(data, reply + 1, got);
            return got;
        }
        if (got >= 0 && reply[0] == I2C_DEFER && !reads) request[0] = (MOT | I2C_STATUS) << 4, size = 3;
        linksim_delay_us(sim, 500);
    }
    return -1;
}

static bool dpcd_read(int address, uint8_t *data, int length) {
    return transfer(NATIVE_READ, address, data, length) >= 0;
}

static bool dpcd_write(int address, uint8_t *data, int length) {
    return transfer(NATIVE_WRITE, address, data, length) >= 0;
}

static bool dpcd_set(int address, uint8_t value) { return dpcd_write(address, &value, 1); }

/* ---- What the panel is ---- */

static bool read_edid_block(int block, uint8_t *bytes) {
    uint8_t segment = block / 2, offset = block % 2 * 128, sum = 0;
    bool ok = block < 2 || transfer(MOT | I2C_WRITE, 0x30, &segment, 1) >= 0;
    ok = ok && transfer(MOT | I2C_WRITE, 0x50, &offset, 1) >= 0;
    ok = ok && transfer(MOT | I2C_READ, 0x50, NULL, 0) >= 0;
    for (int done = 0, got = 0; ok && done < 128; done += got) {
        got = transfer(MOT | I2C_READ, 0x50, bytes + done, done > 112 ? 128 - done : 16);
        ok = got > 0;
    }
    transfer(I2C_READ, 0x50, NULL, 0);
    for (int i = 0; ok && i < 128; i++) sum += bytes[i];
    return ok && sum == 0;
}

/* This driver takes its mode from the datasheet, so a bad EDID does not stop it. */
static void read_edid(void) {
    uint8_t bytes[128];
    for (int block = 0, blocks = 1, tries = 0; block < blocks && tries < 4;) {
        if (!read_edid_block(block, bytes)) {
            tries++;
            continue;
        }
        if (block++ == 0) blocks += bytes[126];
        edid_checksum = bytes[127];
    }
}

static bool discover(void) {
    static const int standard[] = {1620, 2700, 5400, 8100};
    uint8_t more[16] = {0};
    if (!dpcd_read(0x000, caps, sizeof caps)) return false;
    if (caps[0xE] & 0x80 && dpcd_read(0x2200, more, sizeof caps) && more[0] >= caps[0]) memcpy(caps, more, sizeof caps);
    if (!(caps[0xD] & 0x08 && dpcd_read(0x700, edp, sizeof edp))) edp[0] = edp[1] = 0;
    rate_count = 0;
    has_table = edp[0] >= 3 && dpcd_read(0x010, more, sizeof more) && (more[0] || more[1]);
    for (int i = 0; i < (has_table ? 8 : 4); i++) {
        int mbps = has_table ? (more[2 * i] | more[2 * i + 1] << 8) / 5 : standard[i];
        if (mbps == 0 || (!has_table && mbps > 270 * caps[1])) break;
        rates[rate_count++] = mbps;
    }
    read_edid();
    return true;
}

/* ---- Link training ---- */

static bool lanes_have(const uint8_t *status, int lanes, int bits) {
    for (int lane = 0; lane < lanes; lane++) {
        if ((status[lane / 2] >> 4 * (lane % 2) & bits) != bits) return false;
    }
    return true;
}

static bool is_trained(const uint8_t *status, int lanes) { return lanes_have(status, lanes, 7) && status[2] & 1; }

/* Drives what 206h and 207h ask for, and keeps it as 103h to 106h want it. */
static void follow(const uint8_t *status, int lanes, uint8_t *levels) {
    for (int lane = 0; lane < lanes; lane++) {
        int request = status[4 + lane / 2] >> 4 * (lane % 2), emphasis = request >> 2 & 3, swing = request & 3;
        if (swing + emphasis > 3) swing = 3 - emphasis;
        linksim_set_drive(sim, lane, swing, emphasis);
        levels[lane] = swing | emphasis << 3 | (swing + emphasis == 3 ? 0x24 : 0);
    }
}

/* One phase: clock recovery with TPS1, or equalisation with a later pattern. `set` is DPCD 102h to 106h. */
static bool phase(int tps, int lanes, uint8_t *set) {
    int interval = (caps[0xE] & 0x7F) * 4000;
    int wait = tps > 1 ? (interval ? interval : 400) : interval && caps[0] < 0x14 ? interval : 100;
    set[0] = tps == 4 ? 0x07 : 0x20 | tps;
    linksim_set_pattern(sim, tps);
    if (!dpcd_write(0x102, set, 1 + lanes)) return false;
    for (int round = 1, same = 1;; round++) {
        uint8_t status[6], before[4];
        linksim_delay_us(sim, wait);
        if (!dpcd_read(0x202, status, sizeof status)) return false;
        if (tps == 1 ? lanes_have(status, lanes, 1) : is_trained(status, lanes)) return true;
        bool recovery_failed = same == 5 || round == 10 || set[1] & 0x04;
        bool equalisation_failed = round == 5 || !lanes_have(status, lanes, 1);
        if (tps == 1 ? recovery_failed : equalisation_failed) return false;
        memcpy(before, set + 1, lanes);
        follow(status, lanes, set + 1);
        same = memcmp(before, set + 1, lanes) ? 1 : same + 1;
        if (!dpcd_write(0x103, set + 1, lanes)) return false;
    }
}

static bool train_link(int lanes, int rate) {
    bool enhanced = caps[2] & 0x80, assr = caps[0xD] & 1;
    uint8_t link[2] = {has_table ? 0 : rates[rate] / 270, lanes | enhanced << 7}, set[5] = {0}, lowest[6] = {0};
    if (!dpcd_write(0x100, link, 2) || (has_table && !dpcd_set(0x115, rate)) || !dpcd_set(0x10A, assr)) return false;
    linksim_set_framing(sim, enhanced, assr);
    follow(lowest, lanes, set + 1);
    if (linksim_set_link(sim, lanes, rates[rate]) < 0) return false;
    bool ok = phase(1, lanes, set) && phase(caps[3] & 0x80 ? 4 : caps[2] & 0x40 ? 3 : 2, lanes, set);
    ok = dpcd_set(0x102, 0) && ok;
    if (ok) linksim_set_pattern(sim, 0);
    else linksim_set_link(sim, 0, 0);
    return ok;
}

/* From the widest and fastest link allowed, down in rate and then in lanes, as far as the mode fits. */
static bool train(int most_lanes, int most_mbps) {
    linksim_set_link(sim, 0, 0);
    if (!dpcd_set(0x600, 1)) return false;
    for (int lanes = caps[2] & 0x1F; lanes > 0; lanes /= 2) {
        for (int rate = rate_count - 1; rate >= 0; rate--) {
            bool fits = 3LL * mode.bpc * mode.pixel_clock_khz <= 800LL * lanes * rates[rate];
            bool allowed = lanes <= most_lanes && rates[rate] <= most_mbps;
            if (allowed && fits && train_link(lanes, rate)) {
                lanes_up = lanes;
                return true;
            }
        }
    }
    return false;
}

/* ---- Power, video and backlight ---- */

static void backlight(bool on) {
    if (on == backlight_on) return;
    backlight_on = on;
    if (on) {
        linksim_set_pin(sim, "led_vccs", 1);
        linksim_delay_us(sim, 2000);
        if (edp[1] & 0x04) return (void)dpcd_set(0x720, 1);
        linksim_set_pwm(sim, 800000, 400000); /* 1.25 kHz, too fast for rolling bands */
        linksim_delay_us(sim, 2000);
        linksim_set_pin(sim, "led_en", 1);
    } else {
        if (edp[1] & 0x04) dpcd_set(0x720, 0);
        linksim_set_pin(sim, "led_en", 0);
        linksim_delay_us(sim, 2000);
        linksim_set_pwm(sim, 0, 0);
        linksim_delay_us(sim, 2000);
        linksim_set_pin(sim, "led_vccs", 0);
    }
}

static void hide(bool link_is_up) {
    backlight(false);
    if (video_on && link_is_up) linksim_delay_us(sim, 50000); /* t9 */
    linksim_set_link(sim, 0, 0);
    video_on = false;
    lanes_up = 0;
}

static bool show(int most_lanes, int most_mbps) {
    if (!train(most_lanes, most_mbps)) return false;
    video_on = linksim_start_video(sim, &mode, pattern) == 0;
    if (!video_on) return false;
    linksim_delay_us(sim, 80000); /* t8 */
    backlight(true);
    return true;
}

static bool power_up(void) {
    linksim_set_pin(sim, "vccs", 1);

    /* HPD may spike before the panel is ready, or not be wired, so AUX has the last word. */
    for (int ms = 0; ms < 210; ms += 5) {
        if (linksim_hpd(sim) == 1 && linksim_delay_us(sim, 3000) == 0 && linksim_hpd(sim) == 1) break;
        linksim_delay_us(sim, 5000);
    }
    linksim_wait_hpd_pulse(sim, 0);
    return discover() && show(4, 8100);
}

static void power_down(void) {
    hide(true);
    linksim_set_pin(sim, "vccs", 0);
    linksim_delay_us(sim, 500000); /* t12 */
}

/* ---- HPD ---- */

static bool serve_test_request(void) {
    static const char *const patterns[] = {"ramp", "lines", "squares"};
    uint8_t test[10]; /* 218h to 221h */
    if (!dpcd_read(0x218, test, sizeof test)) return false;
    if (test[0] & 1) {
        if (!dpcd_set(0x260, 1)) return false;
        hide(true);
        return show(test[8] & 0x1F, 270 * test[1]);
    }
    if (test[0] & 2 && test[9] >= 1 && test[9] <= 3) {
        if (!dpcd_set(0x260, 1)) return false;
        pattern = patterns[test[9] - 1];
        return linksim_start_video(sim, &mode, pattern) == 0;
    }
    if (test[0] & 4) {
        read_edid();
        return dpcd_set(0x261, edid_checksum) && dpcd_set(0x260, 5);
    }
    return dpcd_set(0x260, 2);
}

/* A real driver does this for as long as the panel is on. Here it ends once HPD has been quiet for 250 ms. */
static bool serve_hpd(void) {
    for (int low_us, pulses = 0; pulses < 10 && (low_us = linksim_wait_hpd_pulse(sim, 250000)) > 0; pulses++) {
        uint8_t status[8]; /* 200h to 207h */
        if (low_us < 250) continue;
        if (low_us > 2000 ? !discover() : !dpcd_read(0x200, status, sizeof status)) return false;
        if (low_us > 2000 || !is_trained(status + 2, lanes_up)) {
            hide(false);
            if (!show(4, 8100)) return false;
        } else if (status[1] & 2 && !(dpcd_set(0x201, status[1]) && serve_test_request())) {
            return false;
        }
    }
    return true;
}

static bool act(int action) {
    switch (action) {
    case LINKSIM_ACTION_POWER_CYCLE:
        power_down();
        return power_up();
    case LINKSIM_ACTION_SLEEP:
        hide(true);
        return dpcd_set(0x600, 2) && linksim_delay_us(sim, 100000) == 0 && show(4, 8100);
    case LINKSIM_ACTION_SWITCH_REFRESH:
        return linksim_get_mode(sim, 1, &mode) == 0 && linksim_start_video(sim, &mode, pattern) == 0;
    default:
        return true;
    }
}

int main(int argc, char **argv) {
    sim = linksim_open(NULL, NULL);
    if (!sim) {
        fprintf(stderr, "%s\n", linksim_error());
        return 2;
    }
    linksim_get_mode(sim, 0, &mode);
    if (!(power_up() && act(linksim_action(sim)) && serve_hpd())) puts("The driver gave up on the panel.");
    power_down();
    int verdict = linksim_close(sim, argc > 1 ? argv[1] : NULL);
    puts(verdict == 0 ? "pass" : linksim_error());
    return verdict != 0;
}
