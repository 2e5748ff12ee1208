`default_nettype none

// board_reset with a sound board, a memory that never calibrates, and a link clock that never runs.
module board_reset_bench;
    logic control_clk = 0, usb_clk = 0, link_clk = 0, button_n = 1, calibrated = 0, link_runs = 1;
    logic control_rst, core_reset, started_late;

    board_reset #(.QUIET_LOG(4), .PATIENCE_LOG(10)) resets (.*);

    always #4 control_clk = !control_clk;
    always #5 usb_clk = !usb_clk;
    always #12 link_clk = link_runs && !link_clk;

    task automatic restart(logic memory, logic link);
        {button_n, calibrated, link_runs} = {1'b0, memory, link};
        repeat (20) @(negedge control_clk);
        if (!control_rst || !core_reset) $fatal(1, "The button did not reset the board");
        button_n = 1;
    endtask

    task automatic expect_after(int clocks, logic held, logic late, string situation);
        repeat (clocks) @(negedge control_clk);
        if ({core_reset, started_late} != {held, late}) begin
            $fatal(1, "%s: reset %b, late %b", situation, core_reset, started_late);
        end
    endtask

    initial begin
        restart(.memory(0), .link(1));
        expect_after(500, 1, 0, "While the memory calibrates");
        calibrated = 1;
        expect_after(100, 0, 0, "Once it has");
        expect_after(2000, 0, 0, "Long after");

        restart(.memory(0), .link(1));
        expect_after(1200, 0, 1, "Without the memory");
        calibrated = 1;
        expect_after(100, 0, 1, "With a memory that came too late");

        restart(.memory(1), .link(0));
        expect_after(500, 1, 0, "While the link's clock may yet come");
        expect_after(700, 0, 1, "Without the link's clock");

        restart(.memory(1), .link(1));
        expect_after(200, 0, 0, "After a repair");
        $finish;
    end
endmodule

`default_nettype wire
