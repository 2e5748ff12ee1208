`default_nettype none

// Gathers lines into frames: measures them, takes their CRC, and keeps them when asked to. A frame begins with the
// first active line after vertical blanking, and ends with the first VB-ID that says vertical blanking again.
module frame_checker (
    input  wire                          clk,
    input  wire                          rst,
    input  wire                          clear,
    input  wire                          stopped,  // there is no stream
    input  wire  [1:0]                   lanes_log,
    input  wire  [127:0]                 bytes,
    input  wire  [3:0]                   is_data,
    input  wire                          line_begins,
    input  wire                          line_ends,
    input  wire                          id_valid,
    input  wire  [7:0]                   id,
    input  wire  [1:0]                   id_slot,
    input  wire                          other_seed,
    input  wire                          enhanced,
    input  wire                          attributes_received,
    input  wire  [15:0]                  attributes_width,
    input  wire  [7:0]                   misc0,
    input  sink_pkg::capture_t           capture,

    output logic                         video_valid,
    output logic                         reported,
    output message_pkg::frame_received_t report,
    output logic [31:0]                  ids,
    output logic [31:0]                  other_seed_ids,

    input  wire                          mem_clk,
    input  wire                          mem_rst,
    output store_pkg::write_request_t    capture_request,
    input  store_pkg::write_response_t   capture_response
);
    localparam CRC_CLOCKS = 8;

    // A clock later: the data of the word moved to its start, and the events that go with it.
    logic [127:0] data_reg;
    logic [2:0] count_reg;
    logic begins_reg, ends_reg, frame_begins_reg, blanking_id_reg, no_video_reg, any_id_reg, measured_reg;
    logic [1:0] slot_reg;

    logic [239:0] pixels;
    logic [47:0] crc;
    logic [31:0] symbols_reg;
    logic [19:0] line_bytes_reg, first_bytes_reg;
    logic [15:0] active_lines_reg, total_lines_reg;
    logic [13:0] width_reg;
    logic [3:0] pixel_count;
    logic [1:0] depth_reg;
    logic [CRC_CLOCKS-1:0] finishing_reg;
    logic usable_reg, in_blanking_reg, in_frame_reg, saw_line_reg, has_reference_reg;
    logic decoded_reg, ragged_reg, keeps_reg, second_reg, overrun;
    logic ending_reg, marking_reg, enhanced_reg;

    wire frame_begins = line_begins && in_blanking_reg;
    wire [2:0] data_count = 3'(is_data[0]) + 3'(is_data[1]) + 3'(is_data[2]) + 3'(is_data[3]);
    wire unused = &{1'b0, id[7:4], id[2:1], misc0[4:3], misc0[0]};

    // The slot of the word's data byte number n.
    function automatic [1:0] slot_of(input [2:0] mask, input integer n);
        slot_of = 2'd3;
        if (n == 0) slot_of = mask[0] ? 2'd0 : mask[1] ? 2'd1 : mask[2] ? 2'd2 : 2'd3;
        if (n == 1) slot_of = mask[1:0] == 2'b11 ? 2'd1 : mask[2] && mask[1:0] != 0 ? 2'd2 : 2'd3;
        if (n == 2) slot_of = mask == 3'b111 ? 2'd2 : 2'd3;
    endfunction

    pixel_unpacker unpacker (
        .clk, .lanes_log,
        .depth(depth_reg),
        .width(width_reg),
        .line_begins(begins_reg),
        .count(count_reg),
        .bytes(data_reg),
        .pixel_count, .pixels
    );

    for (genvar colour = 0; colour < 3; colour++) begin : colours
        logic [79:0] samples;
        for (genvar i = 0; i < 8; i++) begin : each
            assign samples[10*i+:10] = pixels[30*i+20-10*colour+:10];
        end

        component_crc checksum (
            .clk,
            .clear(frame_begins_reg),
            .count(pixel_count),
            .samples,
            .crc(crc[16*colour+:16])
        );
    end

    frame_capture keeper (
        .*,
        .frame_begins(frame_begins_reg),
        .base(second_reg ? capture.second : capture.first),
        .stride(capture.stride),
        .lines(keeps_reg ? capture.lines : 16'd0),
        .count(count_reg),
        .bytes(data_reg),
        .line_ends(ends_reg),
        .request(capture_request),
        .response(capture_response)
    );

    always_ff @(posedge clk) begin
        if (is_data != 0) begin
            for (int i = 0; i < 16; i++) data_reg[8*i+:8] <= bytes[32*(i/4)+8*slot_of(is_data[2:0], i%4)+:8];
        end
        count_reg <= in_frame_reg || frame_begins ? data_count : 3'd0;
        begins_reg <= line_begins;
        frame_begins_reg <= frame_begins;
        ends_reg <= line_ends && in_frame_reg;
        any_id_reg <= id_valid;
        blanking_id_reg <= id_valid && id[0] && !id[3];
        no_video_reg <= id_valid && id[3];
        if (id_valid) begin
            {slot_reg, enhanced_reg} <= {id_slot, enhanced};
            ids <= ids + 1'b1;
            other_seed_ids <= other_seed_ids + 32'(other_seed);
        end

        if (attributes_received) begin
            usable_reg <= misc0[2:1] == 0 && misc0[7:5] <= 2 && attributes_width != 0 && attributes_width <= 8192;
        end
        if (line_ends) saw_line_reg <= 1'b1;
        if (frame_begins) begin
            in_blanking_reg <= 1'b0;
            in_frame_reg <= 1'b1;
            decoded_reg <= usable_reg;
            keeps_reg <= capture.lines != 0;
            {depth_reg, width_reg} <= {misc0[6:5], attributes_width[13:0]};
        end

        line_bytes_reg <= (begins_reg ? 20'd0 : line_bytes_reg) + 20'(count_reg);
        measured_reg <= ends_reg;
        if (measured_reg) begin
            if (active_lines_reg == 0) first_bytes_reg <= line_bytes_reg;
            else if (line_bytes_reg != first_bytes_reg) ragged_reg <= 1'b1;
            if (active_lines_reg != '1) active_lines_reg <= active_lines_reg + 1'b1;
            if (decoded_reg && in_frame_reg) video_valid <= 1'b1;
        end
        if (frame_begins_reg) {active_lines_reg, ragged_reg} <= '0;

        // The end of a frame whose start was missed still marks the time.
        symbols_reg <= symbols_reg + 32'd4;
        if (any_id_reg && total_lines_reg != '1) total_lines_reg <= total_lines_reg + 1'b1;
        {ending_reg, marking_reg} <= {blanking_id_reg && in_frame_reg, blanking_id_reg && saw_line_reg};
        if (blanking_id_reg) {in_blanking_reg, saw_line_reg} <= 2'b10;
        if (marking_reg) begin
            has_reference_reg <= 1'b1;
            total_lines_reg <= 16'd0;
            symbols_reg <= 32'd4 - 32'(slot_reg);
            in_frame_reg <= 1'b0;
        end
        if (ending_reg) begin
            report.total_lines <= has_reference_reg ? total_lines_reg : 16'd0;
            report.total_symbols <= has_reference_reg ? symbols_reg + 32'(slot_reg) : 32'd0;
        end

        {reported, finishing_reg} <= {finishing_reg, ending_reg};
        if (finishing_reg[CRC_CLOCKS-1]) begin
            report.crc <= decoded_reg ? crc : 48'd0;
            report.flags.decoded <= decoded_reg;
            report.flags.ragged <= ragged_reg;
            report.flags.enhanced <= enhanced_reg;
            report.flags.captured <= keeps_reg && !overrun;
            report.flags.second_buffer <= keeps_reg && second_reg;
            report.flags.zeros <= '0;
            report.active_lines <= active_lines_reg;
            report.line_bytes <= 32'(first_bytes_reg);
            second_reg <= second_reg ^ (keeps_reg && !overrun);
        end

        if (stopped || no_video_reg) begin
            {video_valid, usable_reg, in_blanking_reg, in_frame_reg, saw_line_reg, has_reference_reg} <= '0;
        end
        if (clear) {ids, other_seed_ids, second_reg, finishing_reg, reported} <= '0;
    end
endmodule

`default_nettype wire
