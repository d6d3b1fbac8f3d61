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

  /// A row's current, with charge positive. A state that is not known continues the one before.
  double amperes(double figure, const CellRow& row);
  /// Whether that row's state was such a one.
  bool lacks_state() const { return needs_state() && last_state_ == State::kUnknown; }

  /// Watches the samples for evidence that an assumed sign is wrong.
  void see(const LogSample& sample, const CellRow& row);

  /// Throws InputError if more than a little of the charge has flowed in states that are not known.
  void finish(const std::string& file) const;

  std::string describe() const;
  /// That evidence and the flags that settle it. Empty if there is none.
  std::string warning() const;
  const RowCount& unknown_rows() const { return unknown_rows_; }

 private:
  enum class Sign { kChargePositive, kDischargePositive, kFromState };
  enum class State { kCharge, kDischarge, kRest, kStopped, kUnknown };

  // How often a figure has moved with the charge, and how often against it.
  struct Witness {
    std::size_t index = 0;
    int trend = 1;
    std::optional<double> last;
    std::int64_t agreeing = 0, contrary = 0;
  };

  State state_of(std::string_view cell) const;
  State state_in(const CellRow& row);
  std::optional<Sign> sign_by_states(Table table, bool named);
  std::string evidence_against() const;

  const Cells& names_;
  const Columns& columns_;
  Sign sign_ = Sign::kChargePositive;
  bool assumed_ = false, has_negative_ = false, several_unknown_words_ = false;
  State reversed_ =
      State::kDischarge;  // with kFromState: the one whose figures have the wrong sign
  State state_ = State::kRest;
  std::string unknown_cell_;  // the first
  RowCount unknown_rows_;
  std::string last_cell_;  // a state lasts for many rows
  State last_state_ = State::kUnknown;

  double in_ = 0, out_ = 0, unknown_ = 0;  // ampere-nanoseconds
  double unknown_amperes_ = 0;             // of the row before
  Duration time_{};
  std::int64_t samples_ = 0;
  std::vector<Witness> counters_;
  Witness voltage_;
  double first_volts_ = 0, last_amperes_ = 0;  // the latter at `voltage_.last`
};

}  // namespace bqemu::logs
