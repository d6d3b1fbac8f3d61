#include "text/number.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "bqemu/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "text/number_table.hpp"

using namespace bqemu;

TEST_CASE("a number of any length is rounded as the C library rounds it") {
  std::mt19937_64 random(test::random_seed());
  for (int i = 0; i < 20'000; ++i) {
    std::string text = fmt::format("{}{}", random() >> random() % 64, random() % 1000);
    text.insert(random() % (text.size() + 1), ".");
    if (i % 2 == 0) text += fmt::format("e{:+}", static_cast<int>(random() % 81) - 40);
    if (i % 3 == 0) text.insert(0, "-");
    if (parse_plain_number(text) != std::strtold(text.c_str(), nullptr)) FAIL(text);
  }
  for (const char* text : {"", "-", ".", "1e", "1e+-2", "e5", "1e99999", "1e99999999999", "inf"}) {
    CHECK_FALSE(parse_plain_number(text));
  }
}

TEST_CASE("a small table of numbers is read however it was saved") {
  const test::ScratchDir folder;
  const auto read = [&](const char* text) {
    return read_number_table(folder.write("a.csv", text), {"soc", "volts"}, 2);
  };
  const auto rows = read("Cell 7\r\n\r\nsoc;volts;\r\n0;3,25;\r\n# full\r\n\"100\"; 4,5\r\n");
  REQUIRE(rows.size() == 2);
  CHECK(rows[0].numbers == std::vector{0.0, 3.25});
  CHECK(rows[1].numbers == std::vector{100.0, 4.5});
  CHECK(rows[1].line == 6);
  CHECK(read("Volts,note,SOC\n3,empty,0\n").at(0).numbers == std::vector{0.0, 3.0});
  CHECK_THROWS_WITH(read("soc,volts\n1,3,5\n"), ContainsSubstring(":2: the row has 3 cells"));
  CHECK_THROWS_WITH(read("soc,volts\nO,3\n"), ContainsSubstring(":2: 'O' is not a number"));
  CHECK_THROWS_WITH(read("soc,volts\n0,3\n1,3\n2,3\n"), ContainsSubstring(":4: this table has"));
  CHECK_THROWS_WITH(read("0,3\n"), ContainsSubstring("must include soc and volts"));
}
