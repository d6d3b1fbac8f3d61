#pragma once

// The timing tables of the bq2019 and the bq2016.

#include "monitor/decode/warning_log.hpp"

namespace bqemu::monitor::hdq {

using namespace std::chrono_literals;

inline constexpr Limit kBreak{"t(B)", "the break", Limit::kMinimum, 190us};
inline constexpr Limit kBreakRecovery{"t(BR)", "the high time after a break", Limit::kMinimum,
                                      40us};
inline constexpr Limit kHostCycle{"t(CYCH)", "the host's bit cycle", Limit::kMinimum, 190us};

struct Limits {
  Window host_one, host_zero, chip_one, chip_zero, chip_cycle, response;
};

inline constexpr std::string_view kOne = "the host's 1", kZero = "the host's 0";
inline constexpr std::string_view kChipOne = "the device's 1", kChipZero = "the device's 0";
inline constexpr std::string_view kChipCycle = "the device's bit cycle";
inline constexpr std::string_view kResponse = "the device's time to answer";

inline constexpr Limits kBq2019{
    window(kOne, "t(HW1)", 32us, "t(HW1)", 50us),
    window(kZero, "t(HW0)", 100us, "t(HW0)", 145us),
    window(kChipOne, "t(DW1)", 32us, "t(DW1)", 50us),
    window(kChipZero, "t(DW0)", 80us, "t(DW0)", 145us),
    window(kChipCycle, "t(CYCD)", 190us, "t(CYCD)", 250us),
    window(kResponse, "t(RSPS)", 190us, "t(RSPS)", 320us),
};

inline constexpr Limits kBq2016{
    window(kOne, "t(STRH)", 5ns, "t(DSU)", 50us),
    window(kZero, "t(DH)", 90us, "t(SSU)", 145us),
    window(kChipOne, "t(STRB)", 32us, "t(DSUB)", 50us),
    window(kChipZero, "t(DV)", 80us, "t(SSUB)", 145us),
    window(kChipCycle, "t(CYCB)", 190us, "t(CYCB)", 250us),
    window(kResponse, "t(RSPS)", 320us, "t(RSPS)", kLongestRun),  // its table has no maximum
};

}  // namespace bqemu::monitor::hdq
