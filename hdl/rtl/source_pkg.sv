// What the registers tell the source and the loopback channel.
package source_pkg;
    typedef struct packed {
        logic [1:0]  bank;
        logic [15:0] line;     // of the first
        logic [31:0] lengths;  // a byte for each
    } packets_t;

    // The video registers.
    typedef struct packed {
        packets_t    packets;
        logic        compressed;
        logic [15:0] chunk_symbols;
        logic [15:0] wait_lines;
        logic [1:0]  segments_log;
        logic        once;
        logic [15:0] blank_lines;
        logic [13:0] active_lines;
        logic [14:0] line_bytes;
        logic [22:0] unit_data;
        logic [15:0] active_symbols;
        logic [31:0] line_fraction;
        logic [13:0] line_words;
    } plan_t;

    // All that a Show fixes about a frame.
    typedef struct packed {
        plan_t        plan;
        logic [25:0]  line_list;   // its address in beats
        logic [3:0]   serial;      // tells the sequencer which Show has begun
        logic [31:0]  id;
        logic [287:0] attributes;  // the MSA in one-lane order
    } frame_t;

    // An entry of a line list, as it lies in the store.
    typedef struct packed {
        logic [31:0] repeats;
        logic [31:0] address;
    } list_entry_t;

    typedef struct packed {
        logic [1:0]  flip_lane;
        logic [9:0]  flip_mask;
        logic [31:0] flip_symbol;
        logic [31:0] flip_frame;
        logic [31:0] wiring;  // a byte for each lane of the sink
    } cable_t;
endpackage
