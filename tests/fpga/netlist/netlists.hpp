#pragma once

#include <map>
#include <string>

#include "bqemu/board_virtual.hpp"

namespace bqemu::test {

/// By names such as "icestick-bq2019/bitstream".
using Netlists = std::map<std::string, std::unique_ptr<BoardLogic> (*)()>;

Netlists netlists();

}  // namespace bqemu::test
