#pragma once

// The identity of every warning. Code decides by these, and never by a warning's words. Users'
// scripts read the ids too, so they stay as they are.

#include <array>
#include <string>
#include <string_view>

namespace bqemu::monitor {

/// A time on the wire that a datasheet limits.
struct Interval {
  std::string_view id;
  std::string_view name;  // for a message

  /// The ids of its two warnings.
  std::string too_short() const { return std::string(id) + "-too-short"; }
  std::string too_long() const { return std::string(id) + "-too-long"; }
};

namespace interval {

inline constexpr Interval kHostOne{"host-one", "the host's 1"};
inline constexpr Interval kHostZero{"host-zero", "the host's 0"};
inline constexpr Interval kHostCycle{"host-cycle", "the host's bit cycle"};
inline constexpr Interval kBreak{"break", "the break"};
inline constexpr Interval kBreakRecovery{"break-recovery", "the high time after a break"};
inline constexpr Interval kReset{"reset", "the reset"};
inline constexpr Interval kResetRecovery{"reset-recovery", "the high time after a reset"};
inline constexpr Interval kSlot{"slot", "the slot"};
inline constexpr Interval kSlotRecovery{"slot-recovery", "the high time after a slot"};
inline constexpr Interval kReadStrobe{"read-strobe", "the host's pulse in a read slot"};

inline constexpr std::array kOfHostPulses{kHostOne,       kHostZero,  kHostCycle,     kBreak,
                                          kBreakRecovery, kReset,     kResetRecovery, kSlot,
                                          kSlotRecovery,  kReadStrobe};

inline constexpr Interval kDeviceOne{"device-one", "the device's 1"};
inline constexpr Interval kDeviceZero{"device-zero", "the device's 0"};
inline constexpr Interval kDeviceCycle{"device-cycle", "the device's bit cycle"};
inline constexpr Interval kResponse{"response", "the device's time to answer"};
inline constexpr Interval kPresence{"presence", "the device's presence pulse"};
inline constexpr Interval kPresenceDelay{"presence-delay",
                                         "the device's delay before its presence pulse"};

inline constexpr std::array kOfDevice{kDeviceOne, kDeviceZero, kDeviceCycle,
                                      kResponse,  kPresence,   kPresenceDelay};

inline constexpr Interval kProgramWait{"program-wait", "the wait after programming a byte"};
inline constexpr Interval kEraseWait{"erase-wait", "the wait after an erase"};
inline constexpr Interval kCopyWait{"copy-wait", "the wait after copying RAM to flash"};
inline constexpr Interval kPowerOnWait{"power-on-wait", "the wait after power-on"};

}  // namespace interval

/// A warning that measures no time.
struct WarningKind {
  std::string_view id;
  std::string_view parameter;  // empty where the chip's datasheet gives the symbol

  /// Under a datasheet's symbol.
  constexpr WarningKind of(std::string_view symbol) const { return {id, symbol}; }
};

namespace kind {

inline constexpr WarningKind kDrivesHigh{"drives-high", "bus fight"};
inline constexpr WarningKind kInterruptsDevice{"interrupts-device", "bus fight"};
inline constexpr WarningKind kSendsDuringAnswer{"sends-during-answer", "bus fight"};
inline constexpr WarningKind kUnknownLevel{"unknown-level", "bus fight"};

inline constexpr std::array kFights{kDrivesHigh, kInterruptsDevice, kSendsDuringAnswer,
                                    kUnknownLevel};

inline constexpr WarningKind kSpike{"spike", "glitch"};
inline constexpr WarningKind kStrayPulse{"stray-pulse", "glitch"};
inline constexpr WarningKind kBrokenPulse{"broken-pulse", "glitch"};
inline constexpr WarningKind kBounceInSlot{"bounce-in-slot", "glitch"};
inline constexpr WarningKind kBounceAfterReset{"bounce-after-reset", "glitch"};

inline constexpr std::array kGlitches{kSpike, kStrayPulse, kBrokenPulse, kBounceInSlot,
                                      kBounceAfterReset};

inline constexpr WarningKind kLateListen{"late-listen", ""};
inline constexpr WarningKind kLateListenForBit{"late-listen-for-bit", ""};
inline constexpr WarningKind kSlowPolling{"slow-polling", ""};
inline constexpr WarningKind kGaveUp{"gave-up", ""};
inline constexpr WarningKind kGaveUpOnBit{"gave-up-on-bit", ""};
inline constexpr WarningKind kEarlySample{"early-sample", ""};
inline constexpr WarningKind kLateSample{"late-sample", ""};
inline constexpr WarningKind kEarlyPresenceSample{"early-presence-sample", ""};
inline constexpr WarningKind kLatePresenceSample{"late-presence-sample", ""};
inline constexpr WarningKind kSampleBeforeRise{"sample-before-rise", ""};
inline constexpr WarningKind kSampleInStrobe{"sample-in-strobe", ""};
inline constexpr WarningKind kUnreadBit{"unread-bit", "missed pulse"};
inline constexpr WarningKind kUnreadPresence{"unread-presence", "missed pulse"};

inline constexpr std::array kOfSampling{
    kLateListen,         kLateListenForBit, kSlowPolling,    kGaveUp,
    kGaveUpOnBit,        kEarlySample,      kLateSample,     kEarlyPresenceSample,
    kLatePresenceSample, kSampleBeforeRise, kSampleInStrobe, kUnreadBit,
    kUnreadPresence};

inline constexpr WarningKind kLeftOver{"left-over", "not decoded"};
inline constexpr WarningKind kGarbled{"garbled", "not decoded"};
inline constexpr WarningKind kNoWholeTransfer{"no-whole-transfer", "not decoded"};

inline constexpr std::array kUndecoded{kLeftOver, kGarbled, kNoWholeTransfer};

inline constexpr WarningKind kStaysHigh{"stays-high", "stuck line"};
inline constexpr WarningKind kNotRisen{"not-risen", "stuck line"};
inline constexpr WarningKind kNeverHigh{"never-high", "stuck line"};
inline constexpr WarningKind kMergedSlots{"merged-slots", ""};
inline constexpr WarningKind kOverdrive{"overdrive", "overdrive"};
inline constexpr WarningKind kInverted{"inverted", "polarity"};
inline constexpr WarningKind kReservedAddress{"reserved-address", "reserved bits"};
inline constexpr WarningKind kReservedBits{"reserved-bits", "reserved bits"};
inline constexpr WarningKind kReadOnly{"read-only", "read-only"};
inline constexpr WarningKind kTornRead{"torn-read", "torn read"};

}  // namespace kind
}  // namespace bqemu::monitor
