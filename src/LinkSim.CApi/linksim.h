/*
 * liblinksim: a simulated eDP panel for display drivers.
 *
 * Compile a driver's panel and link-training code on a PC, and call these functions in place of its GPIO, AUX, PHY and
 * delay functions. All that the driver does is recorded, and linksim_close judges it. `linksim test -- ./driver` runs
 * the program once for each scenario of the suite.
 *
 * Time is virtual. It passes only within these calls, so a delay of 500 ms costs next to nothing and a run repeats
 * exactly. A driver that polls without ever waiting is charged 50 us a call, from its 65th call in a row.
 *
 * A call that fails returns a negative LINKSIM_ERROR_ number, or NULL, and linksim_error says why. No call aborts,
 * exits or prints. What the panel would merely dislike, such as AUX before power, is no failure: it is done, and
 * judged.
 *
 * Handles are independent, and may be used from any thread. Strings are UTF-8. The library starts threads of its own,
 * so do not use it in the child of a fork, and do not unload it.
 */
#ifndef LINKSIM_H
#define LINKSIM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct linksim linksim;

enum {
    LINKSIM_ERROR_CALL = -2,       /* a bad argument, handle or file, or a call in the wrong order */
    LINKSIM_ERROR_BOARD = -3,      /* the board or its connection failed; only linksim_close is of use now */
    LINKSIM_ERROR_TIME_LIMIT = -4, /* board time has run out; only linksim_close is of use now */
    LINKSIM_ERROR_INTERNAL = -5
};

/* ---- Opening and closing ---- */

/*
 * Opens a board that plays an unpowered panel. `panel` is a built-in name, a panel file or an EDID, and `scenario` is a
 * built-in name or a file. NULL means what `linksim test` chose, or else the scenario's panel, the default panel and no
 * faults. Under `linksim test`, the first handle opened with a NULL scenario is the one that is judged.
 */
linksim *linksim_open(const char *panel, const char *scenario);

/* Why this thread's last failed call failed, or "". Never NULL. The text lasts until the thread's next call. */
const char *linksim_error(void);

/*
 * Judges the run and frees the handle, even if it fails. Returns the exit code of `linksim check`: 0 for a pass, 1 for
 * a failure, or 4 if what was meant to happen did not all happen. linksim_error then has the first finding. Unless
 * `out_dir` is NULL, the trace and the reports are saved there.
 */
int linksim_close(linksim *, const char *out_dir);

/*
 * Declares the most that the PHY can do: 1, 2 or 4 lanes, a rate such as 5400, swing 0 to 3, and TPS2 to TPS4. A
 * scenario that needs more is then skipped and not failed. Going beyond them is an error.
 */
int linksim_set_limits(linksim *, int lanes, int rate_mbps, int swing, int tps);

/*
 * Tells what the driver believes: that its last training brought the link up (1), or that it failed (0). It is an error
 * if the sink saw otherwise. `message` goes into the finding, and may be NULL.
 */
int linksim_report(linksim *, int link_is_up, const char *message);

/* What the scenario asks the driver to do once its video runs, as a tester would ask its operator. */
enum {
    LINKSIM_ACTION_NONE = 0,
    LINKSIM_ACTION_POWER_CYCLE = 1,    /* power the panel down, and bring it up again */
    LINKSIM_ACTION_SLEEP = 2,          /* write 2 to DPCD 600h, then wake the panel and train it again */
    LINKSIM_ACTION_SWITCH_REFRESH = 3, /* change to the panel's mode 1 */
    /*
     * Leave the picture still until the panel refreshes itself, change some lines of it, leave it still for 150 ms,
     * and go back to video. A driver without self refresh does nothing.
     */
    LINKSIM_ACTION_SELF_REFRESH = 4,
    /* Lower the lit backlight, from half of full brightness or more, to a quarter. */
    LINKSIM_ACTION_DIM = 5,
    /* Send ten or more frames of differing lengths. A driver without adaptive sync does nothing. */
    LINKSIM_ACTION_VARY_REFRESH = 6
};
int linksim_action(linksim *);

/* ---- Time ---- */

int linksim_delay_us(linksim *, uint32_t us);

/* Board time since linksim_open. */
int64_t linksim_time_us(linksim *);

/*
 * Once board time passes the limit, the run has failed and so do further calls.
 * It starts as 60 s, or 10 s in a test.
 */
int linksim_set_time_limit_ms(linksim *, uint32_t ms);

/* ---- Pins ---- */

/*
 * "vccs", "led_vccs", "led_en", "bist_en" or "cabc_en".
 * For the first two, which are rails, it returns after a ramp of 2 ms.
 */
int linksim_set_pin(linksim *, const char *pin, int level);

/* LED_PWM. The period is at least 10000 ns. A high time of 0 stops it, and one of the whole period holds it high. */
int linksim_set_pwm(linksim *, uint32_t period_ns, uint32_t high_ns);

/* 1 if HPD is high, and 0 if not. */
int linksim_hpd(linksim *);

/*
 * The HPD interrupt. Returns the microseconds for which HPD was low, for the longest pulse that has ended since the
 * last call. If none has, it waits for one, and returns 0 after `timeout_us`. Under 250 is a glitch, up to 2000 an IRQ,
 * and more an unplug.
 */
int linksim_wait_hpd_pulse(linksim *, uint32_t timeout_us);

/* ---- AUX ---- */

/*
 * One transaction, with no retry. The request is 3 to 20 bytes as on the wire: command and address, length - 1, data.
 * Returns the length of the reply, whose first byte is its code, or 0 if none began within 400 us. A reply that exceeds
 * `capacity` is lost, and an error; 17 bytes are always enough.
 */
int linksim_aux(linksim *, const uint8_t *request, int length, uint8_t *reply, int capacity);

/* ---- The main link ---- */

/*
 * Starts the transmitter afresh with 1, 2 or 4 lanes, at a rate such as 2700.
 * With 0 lanes it stops: do that before VCCS falls.
 */
int linksim_set_link(linksim *, int lanes, int rate_mbps);

/*
 * Enhanced framing and ASSR in the transmitter. Until this is called, they follow what the driver writes to DPCD 101h
 * and 10Ah. Either way they cannot change from the start of equalisation until the next TPS1 or linksim_set_link.
 */
int linksim_set_framing(linksim *, int enhanced, int assr);

/* Lane, swing and pre-emphasis are each 0 to 3. */
int linksim_set_drive(linksim *, int lane, int swing, int pre_emphasis);

/* TPS1 to TPS4, which need a running transmitter, or 0 for the idle pattern. */
int linksim_set_pattern(linksim *, int tps);

/* ---- Video ---- */

typedef struct linksim_axis {
    int32_t active, total, front, sync, sync_positive;
} linksim_axis;

typedef struct linksim_mode {
    int32_t pixel_clock_khz;
    linksim_axis h, v;
    int32_t bpc; /* 6, 8 or 10 */
} linksim_mode;

/* A mode from the panel's datasheet, as a driver's panel table would have it. Mode 0 is the preferred one. */
int linksim_get_mode(linksim *, int index, linksim_mode *mode);

/*
 * Sends a still pattern of `linksim run` ("ramp" for NULL) until it is stopped, and returns once a frame has begun. It
 * needs the idle pattern, and a link that carries the mode. On running video it changes the pattern or the timing, but
 * not the size or depth, between two frames.
 */
int linksim_start_video(linksim *, const linksim_mode *mode, const char *pattern);

enum {
    LINKSIM_RGB888 = 0,     /* the bytes red, green and blue */
    LINKSIM_XRGB8888 = 1,   /* a little-endian word with red in bits 23:16, green in 15:8 and blue in 7:0 */
    LINKSIM_XRGB2101010 = 2 /* likewise, with ten bits each */
};

/*
 * Like linksim_start_video, with a frame of the mode's size from the driver's own buffer, whose lines are `stride`
 * bytes apart. The pixels are copied. Call it again for each new frame.
 */
int linksim_show_frame(linksim *, const linksim_mode *mode, const void *pixels, int stride, int layout);

/* Returns to the idle pattern at the end of the frame. linksim_set_link and linksim_set_pattern do this first. */
int linksim_stop_video(linksim *);

/*
 * With 0, starting, changing and stopping video take no board time, as with a real display engine: they return at
 * once, and take effect at the edge of a frame. linksim_set_link and a training pattern then cut a frame short. With
 * 1, as at first, these calls wait for that edge.
 */
int linksim_set_video_wait(linksim *, int waits);

/* ---- Packets, adaptive sync, segments and compression ---- */

/* These set the transmitter only. Telling the sink, as in DPCD 107h or 160h, is the driver's job. */

/*
 * Puts a secondary packet into every frame from the next on, in place of any of its type. It is HB0 to HB3 and 1 to 128
 * bytes of payload; the padding and the parity are added. A frame carries four types at most.
 */
int linksim_set_packet(linksim *, const uint8_t *packet, int length);

/* Takes away all packets, the PPS too, from the next frame on. */
int linksim_clear_packets(linksim *);

/*
 * Makes each frame wait in blanking until linksim_show_frame or linksim_start_video gives the next picture. The mode's
 * own rate is the fastest. At `min_hz`, from 1 to 1000, the picture is repeated; 0 turns adaptive sync off.
 */
int linksim_set_adaptive_sync(linksim *, int min_hz);

/*
 * Splits the lanes into 1, 2 or 4 links for MSO, from the next start of video. Each segment has `overlap` pixels beyond
 * its share, up to 8. Modes and frames stay those of the whole panel.
 */
int linksim_set_segments(linksim *, int count, int overlap);

/*
 * Sends DSC chunks in place of pixels, from the next start of video, and these 128 bytes of PPS in every frame. The
 * chunks hold filler, so the picture is not judged. NULL turns compression off.
 */
int linksim_set_compression(linksim *, const uint8_t *pps);

/* ---- Self refresh ---- */

/*
 * These send the frames and the VSC packets, as PSR1 or PSR2 according to what the driver last wrote to DPCD 170h.
 * Stopping the link and waking it are the driver's job. Each call but the last needs a link that has carried video and
 * is not sending a training pattern. Frames are given as to linksim_show_frame, with the mode of that video.
 */

/*
 * Sends the latest picture once more for the sink to keep, or twice under bit 3 of 170h. This call and the two updates
 * return when their frame has been sent, with the idle pattern on the link, whatever linksim_set_video_wait says.
 */
int linksim_enter_self_refresh(linksim *);

/* Sends one whole frame into the sink's buffer. */
int linksim_update_frame(linksim *, const linksim_mode *mode, const void *pixels, int stride, int layout);

/*
 * A selective update, for PSR2. The frame is all that the panel should then show, and `lines` of it are sent, from line
 * `top` on.
 */
int linksim_update_lines(linksim *, const linksim_mode *mode, const void *pixels, int stride, int layout, int top,
                         int lines);

/* Starts video again with the latest picture, and packets that end self refresh. It waits as linksim_start_video. */
int linksim_exit_self_refresh(linksim *);

/*
 * Tells the judge that the driver's frame buffer now holds this. Nothing is sent, so a panel in self refresh is stale
 * until the driver updates it or exits. That is an error after 100 ms.
 */
int linksim_intend_frame(linksim *, const linksim_mode *mode, const void *pixels, int stride, int layout);

#ifdef __cplusplus
}
#endif

#endif
