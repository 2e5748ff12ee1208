/* The guest's only program. For each trial it binds i915, does what a desktop would, and unbinds it.
 * It shares a window of memory with the host (Running/Mailbox.cs), and calls the host by writing to the GPU's
 * configuration space. The guest's time stands still until the host has answered. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kms.h"

#define SLOT "0000:00:02.0"
#define GPU "/sys/bus/pci/devices/" SLOT
#define DRIVER "/sys/bus/pci/drivers/i915"
#define BACKLIGHT GPU "/drm/card*/card*/*_backlight"
#define DEBUG "/sys/kernel/debug/dri/*"
#define PANEL_DEBUG DEBUG "/eDP-*"

/* ---- What is shared with the host ---- */

enum { MIB = 1 << 20, WINDOW_AT = 256 * MIB, WINDOW_SIZE = 78 * MIB, DOORBELL = 0xF0 };
enum { KERNEL_LOG_AT = 1 * MIB, OUTPUT_AT = 4 * MIB, PICTURE_AT = 7 * MIB, RING_SIZE = 2 * MIB };
enum call { READY = 1, DRAW, ASK, DONE, NEXT };
enum outcome { FINISHED, NO_DRIVER, PROBE_FAILED, NO_PANEL, MODESET_FAILED, COMMAND_FAILED };
enum action { NO_ACTION, POWER_CYCLE, SLEEP, SWITCH_REFRESH };
enum step { STOP, REST, FLIP, PAINT, DIM, VARY_REFRESH, SEND_HDR, COMPRESS, LOG_STATUS };

struct job {
    uint32_t action, refresh_hz, brightness_percent, is_deep, word_count, has_steps;
    uint32_t width, height; /* of the picture that DRAW asks for */
    uint32_t is_quiet;      /* the answer to ASK */
    uint32_t outcome, detail;
    uint32_t step, amount, top, lines; /* the answer to NEXT */
    uint32_t step_error;
    char action_name[32];
    char words[];
};

struct ring {
    volatile uint32_t written, taken;
    char bytes[RING_SIZE];
};

static char *window;
static volatile struct job *job;

static bool put(const char *path, const char *text) {
    int file = open(path, O_WRONLY);
    bool done = file >= 0 && write(file, text, strlen(text)) >= 0;
    int cause = errno;
    close(file);
    errno = cause;
    return done;
}

static void call_host(uint8_t call) {
    int config = open(GPU "/config", O_WRONLY);
    if (pwrite(config, &call, 1, DOORBELL) != 1) exit(1);
    close(config);
}

static void conclude(enum outcome outcome, int detail) {
    job->outcome = outcome;
    job->detail = detail;
}

/* Copies one read's worth into a ring, and returns how much that was. */
static ssize_t forward(int file, struct ring *ring) {
    char bytes[8192];
    ssize_t count = read(file, bytes, sizeof bytes);
    if (count <= 0) return count;
    while (ring->written - ring->taken > RING_SIZE - sizeof bytes) usleep(10000);
    uint32_t end = ring->written;
    for (ssize_t i = 0; i < count; i++) ring->bytes[end++ % RING_SIZE] = bytes[i];
    __sync_synchronize();
    ring->written = end;
    return count;
}

/* In a process of its own, so that the log still comes when the driver has blocked the agent. */
static void forward_kernel_log(void) {
    int log = open("/dev/kmsg", O_RDONLY);
    lseek(log, 0, SEEK_END);
    if (fork() == 0) {
        for (;;) forward(log, (struct ring *)(window + KERNEL_LOG_AT));
    }
    close(log);
}

/* ---- What a desktop does ---- */

static int card;
static uint32_t crtc_id, panel_id;
static struct canvas {
    uint32_t id, pitch;
    uint64_t size, offset;
} front, back;
static struct mode modes[MOST], shown;
static uint32_t mode_count;

static bool find_panel(void) {
    uint32_t crtcs[MOST], connectors[MOST];
    struct resources all = {
        .crtcs = (uintptr_t)crtcs, .connectors = (uintptr_t)connectors, .crtc_count = MOST, .connector_count = MOST};
    if (!DRM(GET_RESOURCES, all) || all.crtc_count == 0) return false;
    crtc_id = crtcs[0];
    for (uint32_t i = 0; i < all.connector_count && i < MOST; i++) {
        /* Asking for no modes makes the driver probe the sink. */
        struct connector probed = {.id = connectors[i]};
        struct connector listed = {.id = connectors[i], .modes = (uintptr_t)modes, .mode_count = MOST};
        if (DRM(GET_CONNECTOR, probed) && probed.type == CONNECTOR_EDP && DRM(GET_CONNECTOR, listed)) {
            panel_id = connectors[i];
            mode_count = listed.mode_count;
            return mode_count > 0 && mode_count <= MOST;
        }
    }
    return false;
}

static bool link_is_bad(void) {
    uint32_t ids[MOST];
    uint64_t values[MOST];
    struct mode one;
    struct connector panel = {.id = panel_id, .modes = (uintptr_t)&one, .mode_count = 1,
                              .properties = (uintptr_t)ids, .values = (uintptr_t)values, .property_count = MOST};
    if (!DRM(GET_CONNECTOR, panel)) return false;
    for (uint32_t i = 0; i < panel.property_count && i < MOST; i++) {
        struct property property = {.id = ids[i]};
        if (DRM(GET_PROPERTY, property) && strcmp(property.name, "link-status") == 0) return values[i] != 0;
    }
    return false;
}

/* Of the size of the preferred mode: the first with this refresh rate, or else the first with any other. */
static struct mode choose_mode(uint32_t refresh_hz, bool has_it) {
    for (uint32_t i = 0; i < mode_count; i++) {
        bool is_full_size = modes[i].width == modes[0].width && modes[i].height == modes[0].height;
        if (is_full_size && (modes[i].refresh_hz == refresh_hz) == has_it) return modes[i];
    }
    return modes[0];
}

static bool create(struct canvas *canvas) {
    struct dumb_buffer buffer = {.width = job->width, .height = job->height, .bits_per_pixel = 32};
    if (!DRM(CREATE_DUMB, buffer)) return false;
    struct dumb_mapping mapping = {.handle = buffer.handle};
    struct frame_buffer frame = {0, job->width, job->height, buffer.pitch, 32, job->is_deep ? 30 : 24, buffer.handle};
    if (!DRM(MAP_DUMB, mapping) || !DRM(ADD_FRAME_BUFFER, frame)) return false;
    *canvas = (struct canvas){frame.id, buffer.pitch, buffer.size, mapping.offset};
    return true;
}

/* Copies lines of the host's picture. */
static bool paint(struct canvas canvas, uint32_t top, uint32_t lines) {
    char *pixels = mmap(NULL, canvas.size, PROT_WRITE, MAP_SHARED, card, canvas.offset);
    if (pixels == MAP_FAILED) return false;
    uint32_t length = job->width * 4;
    for (uint32_t y = top; y < top + lines; y++) {
        memcpy(pixels + y * canvas.pitch, window + PICTURE_AT + y * length, length);
    }
    munmap(pixels, canvas.size);
    return true;
}

static bool draw(uint32_t width, uint32_t height) {
    if ((uint64_t)width * height * 4 > WINDOW_SIZE - PICTURE_AT) {
        errno = EFBIG;
        return false;
    }
    job->width = width;
    job->height = height;
    call_host(DRAW);
    return create(&front) && paint(front, 0, height);
}

/* The first path that matches, or an empty one. It lasts until the next call. */
static const char *find(const char *pattern) {
    static char path[256];
    glob_t found;
    path[0] = 0;
    if (glob(pattern, 0, NULL, &found) == 0) {
        snprintf(path, sizeof path, "%s", found.gl_pathv[0]);
        globfree(&found);
    }
    return path;
}

static bool set_brightness(uint32_t percent) {
    char text[32];
    long most = 0;
    FILE *file = fopen(find(BACKLIGHT "/max_brightness"), "r");
    if (!file) return false;
    bool is_known = fscanf(file, "%ld", &most) == 1;
    fclose(file);
    snprintf(text, sizeof text, "%ld", most * percent / 100);
    return is_known && put(find(BACKLIGHT "/brightness"), text);
}

static bool switch_on(struct mode mode) {
    struct crtc crtc = {(uintptr_t)&panel_id, 1, crtc_id, front.id, .has_mode = 1, .mode = mode};
    shown = mode;
    return DRM(SET_CRTC, crtc);
}

static bool switch_off(void) {
    struct crtc crtc = {.id = crtc_id};
    return DRM(SET_CRTC, crtc);
}

/* Sets the mode again whenever the driver marks the link as bad, since that is how it asks for a fallback. */
static bool await_quiet(void) {
    enum { MOST_RETRIES = 12, POLL_US = 20000 };
    for (int retries = 0;;) {
        usleep(POLL_US);
        if (retries < MOST_RETRIES && link_is_bad()) {
            retries++;
            if (!find_panel() || !switch_on(shown)) return false;
        }
        call_host(ASK);
        if (job->is_quiet) return true;
    }
}

static bool act(void) {
    switch (job->action) {
    case POWER_CYCLE:
    case SLEEP: /* For eDP, i915 has one way to do both: it writes D3 to the sink, and then cuts its power. */
        return switch_off() && switch_on(shown) && await_quiet();
    case SWITCH_REFRESH:
        return switch_on(choose_mode(shown.refresh_hz, false)) && await_quiet();
    default:
        return true;
    }
}

/* ---- The steps that exercise a modern panel, which the host chooses (Running/Desktop.cs) ---- */

static uint32_t plane_id;

static uint32_t find_property(uint32_t object, const char *name) {
    uint32_t ids[MOST];
    uint64_t values[MOST];
    struct properties all = {(uintptr_t)ids, (uintptr_t)values, MOST, object, 0};
    if (!DRM(GET_PROPERTIES, all)) return 0;
    for (uint32_t i = 0; i < all.count && i < MOST; i++) {
        struct property property = {.id = ids[i]};
        if (DRM(GET_PROPERTY, property) && strcmp(property.name, name) == 0) return ids[i];
    }
    return 0;
}

static uint32_t create_blob(const void *bytes, uint32_t length) {
    struct blob blob = {(uintptr_t)bytes, length, 0};
    return DRM(CREATE_BLOB, blob) ? blob.id : 0;
}

/* Returns once the change is on the screen. A property that the driver lacks gives ENOENT. */
static bool commit(uint32_t object, uint32_t count, const uint32_t *properties, const uint64_t *values) {
    struct commit change = {
        MAY_SET_MODE, 1, (uintptr_t)&object, (uintptr_t)&count, (uintptr_t)properties, (uintptr_t)values, {0}};
    return DRM(COMMIT, change);
}

static bool set_property(uint32_t object, const char *name, uint64_t value) {
    uint32_t property = find_property(object, name);
    return commit(object, 1, &property, &value);
}

static bool begin_steps(void) {
    uint32_t ids[MOST];
    struct capability atomic = {ATOMIC_CAPABILITY, 1};
    struct planes all = {(uintptr_t)ids, MOST};
    if (!DRM(SET_CAPABILITY, atomic) || !DRM(GET_PLANES, all)) return false;
    for (uint32_t i = 0; i < all.count && i < MOST; i++) {
        struct plane plane = {.id = ids[i]};
        if (DRM(GET_PLANE, plane) && plane.buffer == front.id) plane_id = ids[i];
    }
    return create(&back) && paint(back, 0, job->height);
}

/* As a compositor does: it draws out of sight, and says which lines differ if the driver wants to know. */
static bool flip(uint32_t top, uint32_t lines) {
    int32_t damage[] = {0, top, job->width, top + lines};
    uint32_t properties[] = {find_property(plane_id, "FB_ID"), find_property(plane_id, "FB_DAMAGE_CLIPS")};
    uint64_t values[] = {back.id, create_blob(damage, sizeof damage)};
    if (!paint(back, top, lines) || !commit(plane_id, properties[1] ? 2 : 1, properties, values)) return false;
    struct canvas hidden = front;
    front = back;
    back = hidden;
    return paint(back, top, lines);
}

/* As a console does: it draws on the screen, and tells the driver afterwards. */
static bool paint_in_place(uint32_t top, uint32_t lines) {
    uint16_t clip[] = {0, top, job->width, top + lines};
    struct dirty dirty = {.buffer = front.id, .clip_count = 1, .clips = (uintptr_t)clip};
    return paint(front, top, lines) && DRM(DIRTY, dirty) && paint(back, top, lines);
}

/* PQ, mastered on a BT.2020 display of 1000 nits. Colours are in steps of 0.00002. */
static bool send_hdr(void) {
    struct hdr_metadata metadata = {
        0, 2, 0, {35400, 14600, 8500, 39850, 6550, 2300}, {15635, 16450}, 1000, 50, 1000, 400};
    return set_property(panel_id, "HDR_OUTPUT_METADATA", create_blob(&metadata, sizeof metadata));
}

/* The driver compresses only a mode that needs it, unless it is told to. */
static bool compress(void) {
    return put(find(PANEL_DEBUG "/i915_dsc_fec_support"), "1") && switch_off() && switch_on(shown);
}

/* Puts what the driver says of itself into the kernel's log, and so beside the trace. Each file has a bit. */
static void log_status(uint32_t chosen) {
    static const char *const patterns[] = {
        DEBUG "/i915_edp_psr_status", PANEL_DEBUG "/i915_psr_sink_status", PANEL_DEBUG "/i915_dsc_fec_support",
        PANEL_DEBUG "/vrr_range",     BACKLIGHT "/max_brightness",         BACKLIGHT "/actual_brightness"};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        char line[160], record[256];
        FILE *file = chosen >> i & 1 ? fopen(find(patterns[i]), "r") : NULL;
        while (file && fgets(line, sizeof line, file)) {
            snprintf(record, sizeof record, "linksim: %s: %s", strrchr(patterns[i], '/') + 1, line);
            put("/dev/kmsg", record);
        }
        if (file) fclose(file);
    }
}

static bool take_step(void) {
    switch (job->step) {
    case REST:
        return usleep(job->amount) == 0;
    case FLIP:
        return flip(job->top, job->lines);
    case PAINT:
        return paint_in_place(job->top, job->lines);
    case DIM:
        return set_brightness(job->amount);
    case VARY_REFRESH:
        return set_property(crtc_id, "VRR_ENABLED", job->amount);
    case SEND_HDR:
        return send_hdr() && await_quiet();
    case COMPRESS:
        return compress() && await_quiet();
    default:
        log_status(job->amount);
        return true;
    }
}

static bool take_steps(void) {
    if (!begin_steps()) return false;
    for (call_host(NEXT); job->step != STOP; call_host(NEXT)) job->step_error = take_step() ? 0 : errno;
    return true;
}

static void show_picture(void) {
    card = open(find("/dev/dri/card*"), O_RDWR);
    if (!find_panel()) {
        conclude(NO_PANEL, 0);
    } else {
        struct mode mode = choose_mode(job->refresh_hz, true);
        set_brightness(job->brightness_percent);
        bool is_shown = draw(mode.width, mode.height) && switch_on(mode) && await_quiet() && act();
        if (!is_shown || (job->has_steps && !take_steps())) conclude(MODESET_FAILED, errno);
        switch_off();
    }
    close(card);
}

/* ---- Or the user's command ---- */

static void become_command(int output) {
    char **words = calloc(job->word_count + 1, sizeof *words);
    char *next = (char *)job->words;
    for (uint32_t i = 0; i < job->word_count; i++, next += strlen(next) + 1) words[i] = strdup(next);

    /* Its input stays open and silent, since modetest keeps its mode only until it has read a key. */
    int input[2];
    if (pipe(input) != 0) _exit(126);
    setsid();
    dup2(input[0], STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    setenv("LINKSIM_ACTION", (char *)job->action_name, 1);
    execvp(words[0], words);
    fprintf(stderr, "%s: %s\n", words[0], strerror(errno));
    _exit(127);
}

static void run_command(void) {
    int output[2], status = 0;
    if (pipe2(output, O_CLOEXEC) != 0) exit(1);
    pid_t child = fork();
    if (child == 0) become_command(output[1]);

    struct ring *ring = (struct ring *)(window + OUTPUT_AT);
    struct pollfd readable = {output[0], POLLIN, 0};
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (poll(&readable, 1, 20) > 0) forward(output[0], ring);
    }
    kill(-child, SIGKILL);
    while (poll(&readable, 1, 20) > 0) forward(output[0], ring);
    close(output[0]);
    close(output[1]);
    if (status != 0) conclude(COMMAND_FAILED, WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
}

/* ---- Trials ---- */

static void play_trial(void) {
    /* The host lines the kernel's clock up with the board's by this. */
    put("/dev/kmsg", "linksim: the trial begins\n");
    put("/sys/kernel/debug/clear_warn_once", "1");
    conclude(FINISHED, 0);
    if (!put(DRIVER "/bind", SLOT)) {
        conclude(PROBE_FAILED, errno);
    } else {
        job->word_count > 0 ? run_command() : show_picture();
        put(DRIVER "/unbind", SLOT);
    }
    /* For the last of the log to be forwarded. */
    usleep(50000);
}

int main(void) {
    int memory = open("/dev/mem", O_RDWR);
    window = mmap(NULL, WINDOW_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, memory, WINDOW_AT);
    if (window == MAP_FAILED) {
        puts("linksim: the guest cannot map /dev/mem, so build its kernel with CONFIG_DEVMEM and CONFIG_DEVTMPFS");
        return 1;
    }
    job = (struct job *)window;

    if (access(GPU, F_OK) != 0) {
        puts("linksim: waiting for the GPU");
        fflush(stdout);
        while (access(GPU "/enable", F_OK) != 0) usleep(100000);
        sleep(1);
    }
    /* A driver that is built in, or that saw the GPU plugged in, has bound itself. */
    put(DRIVER "/unbind", SLOT);
    /* The host's alarms are writes to the GPU, which must therefore answer even with no driver. */
    put(GPU "/enable", "1");
    forward_kernel_log();
    conclude(access(DRIVER, F_OK) == 0 ? FINISHED : NO_DRIVER, 0);
    for (;;) {
        call_host(READY);
        play_trial();
        call_host(DONE);
    }
}
