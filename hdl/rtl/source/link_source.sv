`default_nettype none

// The source's main link: plays stored frames at their timing, or the idle pattern, or a training pattern.
module link_source (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       restart,
    input  wire  [1:0]                lanes_log,
    input  wire                       enhanced,
    input  wire                       assr,
    input  wire  [2:0]                training,
    input  wire                       video,
    input  wire                       show,
    input  source_pkg::frame_t        to_show,
    input  wire                       write,
    input  message_pkg::link_write_t  written,

    output logic                      sending,  // a frame
    output logic                      frame_begins,  // six clocks before its first code groups
    output logic [31:0]               id,
    output logic [3:0]                serial,
    output logic                      underrun,
    output logic [159:0]              codes,

    input  wire                       mem_clk,
    input  wire                       mem_rst,
    output store_pkg::read_request_t  list_request,
    input  store_pkg::read_response_t list_response,
    output store_pkg::read_request_t  line_request,
    input  store_pkg::read_response_t line_response
);
    source_pkg::frame_t frame;
    logic [143:0] symbols, packet_symbols;
    logic [127:0] data;
    logic [35:0] shared, pattern;
    logic [31:0] keys;
    logic [3:0] attributes_word, resets, packet_slots;
    logic [2:0] data_times;
    logic [1:0] link_lanes_log;
    logic next_line, first_line, active_line, last_line, wait_line, line_begins, data_valid, data_ready;
    logic playing, sends_pattern, settles;

    // A host may stop the link as soon as a frame that is played once has ended, so that frame counts as being sent
    // until the sink has had time to take it.
    logic [5:0] lingering_reg;

    wire [1:0] segments_log = playing ? frame.plan.segments_log : 2'd0;
    wire compressed = frame.plan.compressed;

    // Only the timer needs these.
    wire unused = &{
        1'b0,
        frame.plan.line_words,
        frame.plan.line_fraction,
        frame.plan.blank_lines,
        frame.plan.wait_lines
    };

    assign sending = playing || lingering_reg != 0;
    assign id = frame.id;
    assign serial = frame.serial;

    frame_timer timer (.*, .rst(restart), .halt(training != 0));

    line_fetcher fetcher (
        .*,
        .start(frame_begins),
        .list(frame.line_list),
        .lines(frame.plan.active_lines),
        .line_bytes(frame.plan.line_bytes)
    );

    line_framer framer (
        .*,
        .rst(restart || training != 0),
        .active_symbols(frame.plan.active_symbols),
        .unit_data(frame.plan.unit_data),
        .mvid(frame.attributes[23:16])
    );

    packet_player player (
        .*,
        .rst(restart || training != 0),
        .blank_line(playing && !active_line && !wait_line),
        .packets(frame.plan.packets),
        .active_symbols(frame.plan.active_symbols)
    );

    lane_filler filler (.*, .attributes(frame.attributes), .chunk_symbols(frame.plan.chunk_symbols));
    training_generator generator (.clk, .rst(restart), .set(training), .training(sends_pattern), .settles, .pattern);
    key_stream scrambler (.clk, .rst(restart), .seed({15'h7FFF, !assr}), .resets, .keys);

    for (genvar n = 0; n < 4; n++) begin : lanes
        assign resets[n] = symbols[9*n+:9] == link_pkg::SR;

        lane_transmitter #(n) transmitter (
            .clk,
            .rst(restart),
            .symbols(symbols[36*n+:36]),
            .keys,
            .training(sends_pattern),
            .settles,
            .pattern,
            .codes(codes[40*n+:40])
        );
    end

    always_ff @(posedge clk) begin
        link_lanes_log <= lanes_log > segments_log ? lanes_log - segments_log : 2'd0;
        if (restart) lingering_reg <= '0;
        else if (playing) lingering_reg <= {6{frame.plan.once}};
        else if (lingering_reg != 0) lingering_reg <= lingering_reg - 1'b1;
    end
endmodule

`default_nettype wire
