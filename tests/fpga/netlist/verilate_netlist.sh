#!/bin/sh
# verilate_netlist.sh DESIGN CLASS
# Builds CLASS/CLASS__ALL.a from a board's netlist (.v) or bitstream (.bin) in pin_harness.
set -eu
design=$1
class=$2
here=$(dirname "$0")
cells=$(dirname "$(command -v yosys)")/../share/yosys
case $class in
  Vicestick*) board=icestick package=tq144 ;;
  *) board=icebreaker package=sg48 ;;
esac

rm -rf "$class"
mkdir "$class"
case $design in *.bin)
  iceunpack "$design" "$class/unpacked.asc"
  sed 's/-pullup yes//' "$here/../../../constraints/$board.pcf" >"$class/pins.pcf"
  icebox_vlog -s -c -n "bq_$board" -d $package -p "$class/pins.pcf" "$class/unpacked.asc" \
    >"$class/unpacked.v"
  # icebox_vlog declares the ports again as wires, which is legal only with a Verilog-95 header.
  sed -E -i '/^module/{h; s/(input|output|inout) (\[[0-9:]+\] )?//gp; g; s/.*\(//; s/,|\);/;/g}' \
    "$class/unpacked.v"
  design=$class/unpacked.v
  ;;
esac

verilator --cc --Mdir "$class" --prefix "$class" --top-module pin_harness --x-initial 0 \
  --x-assign 0 --no-timing --timescale 1ns/1ps --output-split 0 -Wno-lint -Wno-style \
  -Wno-UNOPTFLAT -DBOARD_$board -DNO_ICE40_DEFAULT_ASSIGNMENTS \
  "$here/pin_harness.sv" "$design" -v "$cells/ice40/cells_sim.v" -v "$cells/simcells.v"
make -s -C "$class" -f "$class.mk" OPT_FAST=-Og "${class}__ALL.a" >/dev/null
