// The records of the wire protocol, and those that carry it through the core. The last field of a struct is its lowest,
// so it is the first on the wire.
package message_pkg;
    // The two words that begin a message.
    typedef struct packed {
        logic [7:0]  number;  // in the sequence
        logic [7:0]  kind;    // a MESSAGE_TYPE
        logic [15:0] sync;
    } sync_word_t;

    typedef struct packed {
        logic [15:0] check;  // NOT (words XOR the top half of the word before)
        logic [15:0] words;
    } length_word_t;

    // The word that begins an entry of the command queue or the event queue.
    typedef struct packed {
        logic [7:0]  kind;
        logic [9:0]  zeros;
        logic [13:0] words;
    } entry_head_t;

    typedef struct packed {
        logic [31:0] upload_rate;  // in bytes a second
        logic [31:0] window_bytes;
        logic [31:0] store_bytes;
        logic [31:0] rates;
        logic [31:0] version;
        logic [31:0] nonce;
    } welcome_t;

    typedef struct packed {
        logic [31:0] aux_edges;
        logic [15:0] memory_count;  // in eights
        logic [15:0] link_count;
        logic [31:0] low;
        logic [31:0] high;
        logic [31:0] wired;
        logic [63:0] gateware_id;
    } probed_t;

    // The body of Aux, AuxDone, AuxRequest and AuxReply.
    typedef struct packed {
        logic [159:0] bytes;  // the first lowest
        logic [26:0]  zeros;
        logic [4:0]   length;
    } aux_t;

    typedef struct packed {
        logic [31:0]  lags;  // a byte for each lane
        logic [31:0]  other_seed_ids;
        logic [31:0]  ids;
        logic [127:0] symbol_errors;  // a word for each lane
    } counters_t;

    typedef struct packed {
        logic [3:0]  refresh_errors;
        logic [2:0]  refresh_state;
        logic        shows_buffer;
        logic        backlight_on;
        logic        cabc_on;
        logic        shows_self_test;
        logic        shows_video;
        logic        shows_black;
        logic        video_valid;
        logic [16:0] link;  // aligned, DPCD 203h, 202h
    } status_t;

    // The registers of these names.
    typedef struct packed {
        logic [31:0] pattern;
        logic [31:0] drive;
        logic [31:0] link;
    } transmitter_t;

    typedef struct packed {
        logic [7:0] chunks;
        logic       zero;
        logic       buffered;
        logic       compressed;
        logic       second_buffer;
        logic       captured;
        logic       enhanced;
        logic       ragged;
        logic       decoded;
    } frame_flags_t;

    typedef struct packed {
        logic [31:0]  line_bytes;  // on each lane, in the first line
        logic [31:0]  total_symbols;
        logic [15:0]  total_lines;
        logic [15:0]  active_lines;
        frame_flags_t flags;
        logic [47:0]  crc;  // B, G, R
    } frame_received_t;

    // What the sequencer has to tell the host.
    typedef struct packed {
        logic [7:0]   kind;
        logic [13:0]  words;
        logic [223:0] body;
    } answer_t;

    // A write to a register of the link's clock domain, or to one of link_pkg's addresses beside them.
    typedef struct packed {
        logic [13:0] address;
        logic [31:0] data;
    } link_write_t;

    // One word of an event from that domain.
    typedef struct packed {
        logic [2:0]  kind;    // one of link_pkg's
        logic [3:0]  serial;  // of the frame being played
        logic [31:0] word;
    } link_event_t;
endpackage
