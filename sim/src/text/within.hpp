#pragma once

#include "bqemu/error.hpp"
#include "bqemu/units.hpp"

namespace bqemu {

/// `value`, unless it is out of range.
template <typename Quantity>
Quantity within(Quantity value, Quantity least, Quantity most) {
  if (value >= least && value <= most) return value;
  throw InputError(to_string(value) + " is out of range: use " + to_string(least) + " to " +
                   to_string(most));
}

}  // namespace bqemu
