#pragma once

#include <functional>

#include "script/statement.hpp"

namespace bqemu::script {

/// A register's name, or an address.
Register take_register(Words& words, const ChipType& type);
std::int64_t take_value(Words& words, const Register& reg);

// These take the rest of the line, such as "= 8000 +- 1%". What they return checks a value against
// that, or reports the value if the line has ended.

std::function<void(Session&, std::int64_t)> take_register_check(Words& words, const Register& reg,
                                                                const ChipType& type);
std::function<void(Session&, double)> take_number_check(Words& words, const std::string& name);

}  // namespace bqemu::script
