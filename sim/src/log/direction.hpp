#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "log/columns.hpp"

namespace bqemu::logs {

/// Tells charge from discharge: by a state column, else by a flag, else by the format's custom.
class Direction {
 public:
  /// Reads ahead through the states, if there are any. Throws InputError if they contradict a flag.
  Direction(const Layout& layout, const Columns& columns, const LogOptions& options);

  /// Whether the current's sign does not give the direction, so that each row needs its state.
  bool needs_state() const { return sign_ == Sign::kFromState; }
  /// Whether it is only by custom that positive current is taken for discharge.
  bool assumes_load() const { return assumed_ && sign_ == Sign::kDischargePositive; }

  /// A row's current, with charge positive. Throws FixableError for a state that is not known.
  double amperes(double figure, const CellRow& row);

  /// Watches the samples for evidence that an assumed sign is wrong.
  void see(const LogSample& sample);

  std::string describe() const;
  /// That evidence and the flags that settle it. Empty if there is none.
  std::string warning() const;

 private:
  enum class Sign { kChargePositive, kDischargePositive, kFromState };
  enum class State { kCharge, kDischarge, kRest, kStopped, kUnknown };

  State state_of(std::string_view cell);
  std::optional<Sign> sign_by_states(Table table);
  std::string evidence_against() const;

  const Columns& columns_;
  Sign sign_ = Sign::kChargePositive;
  bool assumed_ = false, has_negative_ = false, several_unknown_words_ = false;
  State reversed_ =
      State::kDischarge;  // with kFromState: the one whose figures have the wrong sign
  State state_ = State::kRest;
  std::string known_cell_;  // a state lasts for many rows
  State known_state_ = State::kUnknown;

  double in_ = 0, out_ = 0;  // ampere-nanoseconds
  Duration time_{};
  std::int64_t samples_ = 0, steps_for_ = 0, steps_against_ = 0;
  std::optional<Voltage> first_voltage_, last_voltage_;
  double last_amperes_ = 0;  // at `last_voltage_`
};

}  // namespace bqemu::logs
