#!/bin/sh
# A hook for `linksim test --board usb`, for an X11 desktop. It waits for the board's panel to appear, sets its mode,
# and carries out what the scenario asks. It has not been tried with a GPU. Usage: gpu-hook.sh OUTPUT, as in DP-1.
set -eu
output=$1
for _ in 1 2 3 4 5 6 7 8 9 10; do
    xrandr --query | grep -q "^$output connected" && break
    sleep 0.5
done
xrandr --output "$output" --auto
sleep 1
case $LINKSIM_ACTION in
power-cycle | sleep) xrandr --output "$output" --off && sleep 1 && xrandr --output "$output" --auto ;;
switch-refresh) xrandr --output "$output" --auto --rate 40 ;;
esac
