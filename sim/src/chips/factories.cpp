#include "bqemu/bq2016.hpp"
#include "bqemu/bq2019.hpp"
#include "bqemu/bq2023.hpp"
#include "chips/driver_factories.hpp"

namespace bqemu {

std::unique_ptr<Driver> make_bq2016_driver(Host& host) {
  return std::make_unique<Bq2016>(dynamic_cast<HdqHost&>(host));
}

std::unique_ptr<Driver> make_bq2019_driver(Host& host) {
  return std::make_unique<Bq2019>(dynamic_cast<HdqHost&>(host));
}

std::unique_ptr<Driver> make_bq2023_driver(Host& host) {
  return std::make_unique<Bq2023>(dynamic_cast<SdqHost&>(host));
}

}  // namespace bqemu
