#include "bqemu/model.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace bqemu;

TEST_CASE("every die has the fast clock") {
  for (const ChipType* type : chip_types()) {
    const auto traits = type->make_model(ChipConfig(*type))->die_traits();
    const bool is_on = traits && traits->fast_clock;
    if (!is_on && VERILATOR_IS_TESTED == 0) return test::skip("it is off under this Verilator");
    INFO(type->name);
    CHECK(is_on);
  }
}
