/* The kernel's mode-setting interface, declared here so that none of its headers is needed. */
#include <stdint.h>
#include <sys/ioctl.h>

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

struct properties {
    uint64_t ids, values;
    uint32_t count, object, object_type;
};

struct planes {
    uint64_t ids;
    uint32_t count;
};

struct plane {
    uint32_t id, crtc, buffer, possible_crtcs, gamma_size, format_count;
    uint64_t formats;
};

struct capability {
    uint64_t name, value;
};

struct blob {
    uint64_t bytes;
    uint32_t length, id;
};

struct commit {
    uint32_t flags, object_count;
    uint64_t objects, property_counts, properties, values, rest[2];
};

struct dirty {
    uint32_t buffer, flags, colour, clip_count;
    uint64_t clips;
};

struct hdr_metadata {
    uint32_t kind;
    uint8_t transfer_function, descriptor;
    uint16_t primaries[6], white[2], most_nits, least_tenths_of_millinits, content_nits, average_nits;
};

#define DRM(number, argument) (ioctl(card, _IOWR('d', number, __typeof__(argument)), &(argument)) == 0)
enum { GET_RESOURCES = 0xA0, SET_CRTC = 0xA2, GET_CONNECTOR = 0xA7, GET_PROPERTY = 0xAA, ADD_FRAME_BUFFER = 0xAE };
enum { CREATE_DUMB = 0xB2, MAP_DUMB = 0xB3, CONNECTOR_EDP = 14, MOST = 64 };
enum { SET_CAPABILITY = 0x0D, DIRTY = 0xB1, GET_PLANES = 0xB5, GET_PLANE = 0xB6, GET_PROPERTIES = 0xB9 };
enum { COMMIT = 0xBC, CREATE_BLOB = 0xBD, ATOMIC_CAPABILITY = 3, MAY_SET_MODE = 0x400 };
