`default_nettype none

// Carries the link's events to the USB clock, a word at a time. Packets wait in a queue; the contents of the others
// hold still for longer than that takes. The sink's news goes last, after the events that led to it.
module link_events (
    input  wire                          clk,
    input  wire                          rst,
    input  wire                          frame_begins,
    input  wire  [31:0]                  id,
    input  wire  [3:0]                   serial,
    input  wire                          underrun,
    input  wire                          attributes_received,
    input  wire  [287:0]                 attributes,
    input  wire                          finishing,  // a frame's report is on its way
    input  wire                          reported,
    input  message_pkg::frame_received_t report,
    input  wire                          part_valid,
    input  sink_pkg::packet_part_t       part,
    input  sink_pkg::news_t              news,

    input  wire                          usb_clk,
    input  wire                          usb_rst,
    output logic                         out_valid,
    input  wire                          out_ready,
    output message_pkg::link_event_t     out_event
);
    message_pkg::link_event_t in_event;
    sink_pkg::news_t taken_news;
    logic [31:0] word_reg, packet_word;
    logic [15:0] dropped_reg;
    logic [3:0] due_reg, index_reg;
    logic [2:0] kind_reg, word_kind_reg;
    logic busy_reg, valid_reg, ready, ran_dry_reg, drops_due_reg;
    logic packet_waits, packet_valid, packet_ends, dropped, news_due;

    wire [159:0] report_words = report;
    wire [2:0] next = due_reg[2'(link_pkg::EVENT_RECEIVED)] ? link_pkg::EVENT_RECEIVED
        : due_reg[2'(link_pkg::EVENT_SENT)] ? link_pkg::EVENT_SENT
        : due_reg[2'(link_pkg::EVENT_ATTRIBUTES)] ? link_pkg::EVENT_ATTRIBUTES
        : due_reg[2'(link_pkg::EVENT_UNDERRUN)] ? link_pkg::EVENT_UNDERRUN
        : packet_waits ? link_pkg::EVENT_PACKET
        : drops_due_reg ? link_pkg::EVENT_DROPPED
        : link_pkg::EVENT_NEWS;
    wire others_due = due_reg != 0 || packet_waits || drops_due_reg;
    wire takes_news = !busy_reg && !others_due && news_due && !finishing;
    wire sends = busy_reg && ready && (kind_reg != link_pkg::EVENT_PACKET || packet_valid);

    assign in_event.kind = word_kind_reg;
    assign in_event.serial = serial;
    assign in_event.word = word_reg;

    packet_queue packets (
        .clk, .rst, .part_valid, .part, .dropped,
        .waiting(packet_waits),
        .out_valid(packet_valid),
        .out_ready(busy_reg && ready && kind_reg == link_pkg::EVENT_PACKET),
        .out_word(packet_word),
        .out_last(packet_ends)
    );

    news_keeper keeper (.clk, .rst, .news, .due(news_due), .take(takes_news), .taken(taken_news));

    async_fifo #($bits(in_event), 6) crossing (
        .in_clk(clk), .in_rst(rst), .in_valid(valid_reg), .in_ready(ready), .in_data(in_event),
        .out_clk(usb_clk), .out_rst(usb_rst), .out_valid, .out_ready, .out_data(out_event)
    );

    always_ff @(posedge clk) begin
        if (ready) valid_reg <= sends;
        if (dropped && dropped_reg != '1) {drops_due_reg, dropped_reg} <= {1'b1, dropped_reg + 16'd1};

        if (!busy_reg) begin
            busy_reg <= others_due || takes_news;
            kind_reg <= next;
            index_reg <= 4'd0;
            due_reg <= due_reg & ~(4'd1 << next);
        end else if (sends) begin
            {word_kind_reg, index_reg} <= {kind_reg, index_reg + 4'd1};
            case (kind_reg)
                link_pkg::EVENT_SENT: {busy_reg, word_reg} <= {1'b0, id};
                link_pkg::EVENT_ATTRIBUTES: {busy_reg, word_reg} <= {index_reg != 8, attributes[32*index_reg+:32]};
                link_pkg::EVENT_RECEIVED: {busy_reg, word_reg} <= {index_reg != 4, report_words[32*index_reg[2:0]+:32]};
                link_pkg::EVENT_UNDERRUN: {busy_reg, word_reg} <= {1'b0, wire_pkg::WIRE_ERROR_UNDERRUN};
                link_pkg::EVENT_PACKET: {busy_reg, word_reg} <= {!packet_ends, packet_word};
                link_pkg::EVENT_NEWS: {busy_reg, word_reg} <= {1'b0, 32'(taken_news)};
                default: begin
                    {busy_reg, word_reg} <= {1'b0, 32'(dropped_reg)};
                    {drops_due_reg, dropped_reg} <= {dropped, 16'(dropped)};
                end
            endcase
        end

        // An underrun is reported once in a frame.
        if (underrun && !ran_dry_reg) {due_reg[2'(link_pkg::EVENT_UNDERRUN)], ran_dry_reg} <= 2'b11;
        if (frame_begins) {due_reg[2'(link_pkg::EVENT_SENT)], ran_dry_reg} <= 2'b10;
        if (attributes_received) due_reg[2'(link_pkg::EVENT_ATTRIBUTES)] <= 1'b1;
        if (reported) due_reg[2'(link_pkg::EVENT_RECEIVED)] <= 1'b1;
        if (rst) {due_reg, busy_reg, valid_reg, ran_dry_reg, drops_due_reg, dropped_reg} <= '0;
    end
endmodule

`default_nettype wire
