`default_nettype none

// Gathers lines into frames: measures them, takes their CRC, and keeps them when asked to. A frame begins with the
// first active line after vertical blanking, and ends with the first VB-ID that says vertical blanking again.
module frame_checker (
    input  wire                          clk,
    input  wire                          rst,
    input  wire                          clear,
    input  wire                          stopped,  // there is no stream
    input  wire  [1:0]                   lanes_log,
    input  wire  [1:0]                   segments_log,
    input  wire                          decompresses,  // without which a compressed stream is no video
    input  wire  [127:0]                 bytes,
    input  wire  [3:0]                   is_data,
    input  wire  [3:0]                   is_chunk_end,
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
    input  wire                          buffers,  // a frame that begins goes to the panel's own buffer instead
    input  sink_pkg::place_t             buffer_place,

    output logic                         frame_begins,
    output logic                         frame_ends,
    output logic                         video_valid,
    output logic                         finishing,  // from the end of a frame until its report
    output logic                         buffer_overrun,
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
    localparam [15:0] MAX_WIDTH = 16'd8192;

    // A clock later: the data of the word moved to its start, and the events that go with it.
    logic [127:0] data_reg;
    logic [2:0] count_reg, chunk_count_reg;
    logic begins_reg, ends_reg, frame_begins_reg, blanking_id_reg, no_video_reg, any_id_reg, measured_reg;
    logic [1:0] slot_reg;

    logic [239:0] pixels;
    logic [47:0] crc;
    logic [31:0] symbols_reg;
    logic [19:0] line_bytes_reg, first_bytes_reg;
    logic [15:0] active_lines_reg, total_lines_reg, line_chunks_reg, first_chunks_reg;
    logic [13:0] width_reg, whole_width_reg;
    logic [3:0] pixel_count;
    logic [1:0] depth_reg;
    logic [CRC_CLOCKS-1:0] finishing_reg;
    logic usable_reg, in_blanking_reg, in_frame_reg, saw_line_reg, has_reference_reg;
    logic decoded_reg, ragged_reg, keeps_reg, second_reg, overrun;
    logic marking_reg, enhanced_reg, compressed_id_reg, compressed_reg, is_video_reg, buffered_reg;

    wire [15:0] whole_width = 16'(attributes_width[13:0]) << segments_log;
    wire other_chunks = compressed_reg && line_chunks_reg != first_chunks_reg;
    wire unused = &{1'b0, id[7], id[5:4], id[2:1], misc0[4:3], misc0[0]};

    assign frame_begins = line_begins && in_blanking_reg;

    function automatic [2:0] ones(input [3:0] bits);
        ones = 3'(bits[0]) + 3'(bits[1]) + 3'(bits[2]) + 3'(bits[3]);
    endfunction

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
        .base(buffered_reg ? buffer_place.address : second_reg ? capture.second : capture.first),
        .stride(buffered_reg ? buffer_place.stride : capture.stride),
        .lines(buffered_reg ? buffer_place.lines : keeps_reg ? capture.lines : 16'd0),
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
        count_reg <= in_frame_reg || frame_begins ? ones(is_data) : 3'd0;
        chunk_count_reg <= ones(is_chunk_end);
        begins_reg <= line_begins;
        frame_begins_reg <= frame_begins;
        ends_reg <= line_ends && in_frame_reg;
        any_id_reg <= id_valid;
        blanking_id_reg <= id_valid && id[0] && !id[3];
        no_video_reg <= id_valid && id[3];
        if (id_valid) begin
            {slot_reg, enhanced_reg, compressed_id_reg} <= {id_slot, enhanced, id[6]};
            ids <= ids + 1'b1;
            other_seed_ids <= other_seed_ids + 32'(other_seed);
        end

        if (attributes_received) begin
            usable_reg <= misc0[2:1] == 0 && misc0[7:5] <= 2 && attributes_width != 0 && attributes_width <= MAX_WIDTH;
            whole_width_reg <= 14'(whole_width > MAX_WIDTH ? MAX_WIDTH : whole_width);
        end
        if (line_ends) saw_line_reg <= 1'b1;
        if (frame_begins) begin
            in_blanking_reg <= 1'b0;
            in_frame_reg <= 1'b1;
            decoded_reg <= usable_reg && !compressed_id_reg;
            compressed_reg <= usable_reg && compressed_id_reg;
            is_video_reg <= usable_reg && (!compressed_id_reg || decompresses);
            buffered_reg <= buffers;
            keeps_reg <= !buffers && capture.lines != 0;
            {depth_reg, width_reg} <= {misc0[6:5], whole_width_reg};
        end

        line_bytes_reg <= (begins_reg ? 20'd0 : line_bytes_reg) + 20'(count_reg);
        line_chunks_reg <= (begins_reg ? 16'd0 : line_chunks_reg) + 16'(chunk_count_reg);
        measured_reg <= ends_reg;
        if (measured_reg) begin
            if (active_lines_reg == 0) {first_bytes_reg, first_chunks_reg} <= {line_bytes_reg, line_chunks_reg};
            else if (line_bytes_reg != first_bytes_reg || other_chunks) ragged_reg <= 1'b1;
            if (active_lines_reg != '1) active_lines_reg <= active_lines_reg + 1'b1;
            if (is_video_reg && in_frame_reg) video_valid <= 1'b1;
        end
        if (frame_begins_reg) {active_lines_reg, ragged_reg} <= '0;

        // The end of a frame whose start was missed still marks the time.
        symbols_reg <= symbols_reg + 32'd4;
        if (any_id_reg && total_lines_reg != '1) total_lines_reg <= total_lines_reg + 1'b1;
        {frame_ends, marking_reg} <= {blanking_id_reg && in_frame_reg, blanking_id_reg && saw_line_reg};
        if (blanking_id_reg) {in_blanking_reg, saw_line_reg} <= 2'b10;
        if (marking_reg) begin
            has_reference_reg <= 1'b1;
            total_lines_reg <= 16'd0;
            symbols_reg <= 32'd4 - 32'(slot_reg);
            in_frame_reg <= 1'b0;
        end
        if (frame_ends) begin
            report.total_lines <= has_reference_reg ? total_lines_reg : 16'd0;
            report.total_symbols <= has_reference_reg ? symbols_reg + 32'(slot_reg) : 32'd0;
        end

        {reported, finishing_reg} <= {finishing_reg, frame_ends};
        finishing <= frame_ends || finishing_reg != 0;
        buffer_overrun <= reported && buffered_reg && overrun;
        if (finishing_reg[CRC_CLOCKS-1]) begin
            report.crc <= decoded_reg ? crc : 48'd0;
            report.flags.decoded <= decoded_reg;
            report.flags.ragged <= ragged_reg;
            report.flags.enhanced <= enhanced_reg;
            report.flags.captured <= keeps_reg && !overrun;
            report.flags.second_buffer <= keeps_reg && second_reg;
            report.flags.compressed <= compressed_reg;
            report.flags.buffered <= buffered_reg;
            report.flags.zero <= 1'b0;
            report.flags.chunks <= compressed_reg ? first_chunks_reg[7:0] : 8'd0;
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
