/* Shared by the programs here. Build one with: cc X.c -Iartifacts/c -Lartifacts/c -llinksim */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "linksim.h"
static linksim *s;
static uint8_t caps[16], st[16];

static void rd(int a, uint8_t *d, int n) {
    uint8_t q[4] = {0x90, a >> 8, a, n - 1}, r[17] = {0};
    linksim_aux(s, q, 4, r, 17);
    memcpy(d, r + 1, n);
}

static void wr(int a, int v) {
    uint8_t q[5] = {0x80, a >> 8, a, 0, v}, r[17];
    linksim_aux(s, q, 5, r, 17);
}

static void power(const char *panel, const char *scenario) {
    if (!(s = linksim_open(panel, scenario)))
        puts(linksim_error());
    linksim_set_pin(s, "vccs", 1);
    for (int i = 0; i < 200 && linksim_hpd(s) != 1; i++)
        linksim_delay_us(s, 1000);
}

static void begin(const char *panel, const char *scenario) {
    power(panel, scenario);
    rd(0, caps, 16);
}

static void link_to(int lanes, int mbps) {
    wr(0x100, mbps / 270);
    wr(0x101, 0x80 | lanes);
    linksim_set_link(s, lanes, mbps);
}

static void drive(int lanes, int swing, int flags) {
    for (int i = 0; i < lanes; i++)
        linksim_set_drive(s, i, swing, 0), wr(0x103 + i, swing | flags);
}

static int status(void) {
    linksim_delay_us(s, 500);
    rd(0x202, st, 6);
    return st[0];
}

static int tps(int n) {
    linksim_set_pattern(s, n);
    wr(0x102, n == 4 ? 7 : 0x20 | n);
    return status();
}

static void stop(void) {
    wr(0x102, 0);
    linksim_set_pattern(s, 0);
}

static int end(void) {
    linksim_set_link(s, 0, 0);
    linksim_set_pin(s, "vccs", 0);
    int v = linksim_close(s, getenv("OUT"));
    printf("verdict %d %s\n", v, v ? linksim_error() : "(pass)");
    return v;
}
