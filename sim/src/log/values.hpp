#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "bqemu/log.hpp"
#include "log/layout.hpp"
#include "text/number.hpp"

namespace bqemu::logs {

enum class State { kCharge, kDischarge, kRest, kStopped, kUnknown };

/// What a cell of the state column says: "D", "CC_DChg" and "Discharging" are all discharge.
State state_of(std::string_view cell);

/// How the current's sign relates to its direction.
enum class Sign { kChargePositive, kDischargePositive, kFromState };

/// What no single row shows about the way a log is written.
struct Notation {
  NumberStyle numbers;
  std::optional<Column> date;           ///< The column that completes a time of day.
  std::optional<DateOrder> date_order;  ///< For dates that do not show their own.
  Sign sign = Sign::kChargePositive;
  bool sign_is_assumed = false;   ///< Neither a flag nor a state column gives it.
  bool state_is_obscure = false;  ///< It changes in unknown words, and the current has no sign.
  bool reverse_charge = false;    ///< With kFromState: which state's figures have the wrong sign.
};

/// Reads ahead until the notation is settled, to the end of the table if need be. Throws
/// Doubt if dates or signs stay in doubt; bad cells are left for the reader to report.
Notation find_notation(const Layout& layout, const Columns& columns, const LogOptions& options);

/// A problem that another order of day and month may settle.
Doubt date_doubt(const std::string& problem);

/// The row's time, after its date if that has a column of its own.
std::string time_text(const Cells& row, const Column& time, const std::optional<Column>& date);

}  // namespace bqemu::logs
