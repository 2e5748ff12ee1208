`default_nettype none

// Carries the link's events to the USB clock, a word at a time. Their contents hold still for longer than that takes.
module link_events (
    input  wire                          clk,
    input  wire                          rst,
    input  wire                          frame_begins,
    input  wire  [31:0]                  id,
    input  wire  [3:0]                   serial,
    input  wire                          underrun,
    input  wire                          attributes_received,
    input  wire  [287:0]                 attributes,
    input  wire                          reported,
    input  message_pkg::frame_received_t report,

    input  wire                          usb_clk,
    input  wire                          usb_rst,
    output logic                         out_valid,
    input  wire                          out_ready,
    output message_pkg::link_event_t     out_event
);
    message_pkg::link_event_t in_event;
    logic [31:0] word_reg;
    logic [3:0] due_reg, index_reg;
    logic [1:0] kind_reg, word_kind_reg;
    logic busy_reg, valid_reg, ready, ran_dry_reg;

    wire [159:0] report_words = report;
    wire [1:0] next = due_reg[link_pkg::EVENT_RECEIVED] ? link_pkg::EVENT_RECEIVED
        : due_reg[link_pkg::EVENT_SENT] ? link_pkg::EVENT_SENT
        : due_reg[link_pkg::EVENT_ATTRIBUTES] ? link_pkg::EVENT_ATTRIBUTES
        : link_pkg::EVENT_UNDERRUN;

    assign in_event.kind = word_kind_reg;
    assign in_event.serial = serial;
    assign in_event.word = word_reg;

    async_fifo #($bits(in_event), 6) crossing (
        .in_clk(clk), .in_rst(rst), .in_valid(valid_reg), .in_ready(ready), .in_data(in_event),
        .out_clk(usb_clk), .out_rst(usb_rst), .out_valid, .out_ready, .out_data(out_event)
    );

    always_ff @(posedge clk) begin
        if (ready) valid_reg <= busy_reg;
        if (!busy_reg && due_reg != 0) begin
            busy_reg <= 1'b1;
            kind_reg <= next;
            index_reg <= 4'd0;
            due_reg <= due_reg & ~(4'd1 << next);
        end else if (busy_reg && ready) begin
            {word_kind_reg, index_reg} <= {kind_reg, index_reg + 4'd1};
            case (kind_reg)
                link_pkg::EVENT_SENT: {busy_reg, word_reg} <= {1'b0, id};
                link_pkg::EVENT_ATTRIBUTES: {busy_reg, word_reg} <= {index_reg != 8, attributes[32*index_reg+:32]};
                link_pkg::EVENT_RECEIVED: {busy_reg, word_reg} <= {index_reg != 4, report_words[32*index_reg[2:0]+:32]};
                link_pkg::EVENT_UNDERRUN: {busy_reg, word_reg} <= {1'b0, wire_pkg::WIRE_ERROR_UNDERRUN};
            endcase
        end

        // An underrun is reported once in a frame.
        if (underrun && !ran_dry_reg) {due_reg[link_pkg::EVENT_UNDERRUN], ran_dry_reg} <= 2'b11;
        if (frame_begins) {due_reg[link_pkg::EVENT_SENT], ran_dry_reg} <= 2'b10;
        if (attributes_received) due_reg[link_pkg::EVENT_ATTRIBUTES] <= 1'b1;
        if (reported) due_reg[link_pkg::EVENT_RECEIVED] <= 1'b1;
        if (rst) {due_reg, busy_reg, valid_reg, ran_dry_reg} <= '0;
    end
endmodule

`default_nettype wire
