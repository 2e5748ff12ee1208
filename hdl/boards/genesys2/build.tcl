# Makes artifacts/genesys2/linksim.bit and its reports, from any directory:
#     vivado -mode batch -source hdl/boards/genesys2/build.tcl
# It writes no bitstream if a timing constraint is missed.
set board [file dirname [file normalize [info script]]]
set rtl [file normalize $board/../../rtl]
set output [file normalize $board/../../../artifacts/genesys2]
set part xc7k325tffg900-2

proc sources_below {directory} {
    set found [lsort [glob -nocomplain -directory $directory *.sv]]
    foreach child [lsort [glob -nocomplain -types d -directory $directory *]] {
        lappend found {*}[sources_below $child]
    }
    return $found
}

# The FT601 leaves its inputs a narrow window. Moves launch_clk so that setup and hold have the same slack in it.
proc centre_launch_clock {} {
    set pins [get_ports {ft_data[*] ft_be[*] ft_oe_n ft_rd_n ft_wr_n}]
    set setup [get_property SLACK [get_timing_paths -setup -to $pins]]
    set hold [get_property SLACK [get_timing_paths -hold -to $pins]]
    set step_ns 0.125
    set step_degrees 4.5
    set steps [expr {round(($setup - $hold) / 2.0 / $step_ns)}]
    set manager [get_cells usb/clocks/manager]
    set phase [expr {[get_property CLKOUT1_PHASE $manager] + $steps * $step_degrees}]
    set_property CLKOUT1_PHASE $phase $manager
    puts "The FT601's outputs had $setup ns of setup slack and $hold ns of hold. launch_clk is now at $phase degrees."
}

file delete -force $output
file mkdir $output/ip
cd $output
create_project -in_memory -part $part

# A constraint that names nothing must not pass as a warning.
set_msg_config -id {Vivado 12-4739} -new_severity ERROR

create_ip -vendor xilinx.com -library ip -name mig_7series -module_name ddr3_mig -dir $output/ip
file copy $board/ddr3_mig.prj $output/ip/ddr3_mig/ddr3_mig.prj
set_property CONFIG.XML_INPUT_FILE ddr3_mig.prj [get_ips ddr3_mig]
set_property GENERATE_SYNTH_CHECKPOINT false [get_files ddr3_mig.xci]
generate_target synthesis [get_ips ddr3_mig]

read_verilog -sv [lsort [glob -directory $rtl *_pkg.sv]]
read_verilog -sv [lsearch -all -inline -not [sources_below $rtl] $rtl/*_pkg.sv]
read_verilog -sv [lsort [glob -directory $board *.sv]]
read_xdc $board/genesys2.xdc
# It refers to the memory controller's clock.
set_property PROCESSING_ORDER LATE [get_files genesys2.xdc]

# Nor must a register that cannot go into its I/O cell.
set_msg_config -id {Place 30-722} -new_severity ERROR

source $board/gateware_id.tcl
synth_design -top genesys2_top -part $part -generic GATEWARE_ID=64'h[gateware_id $rtl $board]
opt_design
place_design
centre_launch_clock
phys_opt_design
route_design

write_checkpoint routed.dcp
report_utilization -file utilization.txt
report_cdc -details -file crossings.txt
report_timing_summary -report_unconstrained -file timing.txt

foreach kind {setup hold} {
    set slack [get_property SLACK [get_timing_paths -$kind -max_paths 1]]
    if {$slack < 0} {
        error "The worst $kind slack is $slack ns: see $output/timing.txt"
    }
}
if {[string match {*Timing constraints are not met*} [report_timing_summary -no_detailed_paths -return_string]]} {
    error "A clock's period or pulse width is out of range: see $output/timing.txt"
}

write_bitstream linksim.bit
