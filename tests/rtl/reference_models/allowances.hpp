#pragma once

// Every margin that the models give the RTL. docs/internals/model.md has the ground for each; one
// that only serves to make the RTL pass does not belong here.

#include <chrono>
#include <cstdint>

namespace bqemu::reference::allowance {

/// A tick and an event this close to each other may be taken in either order.
inline constexpr std::chrono::microseconds kTickRace{20};

/// Likewise a loss of power and the change of a flash byte.
inline constexpr std::chrono::microseconds kFlashRace{5};

/// SCR samples the temperature, and the bq2023 times its hour of silence, in steps of so many
/// ticks.
inline constexpr std::int64_t kTimeStepTicks = 90;

/// A bq2023 takes a byte somewhere in the slot before it, so on either side of a tick.
inline constexpr std::int64_t kSdqByteTicks = 1;

/// What an automatic calibration leaves of the offset, in steps of 0.1 uV: one step of its trim.
inline constexpr std::int64_t kTrimStep = 8;
inline constexpr double kTrimStepMicrovolts = kTrimStep / 10.0;

/// While the bq2023's trim moves, it may also be so many steps ahead or behind.
inline constexpr std::int64_t kTrimLagSteps = 2;

// The rest are the bq2016's.

/// 2 s are 204.8 ticks, so a measurement is the mean of one of these numbers of them.
inline constexpr int kShortWindowTicks = 204, kLongWindowTicks = 205;

/// The phase of the measurements is open, so the last may be a window and a tick old.
inline constexpr int kMeasurementAgeTicks = kLongWindowTicks + 1;

/// In pulses. The VFC's phase is one either way, and the pulse that the filter held back is one
/// more. Each may be counted at an efficiency that has meanwhile changed by a quarter.
inline constexpr double kPulsesAhead = 2.5, kPulsesBehind = 1.5;

/// In counts, of which a register's step has 256. Self-discharge comes in portions.
inline constexpr double kSelfDischargeGrain = 2;

/// The calibration's times are given in whole minutes.
inline constexpr double kCalibrationSeconds = 30;

/// The display's 4 seconds are given to no decimal; this allows for the second one.
inline constexpr double kDisplaySeconds = 0.05;

/// A 103AT is a 1 % part, which is 8 mV at most, and the conversion back may round either way.
inline constexpr double kThermistorMillivolts = 8, kThermistorDegrees = 1;

}  // namespace bqemu::reference::allowance
