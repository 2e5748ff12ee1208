`default_nettype none

// Makes messages of the entries in the event queue: a word of type and length, the time, and the body. The body of a
// StoreData entry is only an address, from which the data is fetched here.
module wire_writer (
    input  wire          clk,
    input  wire          rst,
    input  wire          in_valid,
    output logic         in_ready,
    input  wire  [31:0]  in_word,

    output logic         read_valid,
    input  wire          read_ready,
    output logic [25:0]  read_address,
    output logic [12:0]  read_beats,
    input  wire          data_valid,
    output logic         data_ready,
    input  wire  [127:0] data,

    output logic         out_valid,
    input  wire          out_ready,
    output logic [31:0]  out_word,
    output logic         idle
);
    localparam [2:0] SYNC = 3'd0, LENGTH = 3'd1, PAYLOAD = 3'd2, REQUEST = 3'd3, DATA = 3'd4, SUM = 3'd5;

    message_pkg::entry_head_t head;
    message_pkg::sync_word_t sync_word;
    message_pkg::length_word_t length_word;
    logic [2:0] state_reg;
    logic [7:0] sequence_reg;
    logic [15:0] top_reg, left_reg;
    logic [1:0] index_reg;
    logic [31:0] word, sum;
    logic offered;

    wire advance = !out_valid || out_ready;
    wire emit = offered && advance;
    wire [7:0] sequence_now = head.kind == wire_pkg::MESSAGE_TYPE_WELCOME ? 8'd0 : sequence_reg;
    wire is_store_data = top_reg[7:0] == wire_pkg::MESSAGE_TYPE_STORE_DATA;
    wire unused = &{1'b0, head.zeros, head.words};

    assign head = in_word;
    assign sync_word.number = sequence_now;
    assign sync_word.kind = head.kind;
    assign sync_word.sync = wire_pkg::SYNC;
    assign length_word.check = ~(left_reg ^ top_reg);
    assign length_word.words = left_reg;

    assign in_ready = state_reg == REQUEST ? !read_valid : advance && (state_reg == SYNC || state_reg == PAYLOAD);
    assign data_ready = advance && state_reg == DATA && index_reg == 2'd3;
    assign idle = state_reg == SYNC && !out_valid;

    wire_checksum checksum (.clk, .take(emit), .first(state_reg == SYNC), .word, .sum);

    always_comb begin
        case (state_reg)
            SYNC: {offered, word} = {in_valid, sync_word};
            LENGTH: {offered, word} = {1'b1, length_word};
            PAYLOAD: {offered, word} = {in_valid, in_word};
            DATA: {offered, word} = {data_valid, data[32*index_reg+:32]};
            default: {offered, word} = {state_reg == SUM, sum};
        endcase
    end

    always_ff @(posedge clk) begin
        if (advance) {out_valid, out_word} <= {offered, word};
        if (read_ready) read_valid <= 1'b0;

        if (state_reg == REQUEST && in_valid && in_ready) begin
            read_valid <= 1'b1;
            read_address <= in_word[29:4];
            read_beats <= left_reg[14:2];
            index_reg <= '0;
            state_reg <= DATA;
        end else if (emit) begin
            case (state_reg)
                SYNC: begin
                    top_reg <= word[31:16];
                    sequence_reg <= sequence_now + 1'b1;
                    left_reg <= in_word[15:0] + 16'd2;
                    index_reg <= '0;
                    state_reg <= LENGTH;
                end
                LENGTH: state_reg <= PAYLOAD;
                SUM: state_reg <= SYNC;
                default: begin
                    left_reg <= left_reg - 1'b1;
                    index_reg <= index_reg + 1'b1;
                    if (left_reg == 1) state_reg <= SUM;
                    else if (state_reg == PAYLOAD && index_reg == 2'd1 && is_store_data) state_reg <= REQUEST;
                end
            endcase
        end

        if (rst) begin
            state_reg <= SYNC;
            {sequence_reg, out_valid, read_valid} <= '0;
        end
    end
endmodule

`default_nettype wire
