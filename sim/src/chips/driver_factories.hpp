#pragma once

#include <memory>

#include "bqemu/chip.hpp"

namespace bqemu {

// A ChipType hands out its driver, so the drivers above this layer define these.
std::unique_ptr<Driver> make_bq2016_driver(Host& host);
std::unique_ptr<Driver> make_bq2019_driver(Host& host);
std::unique_ptr<Driver> make_bq2023_driver(Host& host);

}  // namespace bqemu
