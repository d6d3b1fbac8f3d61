#pragma once

#include <memory>

#include "bqemu/model.hpp"

namespace bqemu::test {

/// A die under Yosys's CXXRTL, at 25 C. Of the environment it takes only the sense voltage.
std::unique_ptr<Model> make_cxxrtl_die(const ChipType& type);

}  // namespace bqemu::test
