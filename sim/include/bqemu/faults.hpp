#pragma once

// Faults that strike once, later, while a driver runs. Lasting ones are on Bench: WireFaults,
// set_clock_error() and inject(). Bad arguments throw InputError.

#include <string_view>

#include "bqemu/bench.hpp"

namespace bqemu {

/// Inverts the wire for `width`, starting `after` from now.
void inject_glitch(Bench& bench, Duration width, Duration after = {});

/// Inverts one bit, the host's or the chip's, by stretching its pulse or cutting it short.
/// Bits count from 0 after the next break or reset.
void flip_bit(Bench& bench, Bus bus, int bit);

/// Holds the host up for `extra` while it pulls the line low, as an interrupt does. That is in its
/// next slot, or in its slot `bit`, counted from 0 after the next break or reset.
void stretch_slot(Bench& bench, Bus bus, Duration extra, std::optional<int> bit = {});

/// Removes the supply for `length`, starting `after` into the next program or erase to begin.
void cut_power_in_flash(Bench& bench, Duration after,
                        Duration length = std::chrono::milliseconds{1});

/// Once a byte of this counter (DCR, CCR, DTC or CTC) has been sampled for a read, holds the host
/// up before its next pulse, as an interrupt might, until the low byte has carried into the high.
/// That pulse throws InputError if there is no carry within kLongestStall.
void stall_until_carry(Bench& bench, const ChipType& type, std::string_view counter);

inline constexpr std::chrono::hours kLongestStall{1};

}  // namespace bqemu
