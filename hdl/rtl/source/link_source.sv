`default_nettype none

// The source's main link: plays stored frames at their timing, or the idle pattern, or a training pattern.
module link_source (
    input  wire          clk,
    input  wire          rst,
    input  wire          restart,
    input  wire  [1:0]   lanes_log,
    input  wire          enhanced,
    input  wire          assr,
    input  wire  [2:0]   training,
    input  wire          video,
    input  wire          show,
    input  wire  [31:0]  show_id,
    input  wire  [29:0]  show_list,
    input  wire  [129:0] plan,
    input  wire  [287:0] show_attributes,

    output logic         playing,
    output logic         frame_begins,  // six clocks before its first code groups
    output logic [31:0]  id,
    output logic [3:0]   serial,
    output logic         underrun,
    output logic [159:0] codes,

    input  wire          mem_clk,
    input  wire          mem_rst,
    output logic [1:0]   fetch_valid,
    input  wire  [1:0]   fetch_ready,
    output logic [59:0]  fetch,
    input  wire  [1:0]   fetched_valid,
    input  wire  [127:0] fetched
);
    logic [287:0] attributes;
    logic [143:0] symbols;
    logic [127:0] data;
    logic [35:0] shared, pattern;
    logic [31:0] keys;
    logic [29:0] list;
    logic [22:0] unit_data;
    logic [15:0] active_symbols;
    logic [14:0] line_bytes;
    logic [13:0] active_lines;
    logic [3:0] attributes_word, resets;
    logic [2:0] data_times;
    logic next_line, first_line, active_line, last_line, line_begins, data_valid, data_ready, sends_pattern;

    assign serial = list[3:0];

    frame_timer timer (.*, .rst(restart), .halt(training != 0));
    line_fetcher fetcher (.*, .start(frame_begins), .list(list[29:4]), .lines(active_lines));
    line_framer framer (.*, .rst(restart || training != 0), .mvid(attributes[23:16]));
    lane_filler filler (.*);
    training_generator generator (.clk, .set(training), .training(sends_pattern), .pattern);
    key_stream scrambler (.clk, .rst(restart), .seed({15'h7FFF, !assr}), .resets, .keys);

    for (genvar n = 0; n < 4; n++) begin : lanes
        assign resets[n] = symbols[9*n+:9] == link_pkg::SR;
        lane_transmitter #(n) transmitter (.clk, .rst(restart), .symbols(symbols[36*n+:36]), .keys, .training(sends_pattern), .pattern, .codes(codes[40*n+:40]));
    end
endmodule

`default_nettype wire
