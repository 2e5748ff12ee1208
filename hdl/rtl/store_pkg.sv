// What passes between axi_master and its clients, all on the memory's clock. A beat is 16 bytes.
package store_pkg;
    typedef struct packed {
        logic [25:0] address;  // in beats
        logic [3:0]  more;     // beats after the first
    } burst_t;

    typedef struct packed {
        logic   valid;
        burst_t burst;
    } read_request_t;

    typedef struct packed {
        logic         ready;
        logic         beat_valid;  // a beat cannot be refused
        logic [127:0] beat;
    } read_response_t;

    typedef struct packed {
        logic         burst_valid;
        burst_t       burst;
        logic         beat_valid;
        logic [127:0] beat;
    } write_request_t;

    typedef struct packed {
        logic burst_ready;
        logic beat_ready;
        logic burst_done;
    } write_response_t;
endpackage
