// Flash as hosts get it wrong.

#include <set>

#include "pack_script.hpp"

namespace bqemu::test {
namespace {

const std::string kProgram0x20 = "write FPA 0x20\nwrite FPD {}\nwrite FCMD 0x0F\nwait 1ms\n";

std::string program(int value) {
  return fmt::format(fmt::runtime(kProgram0x20), value);
}

TEST_CASE("erases are counted by page, and warned of past the rated 10,000") {
  PackScript pack("chip bq2019 load=worn.json",
                  {{"worn.json", R"({"format": 1, "chip": "bq2019", "erases": [0, 9998, 5, 0]})"}});
  pack.run(
      "repeat 2\nwrite FCMD 0x41\nread FCMD\nwait 2ms\nwrite FCMD 0x42\nwait 2ms\nend\npeek erases "
      "= 10000");
  CHECK(pack.simulation.bench().chip().state().erases ==
        std::vector<std::int64_t>{0, 10'000, 7, 0});
  CHECK_THAT(pack.warnings(), Equals(""));
  pack.run("write FCMD 0x41\nwait 2ms");
  CHECK_THAT(pack.warnings(),
             ContainsSubstring("flash-wear: flash page 1 is erased more than the 10000 times"));
}

TEST_CASE("a bq2023's erase is counted, unless its page is locked") {
  Bq2023Rig rig;
  rig.chip.lock_page(2);
  rig.chip.lock_page(3);
  for (const int page : {1, 2, 6, 6}) rig.chip.erase_page(page);
  rig.bench.wait(1ms);
  CHECK(rig.bench.chip().state().erases == std::vector<std::int64_t>{0, 1, 0, 0, 0, 0, 2});
  CHECK(rig.bench.pack_warnings().empty());
}

TEST_CASE("programming that needs a bit to rise is warned of") {
  SECTION("a byte") {
    PackScript pack("chip bq2019\n" + program(0xF5) + program(0x35));
    CHECK_THAT(pack.warnings(), Equals(""));
    pack.run(program(0x3F));
    CHECK_THAT(pack.warnings(),
               ContainsSubstring("programs 0x3F over 0x35 at 0x20, which leaves 0x35"));
  }
  SECTION("a page from RAM") {
    PackScript pack(
        "chip bq2019\nwrite 0x05 1\nwrite FCMD 0x45\nwait 2ms\nwrite 0x05 2\nwrite FCMD 0x45\nwait "
        "2ms");
    CHECK_THAT(pack.warnings(),
               ContainsSubstring("programs 0x02 over 0x01 at 0x05, which leaves 0x00"));
  }
  SECTION("on SDQ") {
    PackScript pack("chip bq2023\nwrite 0x40 0x0F\nwrite 0x40 0xF0");
    CHECK_THAT(pack.warnings(), ContainsSubstring("programs 0xF0 over 0x0F at 0x40"));
  }
}

TEST_CASE("on request a power cut leaves a byte half programmed, the same way for one seed") {
  const auto torn = [](const std::string& fault) {
    PackScript pack("chip bq2019\n" + fault + "\nfault power-cut 40us\n" + program(0x0A) +
                    "wait 1s");
    return static_cast<int>(pack.simulation.bench().chip().flash().at(0x20));
  };
  CHECK(torn("") == 0x0A);
  CHECK(torn("fault half-program\nfault none") == 0x0A);
  std::set<int> results;
  for (int seed = 0; seed < 8; ++seed) {
    const int byte = torn(fmt::format("fault half-program seed={}", seed));
    CHECK(byte == torn(fmt::format("fault half-program seed={}", seed)));
    CHECK(((byte & 0x0A) == 0x0A && byte != 0x0A && byte != 0xFF));
    results.insert(byte);
  }
  CHECK(results.size() > 4);
}

TEST_CASE("an image with bytes that the chip never shows, or that locks every page, is warned of") {
  const auto warnings = [](const std::string& chip, const std::string& image) {
    return PackScript("chip " + chip + " flash=a.hex", {{"a.hex", image}}).warnings();
  };
  CHECK_THAT(warnings("bq2019", "@5F 00 @75 00 00 00"), Equals(""));
  CHECK_THAT(warnings("bq2019", "@78 12"),
             ContainsSubstring("0x12 at 0x78, which the chip never shows: an ID"));
  CHECK_THAT(warnings("bq2019", "@63 00"),
             ContainsSubstring("at 0x63, which the chip never shows"));
  CHECK_THAT(warnings("bq2023", "@E0 40"), Equals(""));
  CHECK_THAT(warnings("bq2023", "@E0 80"), ContainsSubstring("locks every page"));
}

}  // namespace
}  // namespace bqemu::test
