// What the registers tell the sink, and what its two halves tell each other. Of four lanes, lane 0 is the lowest.
package sink_pkg;
    // The delays are in microseconds.
    typedef struct packed {
        logic [4:0]  refresh_condition;  // a LatchCondition
        logic [7:0]  refresh_faults;
        logic [39:0] rate_codes;  // of the rate table's eight entries
        logic [12:0] edid_length;
        logic [15:0] reply_delay;
        logic [31:0] wake_delay;
        logic [31:0] video_delay;
        logic [31:0] hpd_delay;
        logic [31:0] black_delay;
    } panel_t;

    // Addresses and the stride are in beats.
    typedef struct packed {
        logic [25:0] first;
        logic [25:0] second;
        logic [11:0] stride;
        logic [15:0] lines;
    } capture_t;

    // The registers of self refresh. The address and the stride are in beats.
    typedef struct packed {
        logic [3:0]  exit_frames;
        logic [15:0] setup_microseconds;
        logic [25:0] address;
        logic [11:0] stride;
        logic [15:0] lines;
    } buffer_t;

    // Where in the store a frame's lines go, and how many of them.
    typedef struct packed {
        logic [25:0] address;
        logic [11:0] stride;
        logic [15:0] lines;
    } place_t;

    // DPCD 2008h.
    localparam [2:0] INACTIVE = 3'd0, ENTERING = 3'd1, ACTIVE = 3'd2, UPDATING = 3'd3, LEAVING = 3'd4, FAILED = 3'd7;

    // DPCD 170h.
    typedef struct packed {
        logic psr2;
        logic irq_on_crc_error;
        logic early_update_packet;
        logic captures_second_frame;
        logic checks_crc;
        logic link_stays_up;
        logic on;
    } psr_configuration_t;

    // DPCD 2006h.
    typedef struct packed {
        logic packet;
        logic storage;
        logic crc;
    } psr_errors_t;

    // DB1 of a VSC packet.
    typedef struct packed {
        logic [3:0] others;
        logic       selective;
        logic       has_crc;
        logic       updates_buffer;
        logic       active;
    } vsc_flags_t;

    typedef struct packed {
        logic [15:0] top;  // the first line of a selective update
        logic [47:0] crc;
        vsc_flags_t  flags;
    } vsc_t;

    // What link_sink tells sink_control in order with its events, so that a Status follows the event that caused it.
    typedef struct packed {
        logic        resynchronised;  // this and the next two tell of something that has just happened
        logic        heard_packet;
        psr_errors_t errors;
        logic [3:0]  exit_frames;
        logic [7:0]  last_flags;
        logic [2:0]  state;
        logic        video_valid;
    } news_t;

    // Sixteen bytes of a secondary packet's payload, and what is known of the packet so far.
    typedef struct packed {
        logic         last;
        logic [2:0]   number;
        logic         payload_fault;
        logic         header_fault;
        logic [31:0]  header;
        logic [127:0] bytes;
    } packet_part_t;

    // From sink_control to self_refresh.
    typedef struct packed {
        psr_configuration_t configuration;
        logic [7:0]         faults;  // those whose condition holds
        logic               trained;
        logic               microsecond;  // changes with each
    } refresh_settings_t;

    // ConnectorWiring.
    typedef struct packed {
        logic [3:0] inverted;
        logic [7:0] crossing;  // two bits for each lane: XOR its number, they give the connector's lane that feeds it
    } wiring_t;

    // From sink_control to link_sink.
    typedef struct packed {
        refresh_settings_t refresh;
        logic         decompresses;
        logic         live_source;  // the link is the connector's, and no recording
        logic [3:0]   probing;  // the lane is in a training that its code errors can fail
        wiring_t      wiring;
        logic [2:0]   epoch;  // a new one makes the lanes forget their training
        logic [3:0]   may_recover;
        logic [3:0]   may_lock;
        logic [1:0]   counted_errors;  // DPCD 102h bits 7:6
        logic         assr;
        logic [1:0]   lanes_log;
        logic [127:0] error_thresholds;
    } settings_t;

    // From link_sink to sink_control.
    typedef struct packed {
        logic [2:0]  epoch;  // that the rest belongs to
        logic [3:0]  live;
        logic [3:0]  saw_tps1;
        logic [3:0]  saw_equalisation;
        logic        aligned;
        logic        frame_toggle;  // changes with each decoded frame
        logic [47:0] frame_crc;
        logic [63:0] error_sums;
    } link_state_t;
endpackage
