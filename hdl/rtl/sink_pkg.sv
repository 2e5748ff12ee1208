// What the registers tell the sink, and what its two halves tell each other. Of four lanes, lane 0 is the lowest.
package sink_pkg;
    // The delays are in microseconds.
    typedef struct packed {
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

    // From sink_control to link_sink.
    typedef struct packed {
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
        logic [3:0]  saw_tps1;
        logic [3:0]  saw_equalisation;
        logic        aligned;
        logic        video_valid;
        logic        frame_toggle;  // changes with each decoded frame
        logic [47:0] frame_crc;
        logic [63:0] error_sums;
    } link_state_t;
endpackage
