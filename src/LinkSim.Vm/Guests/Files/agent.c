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

#define SLOT "0000:00:02.0"
#define GPU "/sys/bus/pci/devices/" SLOT
#define DRIVER "/sys/bus/pci/drivers/i915"

/* ---- What is shared with the host ---- */

enum { MIB = 1 << 20, WINDOW_AT = 256 * MIB, WINDOW_SIZE = 78 * MIB, DOORBELL = 0xF0 };
enum { KERNEL_LOG_AT = 1 * MIB, OUTPUT_AT = 4 * MIB, PICTURE_AT = 7 * MIB, RING_SIZE = 2 * MIB };
enum call { READY = 1, DRAW, ASK, DONE };
enum outcome { FINISHED, NO_DRIVER, PROBE_FAILED, NO_PANEL, MODESET_FAILED, COMMAND_FAILED };
enum action { NO_ACTION, POWER_CYCLE, SLEEP, SWITCH_REFRESH };

struct job {
    uint32_t action, refresh_hz, brightness_percent, is_deep, word_count;
    uint32_t width, height; /* of the picture that DRAW asks for */
    uint32_t is_quiet;      /* the answer to ASK */
    uint32_t outcome, detail;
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

/* ---- The kernel's mode-setting interface, declared here so that no header is needed ---- */

struct mode {
    uint32_t clock;
    uint16_t width, h_sync_start, h_sync_end, h_total, h_skew, height, v_sync_start, v_sync_end, v_total, v_scan;
    uint32_t refresh_hz, flags, type;
    char name[32];
};
struct resources {
    uint64_t buffers, crtcs, connectors, encoders;
    uint32_t buffer_count, crtc_count, connector_count, encoder_count, size_limits[4];
};
struct connector {
    uint64_t encoders, modes, properties, values;
    uint32_t mode_count, property_count, encoder_count, encoder, id, type, rest[6];
};
struct crtc {
    uint64_t connectors;
    uint32_t connector_count, id, buffer, x, y, gamma_size, has_mode;
    struct mode mode;
};
struct dumb_buffer {
    uint32_t height, width, bits_per_pixel, flags, handle, pitch;
    uint64_t size;
};
struct dumb_mapping {
    uint32_t handle, padding;
    uint64_t offset;
};
struct frame_buffer {
    uint32_t id, width, height, pitch, bits_per_pixel, depth, handle;
};
struct property {
    uint64_t values, names;
    uint32_t id, flags;
    char name[32];
    uint32_t value_count, name_count;
};

#define DRM(number, argument) (ioctl(card, _IOWR('d', number, __typeof__(argument)), &(argument)) == 0)
enum { GET_RESOURCES = 0xA0, SET_CRTC = 0xA2, GET_CONNECTOR = 0xA7, GET_PROPERTY = 0xAA, ADD_FRAME_BUFFER = 0xAE };
enum { CREATE_DUMB = 0xB2, MAP_DUMB = 0xB3, CONNECTOR_EDP = 14, MOST = 64 };

static int card;
static uint32_t crtc_id, panel_id, buffer_id;
static struct mode modes[MOST], shown;
static uint32_t mode_count;

/* ---- What a desktop does ---- */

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

static bool draw(uint32_t width, uint32_t height) {
    struct dumb_buffer buffer = {.width = width, .height = height, .bits_per_pixel = 32};
    if ((uint64_t)width * height * 4 > WINDOW_SIZE - PICTURE_AT) {
        errno = EFBIG;
        return false;
    }
    if (!DRM(CREATE_DUMB, buffer)) return false;
    struct dumb_mapping mapping = {.handle = buffer.handle};
    if (!DRM(MAP_DUMB, mapping)) return false;
    char *pixels = mmap(NULL, buffer.size, PROT_WRITE, MAP_SHARED, card, mapping.offset);
    if (pixels == MAP_FAILED) return false;

    job->width = width;
    job->height = height;
    call_host(DRAW);
    for (uint32_t y = 0; y < height; y++) {
        memcpy(pixels + y * buffer.pitch, window + PICTURE_AT + y * width * 4, width * 4);
    }
    munmap(pixels, buffer.size);

    struct frame_buffer frame = {0, width, height, buffer.pitch, 32, job->is_deep ? 30 : 24, buffer.handle};
    if (!DRM(ADD_FRAME_BUFFER, frame)) return false;
    buffer_id = frame.id;
    return true;
}

static void set_brightness(void) {
    glob_t found;
    if (glob(GPU "/drm/card*/card*/*_backlight", 0, NULL, &found) != 0) return;
    char text[32];
    long most = 0;
    FILE *file = chdir(found.gl_pathv[0]) == 0 ? fopen("max_brightness", "r") : NULL;
    if (file && fscanf(file, "%ld", &most) == 1) {
        snprintf(text, sizeof text, "%ld", most * job->brightness_percent / 100);
        put("brightness", text);
    }
    if (file) fclose(file);
    if (chdir("/") != 0) exit(1);
    globfree(&found);
}

static bool switch_on(struct mode mode) {
    struct crtc crtc = {(uintptr_t)&panel_id, 1, crtc_id, buffer_id, .has_mode = 1, .mode = mode};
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

static void show_picture(void) {
    glob_t found;
    card = -1;
    if (glob("/dev/dri/card*", 0, NULL, &found) == 0) {
        card = open(found.gl_pathv[0], O_RDWR);
        globfree(&found);
    }
    if (!find_panel()) {
        conclude(NO_PANEL, 0);
    } else {
        struct mode mode = choose_mode(job->refresh_hz, true);
        set_brightness();
        if (!draw(mode.width, mode.height) || !switch_on(mode) || !await_quiet() || !act()) {
            conclude(MODESET_FAILED, errno);
        }
        switch_off();
    }
    close(card);
}

/* ---- Or the user's command ---- */

static void become_command(int output) {
    static const char *const actions[] = {"none", "power-cycle", "sleep", "switch-refresh"};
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
    setenv("LINKSIM_ACTION", actions[job->action], 1);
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
