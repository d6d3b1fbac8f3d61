#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "bqemu/log.hpp"
#include "log/number.hpp"
#include "log/table.hpp"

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
  bool reverse_charge = false;  ///< With kFromState: which state's figures have the wrong sign.
};

/// Reads ahead until the notation is settled, to the end of the table if need be. Throws
/// InputError if dates or signs stay in doubt; bad cells are left for the reader to report.
Notation survey(Table table, const LogOptions& options);

/// The row's time, after its date if that has a column of its own.
std::string time_text(const Cells& row, const Column& time, const std::optional<Column>& date);

}  // namespace bqemu::logs
