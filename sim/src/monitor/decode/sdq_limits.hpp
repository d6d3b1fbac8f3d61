#pragma once

// The bq2023's timing table.

#include "monitor/decode/warning_log.hpp"

namespace bqemu::monitor::sdq {

using namespace std::chrono_literals;

inline constexpr Window kOne = window("the host's 1", "t(LOW1)", 1us, "t(LOW1)", 15us);
inline constexpr Window kZero = window("the host's 0", "t(LOW0)", 60us, "t(LOW0)", 120us);
inline constexpr Window kStrobe =
    window("the host's pulse in a read slot", "t(LOWR)", 1us, "t(LOWR)", 15us);
inline constexpr Window kReset = window("the reset", "t(RSTL)", 480us, "t(RSTL)", 960us);
inline constexpr Limit kSlot{"t(SLOT)", "the slot", Limit::kMinimum, 60us};
inline constexpr Limit kSlotRecovery{"t(REC)", "the high time after a slot", Limit::kMinimum, 1us};
inline constexpr Limit kResetHigh{"t(RSTH)", "the high time after a reset", Limit::kMinimum, 300us};

inline constexpr Window kChipZero = window("the device's 0", "t(RDV)", 15us, "t(REL)", 30us);
inline constexpr Window kPresence =
    window("the device's presence pulse", "t(PDL)", 60us, "t(PDL)", 240us);
inline constexpr Window kPresenceDelay =
    window("the device's delay before its presence pulse", "t(PDH)", 15us, "t(PDH)", 60us);

}  // namespace bqemu::monitor::sdq
