/* Misuses every call of liblinksim, and then works two handles at once. It saves them in argv[1] and argv[2]. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "linksim.h"

#define CHECK(condition) \
    if (!(condition)) fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, linksim_error()), exit(1)
#define REFUSED(call, words) CHECK((call) == LINKSIM_ERROR_CALL && strstr(linksim_error(), words))

static const uint8_t read_lanes[] = {0x90, 0x00, 0x02, 0x00};

static void every_call_refuses(linksim *bad, const char *words) {
    uint8_t reply[17];
    linksim_mode mode = {0};
    REFUSED(linksim_action(bad), words);
    REFUSED(linksim_delay_us(bad, 1), words);
    REFUSED(linksim_time_us(bad), words);
    REFUSED(linksim_set_time_limit_ms(bad, 1), words);
    REFUSED(linksim_set_pin(bad, "vccs", 1), words);
    REFUSED(linksim_set_pwm(bad, 0, 0), words);
    REFUSED(linksim_hpd(bad), words);
    REFUSED(linksim_wait_hpd_pulse(bad, 1), words);
    REFUSED(linksim_aux(bad, read_lanes, 4, reply, 17), words);
    REFUSED(linksim_set_link(bad, 1, 2700), words);
    REFUSED(linksim_set_framing(bad, 1, 1), words);
    REFUSED(linksim_set_drive(bad, 0, 0, 0), words);
    REFUSED(linksim_set_pattern(bad, 0), words);
    REFUSED(linksim_get_mode(bad, 0, &mode), words);
    REFUSED(linksim_start_video(bad, &mode, NULL), words);
    REFUSED(linksim_stop_video(bad), words);
    REFUSED(linksim_close(bad, NULL), words);
}

static void bad_arguments(void) {
    uint8_t request[32] = {0x90, 0, 0, 15}, reply[17];
    linksim_mode mode, wrong;
    linksim *sim = linksim_open("n133bge-e51", NULL);
    CHECK(sim && linksim_set_pin(sim, "vccs", 1) == 0 && linksim_delay_us(sim, 50000) == 0);
    REFUSED(linksim_set_pin(sim, NULL, 1), "pin is NULL");
    REFUSED(linksim_set_pin(sim, "vcc\xff", 1), "choose vccs");
    REFUSED(linksim_set_pwm(sim, 100000, 100001), "high time");
    REFUSED(linksim_aux(sim, NULL, 4, reply, 17), "request is NULL");
    REFUSED(linksim_aux(sim, request, 4, NULL, 17), "reply is NULL");
    REFUSED(linksim_aux(sim, request, -1, reply, 17), "length -1");
    REFUSED(linksim_aux(sim, request, 21, reply, 17), "length 21");
    REFUSED(linksim_aux(sim, request, 4, reply, -1), "capacity -1");
    memset(reply, 0xAA, sizeof reply);
    REFUSED(linksim_aux(sim, request, 4, reply, 16), "has 17 bytes");
    CHECK(reply[16] == 0xAA);
    REFUSED(linksim_set_link(sim, 3, 2700), "3 lanes");
    REFUSED(linksim_set_link(sim, 1, 2701), "2701 Mb/s");
    REFUSED(linksim_set_drive(sim, 4, 0, 0), "0 to 3");
    REFUSED(linksim_set_drive(sim, 0, -1, 0), "0 to 3");
    REFUSED(linksim_set_pattern(sim, 5), "0 to 4");
    REFUSED(linksim_get_mode(sim, 0, NULL), "mode is NULL");
    REFUSED(linksim_get_mode(sim, -1, &mode), "no mode -1");
    CHECK(linksim_get_mode(sim, 0, &mode) == 0 && mode.pixel_clock_khz == 76420);
    CHECK(mode.h.total == 1592 && mode.v.sync == 7 && mode.bpc == 6);

    /* In the wrong order. */
    REFUSED(linksim_set_pattern(sim, 1), "transmitter is off");
    REFUSED(linksim_start_video(sim, &mode, NULL), "transmitter is off");
    CHECK(linksim_set_link(sim, 1, 1620) == 0 && linksim_set_pattern(sim, 1) == 0);
    REFUSED(linksim_start_video(sim, &mode, NULL), "training pattern");
    CHECK(linksim_set_pattern(sim, 0) == 0);
    REFUSED(linksim_start_video(sim, &mode, NULL), "carries 1296 Mb/s");
    REFUSED(linksim_start_video(sim, NULL, NULL), "mode is NULL");
    REFUSED(linksim_start_video(sim, &mode, "plaid"), "no pattern");
    wrong = mode;
    wrong.v.total = 0;
    REFUSED(linksim_start_video(sim, &wrong, NULL), "mode's v");
    wrong = mode;
    wrong.bpc = 7;
    REFUSED(linksim_start_video(sim, &wrong, NULL), "7");

    CHECK(linksim_set_link(sim, 0, 0) == 0 && linksim_delay_us(sim, UINT32_MAX) == LINKSIM_ERROR_TIME_LIMIT);
    CHECK(linksim_hpd(sim) == LINKSIM_ERROR_TIME_LIMIT);
    CHECK(linksim_time_us(sim) / 1000 == 60000 && linksim_close(sim, NULL) == 1);
    every_call_refuses(sim, "closed");

    sim = linksim_open(NULL, NULL);
    REFUSED(linksim_close(sim, "/dev/null/results"), "cannot be written");
    REFUSED(linksim_hpd(sim), "closed");
}

/* Returns the lanes that the panel states, once they have been the same in 200 reads. */
static void *read_often(void *sim) {
    uint8_t first[17], reply[17];
    CHECK(*linksim_error() == 0 && linksim_set_pin(sim, "vccs", 1) == 0);
    while (linksim_hpd(sim) == 0) {}
    CHECK(linksim_aux(sim, read_lanes, 4, first, 17) == 2);
    for (int i = 0; i < 200; i++) CHECK(linksim_aux(sim, read_lanes, 4, reply, 17) == 2 && reply[1] == first[1]);
    return (void *)(intptr_t)(first[1] & 0x1F);
}

int main(int argc, char **argv) {
    uint8_t reply[17];
    pthread_t threads[2];
    void *lanes[2];
    CHECK(argc == 3 && *linksim_error() == 0);
    CHECK(!linksim_open("no such panel", NULL) && strstr(linksim_error(), "no panel"));
    CHECK(!linksim_open(NULL, "") && strstr(linksim_error(), "no scenario"));
    every_call_refuses(NULL, "NULL");
    every_call_refuses((linksim *)&argc, "did not come from");
    bad_arguments();

    linksim *sims[] = {linksim_open("N133BGE-E51", NULL), linksim_open("N133DCE-GP2", NULL)};
    CHECK(linksim_aux(sims[1], read_lanes, 4, reply, 17) == 0 && linksim_time_us(sims[0]) == 0);
    for (int i = 0; i < 2; i++) CHECK(pthread_create(threads + i, NULL, read_often, sims[i]) == 0);
    for (int i = 0; i < 2; i++) CHECK(pthread_join(threads[i], lanes + i) == 0);
    CHECK(lanes[0] == (void *)1 && lanes[1] == (void *)4);
    CHECK(linksim_close(sims[0], argv[1]) == 0);
    CHECK(linksim_close(sims[1], argv[2]) == 1 && strstr(linksim_error(), "unpowered"));
    puts("done");
    return 0;
}
