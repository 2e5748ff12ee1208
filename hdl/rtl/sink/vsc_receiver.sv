`default_nettype none

// Picks out the VSC packets whose revision has self refresh, a clock after their last part.
module vsc_receiver (
    input  wire                    clk,
    input  wire                    part_valid,
    input  sink_pkg::packet_part_t part,
    output logic                   heard,
    output logic                   spoiled,  // a damaged header may have been that of a VSC packet too
    output sink_pkg::vsc_t         vsc
);
    localparam [7:0] VSC = 8'h07;
    localparam [4:0] FIRST_REVISION = 5'd2, LAST_REVISION = 5'd5;

    wire [31:0] header = part.header;
    wire [127:0] bytes = part.bytes;
    wire is_vsc = header[15:8] == VSC;
    wire has_self_refresh = header[20:16] >= FIRST_REVISION && header[20:16] <= LAST_REVISION;
    wire unused = &{1'b0, header[31:21], header[7:0], bytes[127:112], bytes[95:64], bytes[7:0]};

    always_ff @(posedge clk) begin
        {heard, spoiled} <= '0;
        if (part_valid && part.last) begin
            heard <= is_vsc && has_self_refresh && !part.header_fault && !part.payload_fault;
            spoiled <= part.header_fault || (is_vsc && part.payload_fault);
        end
        if (part_valid && part.number == 0) begin
            vsc.flags <= bytes[15:8];
            vsc.crc <= bytes[63:16];
            vsc.top <= bytes[111:96];
        end
    end
endmodule

`default_nettype wire
