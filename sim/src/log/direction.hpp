#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "bqemu/log.hpp"
#include "log/columns.hpp"

namespace bqemu::logs {

/// Watches a log whose sign was assumed, for evidence that the assumption is wrong.
class DirectionCheck {
 public:
  void see(const LogSample& sample);

  /// The evidence and the flags that settle it, if there is any.
  std::optional<std::string> warning(const Columns& columns) const;

 private:
  void see_step(double amperes, Voltage voltage);

  double in_ = 0, out_ = 0;  // ampere-nanoseconds
  Duration time_{};
  std::size_t samples_ = 0;
  std::optional<Voltage> first_voltage_, last_voltage_;
  double last_amperes_ = 0;  // at `last_voltage_`
  std::size_t steps_for_ = 0, steps_against_ = 0;
};

}  // namespace bqemu::logs
