#include "bqemu/log.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace bqemu;
using namespace std::chrono_literals;

TEST_CASE("time counts from the first sample") {
  const test::ScratchDir folder;
  LogReader log(folder.write("a.csv", "Test Time / s,Voltage / V,Current / A\n5,4,1\n7.5,4,-2\n"),
                {});
  CHECK(log.next().value().time == 0s);
  const LogSample second = log.next().value();
  CHECK(second.time == 2500ms);
  CHECK(second.amperes == -2);
  CHECK_FALSE(log.next());
}
