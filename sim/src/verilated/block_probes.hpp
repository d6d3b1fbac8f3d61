#pragma once

#include <vector>

#include "verilated/rtl_scope.hpp"

namespace bqemu {

// The waveform signals of the RTL blocks that chips share. Each takes the block's instance.

using Probes = std::vector<Probe>;

void add_hdq_probes(Probes& probes, const RtlScope& slave, const ChipType& type);
void add_sdq_probes(Probes& probes, const RtlScope& slave, const ChipType& type);
void add_counter_probes(Probes& probes, const RtlScope& counters);
void add_flash_probes(Probes& probes, const RtlScope& flash);

/// Supply, sense voltage and uncorrected offset. This one takes the `*_die` top.
void add_battery_probes(Probes& probes, const RtlScope& die);

}  // namespace bqemu
