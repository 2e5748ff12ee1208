# The DDR3 pins and the 200 MHz system clock are in ddr3_mig.prj.
set_property CFGBVS VCCO [current_design]
set_property CONFIG_VOLTAGE 3.3 [current_design]
set_property BITSTREAM.GENERAL.COMPRESS TRUE [current_design]

# The CPU reset button and the LEDs.
set_property -dict {PACKAGE_PIN R19 IOSTANDARD LVCMOS33} [get_ports {button_n}]
set_property -dict {PACKAGE_PIN T28 IOSTANDARD LVCMOS33} [get_ports {led[0]}]
set_property -dict {PACKAGE_PIN V19 IOSTANDARD LVCMOS33} [get_ports {led[1]}]
set_property -dict {PACKAGE_PIN U30 IOSTANDARD LVCMOS33} [get_ports {led[2]}]
set_property -dict {PACKAGE_PIN U29 IOSTANDARD LVCMOS33} [get_ports {led[3]}]
set_property -dict {PACKAGE_PIN V20 IOSTANDARD LVCMOS33} [get_ports {led[4]}]
set_property -dict {PACKAGE_PIN V26 IOSTANDARD LVCMOS33} [get_ports {led[5]}]
set_property -dict {PACKAGE_PIN W24 IOSTANDARD LVCMOS33} [get_ports {led[6]}]
set_property -dict {PACKAGE_PIN W23 IOSTANDARD LVCMOS33} [get_ports {led[7]}]

# Pmod JC, pins 1 to 4 and 7 to 10.
set_property -dict {PACKAGE_PIN AC26 IOSTANDARD LVCMOS33} [get_ports {pins_in[0]}]
set_property -dict {PACKAGE_PIN AJ27 IOSTANDARD LVCMOS33} [get_ports {pins_in[1]}]
set_property -dict {PACKAGE_PIN AH30 IOSTANDARD LVCMOS33} [get_ports {pins_in[2]}]
set_property -dict {PACKAGE_PIN AK29 IOSTANDARD LVCMOS33} [get_ports {pins_in[3]}]
set_property -dict {PACKAGE_PIN AD26 IOSTANDARD LVCMOS33} [get_ports {pins_in[4]}]
set_property -dict {PACKAGE_PIN AG30 IOSTANDARD LVCMOS33} [get_ports {pins_in[5]}]
set_property -dict {PACKAGE_PIN AK30 IOSTANDARD LVCMOS33} [get_ports {pins_in[6]}]
set_property -dict {PACKAGE_PIN AK28 IOSTANDARD LVCMOS33} [get_ports {pins_in[7]}]
set_property PULLDOWN TRUE [get_ports {pins_in[*]}]

# The Mini DisplayPort sink. The lanes' pins place the channels, in quad 118.
set_property -dict {PACKAGE_PIN C8} [get_ports {dp_refclk_p}]
set_property -dict {PACKAGE_PIN C7} [get_ports {dp_refclk_n}]
set_property -dict {PACKAGE_PIN E4} [get_ports {dp_rx_p[0]}]
set_property -dict {PACKAGE_PIN D6} [get_ports {dp_rx_p[1]}]
set_property -dict {PACKAGE_PIN B6} [get_ports {dp_rx_p[2]}]
set_property -dict {PACKAGE_PIN A8} [get_ports {dp_rx_p[3]}]
set_property -dict {PACKAGE_PIN E3} [get_ports {dp_rx_n[0]}]
set_property -dict {PACKAGE_PIN D5} [get_ports {dp_rx_n[1]}]
set_property -dict {PACKAGE_PIN B5} [get_ports {dp_rx_n[2]}]
set_property -dict {PACKAGE_PIN A7} [get_ports {dp_rx_n[3]}]
set_property -dict {PACKAGE_PIN AB19 IOSTANDARD LVDS} [get_ports {dp_aux_in_p}]
set_property -dict {PACKAGE_PIN AC19 IOSTANDARD LVDS} [get_ports {dp_aux_in_n}]
set_property -dict {PACKAGE_PIN Y19 IOSTANDARD LVDS} [get_ports {dp_aux_out_p}]
set_property -dict {PACKAGE_PIN Y18 IOSTANDARD LVDS} [get_ports {dp_aux_out_n}]
set_property -dict {PACKAGE_PIN AE21 IOSTANDARD LVCMOS33} [get_ports {dp_hpd}]

# The FT601 card, with VADJ at 2.5 V.
set_property -dict {PACKAGE_PIN D17 IOSTANDARD LVCMOS25} [get_ports {ft_clk}]
set_property -dict {PACKAGE_PIN A27 IOSTANDARD LVCMOS25} [get_ports {ft_reset_n}]
set_property -dict {PACKAGE_PIN B29 IOSTANDARD LVCMOS25} [get_ports {ft_siwu_n}]
set_property -dict {PACKAGE_PIN F25 IOSTANDARD LVCMOS25} [get_ports {ft_rxf_n}]
set_property -dict {PACKAGE_PIN E25 IOSTANDARD LVCMOS25} [get_ports {ft_txe_n}]
set_property -dict {PACKAGE_PIN D27 IOSTANDARD LVCMOS25} [get_ports {ft_oe_n}]
set_property -dict {PACKAGE_PIN C27 IOSTANDARD LVCMOS25} [get_ports {ft_rd_n}]
set_property -dict {PACKAGE_PIN C29 IOSTANDARD LVCMOS25} [get_ports {ft_wr_n}]
set_property -dict {PACKAGE_PIN A23 IOSTANDARD LVCMOS25} [get_ports {ft_be[0]}]
set_property -dict {PACKAGE_PIN B23 IOSTANDARD LVCMOS25} [get_ports {ft_be[1]}]
set_property -dict {PACKAGE_PIN A28 IOSTANDARD LVCMOS25} [get_ports {ft_be[2]}]
set_property -dict {PACKAGE_PIN B28 IOSTANDARD LVCMOS25} [get_ports {ft_be[3]}]
set_property -dict {PACKAGE_PIN J18 IOSTANDARD LVCMOS25} [get_ports {ft_data[0]}]
set_property -dict {PACKAGE_PIN C16 IOSTANDARD LVCMOS25} [get_ports {ft_data[1]}]
set_property -dict {PACKAGE_PIN K18 IOSTANDARD LVCMOS25} [get_ports {ft_data[2]}]
set_property -dict {PACKAGE_PIN D16 IOSTANDARD LVCMOS25} [get_ports {ft_data[3]}]
set_property -dict {PACKAGE_PIN A17 IOSTANDARD LVCMOS25} [get_ports {ft_data[4]}]
set_property -dict {PACKAGE_PIN B17 IOSTANDARD LVCMOS25} [get_ports {ft_data[5]}]
set_property -dict {PACKAGE_PIN A16 IOSTANDARD LVCMOS25} [get_ports {ft_data[6]}]
set_property -dict {PACKAGE_PIN C17 IOSTANDARD LVCMOS25} [get_ports {ft_data[7]}]
set_property -dict {PACKAGE_PIN H19 IOSTANDARD LVCMOS25} [get_ports {ft_data[8]}]
set_property -dict {PACKAGE_PIN A18 IOSTANDARD LVCMOS25} [get_ports {ft_data[9]}]
set_property -dict {PACKAGE_PIN J19 IOSTANDARD LVCMOS25} [get_ports {ft_data[10]}]
set_property -dict {PACKAGE_PIN B18 IOSTANDARD LVCMOS25} [get_ports {ft_data[11]}]
set_property -dict {PACKAGE_PIN G20 IOSTANDARD LVCMOS25} [get_ports {ft_data[12]}]
set_property -dict {PACKAGE_PIN C22 IOSTANDARD LVCMOS25} [get_ports {ft_data[13]}]
set_property -dict {PACKAGE_PIN H20 IOSTANDARD LVCMOS25} [get_ports {ft_data[14]}]
set_property -dict {PACKAGE_PIN D22 IOSTANDARD LVCMOS25} [get_ports {ft_data[15]}]
set_property -dict {PACKAGE_PIN A21 IOSTANDARD LVCMOS25} [get_ports {ft_data[16]}]
set_property -dict {PACKAGE_PIN A22 IOSTANDARD LVCMOS25} [get_ports {ft_data[17]}]
set_property -dict {PACKAGE_PIN A20 IOSTANDARD LVCMOS25} [get_ports {ft_data[18]}]
set_property -dict {PACKAGE_PIN B22 IOSTANDARD LVCMOS25} [get_ports {ft_data[19]}]
set_property -dict {PACKAGE_PIN L18 IOSTANDARD LVCMOS25} [get_ports {ft_data[20]}]
set_property -dict {PACKAGE_PIN H17 IOSTANDARD LVCMOS25} [get_ports {ft_data[21]}]
set_property -dict {PACKAGE_PIN L17 IOSTANDARD LVCMOS25} [get_ports {ft_data[22]}]
set_property -dict {PACKAGE_PIN J17 IOSTANDARD LVCMOS25} [get_ports {ft_data[23]}]
set_property -dict {PACKAGE_PIN F17 IOSTANDARD LVCMOS25} [get_ports {ft_data[24]}]
set_property -dict {PACKAGE_PIN G17 IOSTANDARD LVCMOS25} [get_ports {ft_data[25]}]
set_property -dict {PACKAGE_PIN H22 IOSTANDARD LVCMOS25} [get_ports {ft_data[26]}]
set_property -dict {PACKAGE_PIN H21 IOSTANDARD LVCMOS25} [get_ports {ft_data[27]}]
set_property -dict {PACKAGE_PIN F22 IOSTANDARD LVCMOS25} [get_ports {ft_data[28]}]
set_property -dict {PACKAGE_PIN G22 IOSTANDARD LVCMOS25} [get_ports {ft_data[29]}]
set_property -dict {PACKAGE_PIN E21 IOSTANDARD LVCMOS25} [get_ports {ft_data[30]}]
set_property -dict {PACKAGE_PIN F21 IOSTANDARD LVCMOS25} [get_ports {ft_data[31]}]
set ft_inputs [get_ports {ft_data[*] ft_rxf_n ft_txe_n}]
set ft_outputs [get_ports {ft_data[*] ft_be[*] ft_oe_n ft_rd_n ft_wr_n}]
set_property SLEW FAST $ft_outputs
set_property IOB TRUE $ft_outputs

# Both sources of link_clk are timed at 5.4 Gb/s. The recovered one has 1 % in hand, as it drifts without a signal.
create_clock -name control_clk -period 7.407 [get_ports dp_refclk_p]
create_clock -name local_clk -period 7.407 [get_pins {receiver/lanes[0].transceiver/channel/TXOUTCLK}]
create_clock -name recovered_clk -period 7.333 [get_pins {receiver/lanes[0].transceiver/channel/RXOUTCLK}]
set_clock_groups -logically_exclusive -group local_clk -group recovered_clk

# The FT601's bus, in ns after the clock's edge. The chip's figures are from table 4.2 of its datasheet, version 1.05.
# The traces are estimated: 0.4 to 0.8 each way, and within 0.2 of the clock's. The FPGA's figures are recalled, and
# serve only to choose the phases: Vivado checks with its own.
create_clock -name ft_clk -period 10.000 [get_ports ft_clk]
create_generated_clock -name usb_clk [get_pins usb/clocks/manager/CLKOUT0]
create_generated_clock -name launch_clk [get_pins usb/clocks/manager/CLKOUT1]

# The chip's outputs change between 3.5 and 7.0, and travel with the clock. So they are steady from 7.2 to 13.3.
# Behind an MMCM a pin needs about 2.6 of setup and no hold. usb_clk takes them at 11.5, which leaves 1.7 for the
# flags' one LUT, and 1.8 of hold. That is its second edge after the launch, the first being at 1.5.
set_input_delay -clock ft_clk -max [expr {7.0 + 0.2}] $ft_inputs
set_input_delay -clock ft_clk -min [expr {3.5 - 0.2}] $ft_inputs
set_multicycle_path 2 -setup -from [get_clocks ft_clk] -to [get_clocks usb_clk]

# Its inputs need 4.8 of hold and 1.0 of setup, so they may change only between 4.8 and 9.0. The clock's way here and
# the signal's way back take 0.8 to 1.6, which leaves 4.0 to 7.4 at the FPGA. Behind an MMCM a pin changes about
# -0.5 to 2.0 after its clock's phase: 4.5 to 7.0 with launch_clk at 5.0. A plain clock buffer varies by more than the
# window is wide. The core's registers have the 3.5 between the two phases to reach the I/O cells.
set_output_delay -clock ft_clk -max [expr {1.0 + 1.6}] $ft_outputs
set_output_delay -clock ft_clk -min [expr {-4.8 + 0.8}] $ft_outputs

# Slow or asynchronous signals.
set_false_path -from [get_ports {button_n pins_in[*] dp_hpd dp_aux_in_p dp_aux_in_n}]
set_false_path -to [get_ports {led[*] dp_hpd dp_aux_out_p dp_aux_out_n ft_reset_n}]
set_false_path -to [get_pins {receiver/link_buffer/S0 receiver/link_buffer/S1}]
set_false_path -to [get_pins {usb/clocks/usb_buffer/S0 usb/clocks/launch_buffer/S0}]
set_false_path -to [get_pins {resets/*/chain_reg_reg*/PRE}]

# Every path between two domains takes less than the shortest period. That keeps the bits of a FIFO's Gray pointer
# within one step of each other, and brings value_crossing's held_reg, or a word in a FIFO's LUT RAM, to the other side
# before the flag that announces it has passed a synchronizer. Asynchronous clock groups would override these limits.
set link_clocks [get_clocks {local_clk recovered_clk}]
set mem_clock [get_clocks -of_objects [get_pins memory/running_reg_reg/C]]
set_max_delay -datapath_only 5.0 -from [get_clocks usb_clk] -to [get_clocks control_clk]
set_max_delay -datapath_only 5.0 -from [get_clocks usb_clk] -to $link_clocks
set_max_delay -datapath_only 5.0 -from [get_clocks usb_clk] -to $mem_clock
set_max_delay -datapath_only 5.0 -from [get_clocks control_clk] -to [get_clocks usb_clk]
set_max_delay -datapath_only 5.0 -from [get_clocks control_clk] -to $link_clocks
set_max_delay -datapath_only 5.0 -from $link_clocks -to [get_clocks usb_clk]
set_max_delay -datapath_only 5.0 -from $link_clocks -to [get_clocks control_clk]
set_max_delay -datapath_only 5.0 -from $link_clocks -to $mem_clock
set_max_delay -datapath_only 5.0 -from $mem_clock -to [get_clocks usb_clk]
set_max_delay -datapath_only 5.0 -from $mem_clock -to [get_clocks control_clk]
set_max_delay -datapath_only 5.0 -from $mem_clock -to $link_clocks

# The memory controller takes its reset asynchronously.
set_false_path -from [get_cells resets/rst_reg_reg*] \
    -to [get_cells -hierarchical -filter {NAME =~ memory/controller/* && IS_SEQUENTIAL}]
