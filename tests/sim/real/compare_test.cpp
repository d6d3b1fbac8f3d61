#include <map>
#include <regex>
#include <set>

#include "bqemu/monitor.hpp"
#include "sim/real/adapter.hpp"
#include "sim/real/altered_part.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

Quirk reads_ones(std::uint16_t address, std::uint8_t bits) {
  return {[=](ByteRead& read) {
    if (read.address == address) *read.value |= bits;
  }};
}

// Those bits of `shown` are a plain register, which a write to `written` loads.
Quirk stores(std::uint16_t shown, std::uint8_t bits, std::optional<std::uint16_t> written = {}) {
  const auto stored = std::make_shared<std::optional<std::uint8_t>>();
  return {[=](ByteRead& read) {
            if (read.address == shown && *stored)
              read.value = (*read.value & ~bits) | (**stored & bits);
          },
          [=](std::uint16_t address, std::uint8_t value) {
            if (address == shown || address == written) *stored = value;
          }};
}

Quirk silent_if(bool ByteRead::* condition, bool value = true) {
  return {[=](ByteRead& read) {
    if (read.*condition == value) read.value.reset();
  }};
}

Quirk misses_the_read_that_wakes_it() {
  const auto asleep = std::make_shared<bool>();
  return {[=](ByteRead& read) {
            if (std::exchange(*asleep, false)) read.value.reset();
          },
          [=](std::uint16_t address, std::uint8_t value) {
            *asleep = address == 0x62 && value == 0xF6;
          }};
}

Quirk odd_byte(const Bytes& command, std::size_t place) {
  return {.odd_command = command, .odd_place = place};
}

Quirk quirk_for(const ChipType& type, const std::string& id) {
  const auto at = [&](const char* name) { return type.find_register(name).address; };
  std::map<std::string, Quirk> quirks{
      {"break-is-optional", silent_if(&ByteRead::after_break, false)},
      {"no-time-out", silent_if(&ByteRead::paused)},
      {"break-wins", silent_if(&ByteRead::after_half_a_command)},
      {"lone-break", {.answers_a_break = true}},
      // bq2019
      {"temperature-read-only", stores(0x61, 0x01)},
      {"flash-needs-fcmd", stores(0x20, 0xFF)},
      {"calok-read-only", stores(0x77, 0x20)},
      {"offset-writable", reads_ones(0x75, 0x01)},
      {"wake-serves-transfer", misses_the_read_that_wakes_it()},
      // bq2016
      {"reserved-read-0", reads_ones(0x06, 0x80)},
      {"unused-read-0", reads_ones(0x7F, 0x01)},
      {"nac-within-lmd", reads_ones(0x03, 0xFF)},
      {"mcv-not-latched", reads_ones(0x01, 0x20)},
      {"vsb-limit", reads_ones(0x11, 0x07)},
      {"read-only-ignores-writes", stores(0x09, 0xFF)},
      {"pfc-leaves-lmd", stores(0x05, 0xFF, 0x0F)},
      // bq2023
      {"family-code", {}},  // its ID differs
      {"crc-8", odd_byte({0xC3, 0x00, 0x00}, 3)},
      {"silent-after-unknown-command", odd_byte({0xFF, 0x99}, 2)},
      {"silent-after-lost-match", odd_byte({0x99}, 1)},
      {"silent-after-command", odd_byte({0x99, 0x55, 0x99}, 3)},
      {"read-crc-restarts", odd_byte({0xC3, 0x1E, 0x00}, 39)},
      {"last-page", odd_byte({0xC3, 0x0E, 0x01}, 7)},
      {"aliases", odd_byte({0xC3, 0x20, 0x01}, 4)},
      {"gap-ends-command", odd_byte({0xC3, 0x10, 0x01}, 20)},
      {"gap-ends-read", odd_byte({0xF0, 0xFE, 0x01}, 6)},
      {"address-wraps", odd_byte({0xC3, 0xFF, 0xFF}, 6)},
      {"write-crc-seed", odd_byte({0x0F, 0xE0, 0x00}, 7)},
      {"write-needs-crc", stores(0xE0, 0xFF)},
      {"write-ends-at-read-only", odd_byte({0x0F, 0x02, 0x01}, 7)},
      {"program-code", odd_byte({0x0F, 0x00, 0x00}, 8)}};
  if (type.has_counters()) {
    quirks["reserved-read-0"] = reads_ones(at("CLR"), 0x80);
    quirks["clear-bits-read-0"] = reads_ones(at("CLR"), 0x01);
    quirks["counters-read-only"] = stores(at("SCRH"), 0xFF);
    quirks["slow-flags-read-only"] = stores(at("MODE"), 0x30);
    quirks["por-is-a-flag"] = reads_ones(at("CLR"), 0x40);
  }
  return quirks.at(id);
}

ChipConfig part_in_use(const ChipType& type) {
  return patterned(type, std::min<std::size_t>(type.flash_bytes, 0x60));
}

// What a question may touch, as the bus shows it.
Bytes touchable_bytes(const Part& part) {
  const std::unique_ptr<Driver> driver = part.type->make_driver(*part.host);
  if (part.rom) dynamic_cast<Bq2023&>(*driver).select(part.rom);
  Bytes bytes{driver->read(part.rom ? 0xE0 : 0x20)};
  for (const Register& reg : part.type->registers) {
    if (reg.bits == 8) bytes.push_back(driver->read(reg.address));
  }
  return bytes;
}

TEST_CASE("every question differs for a part that was altered so, and leaves it as it was") {
  for (const ChipType* type : chip_types()) {
    for (const std::string& id : question_ids(*type)) {
      CAPTURE(type->name, id);
      ChipConfig config = part_in_use(*type);
      if (id == "family-code") config.id[0] = 0x2D;
      Bench bench(config);
      const std::unique_ptr<Host> host = altered_host(type->bus, bench, quirk_for(*type, id));
      const Part part = find_parts(*type, *host).front();
      const Bytes before = touchable_bytes(part);
      const Comparison result = compare_part(part, {.allow_writes = true, .only = {id}}).at(0);
      CAPTURE(result.part, result.rtl);
      CHECK(result.verdict == Verdict::Differs);
      CHECK(touchable_bytes(part) == before);
    }
  }
}

TEST_CASE("a used part agrees on every question, and only a permitted one writes") {
  for (const ChipType* type : chip_types()) {
    for (const bool allow_writes : {false, true}) {
      Bench bench(part_in_use(*type));
      run(bench, 20, 5min);
      bench.wait(5s);
      const std::unique_ptr<Host> host = altered_host(type->bus, bench, {});
      const Part part = find_parts(*type, *host).front();
      if (type->has_counters()) type->make_driver(*host)->write("CLR", 0x00);
      const auto state = [&] {
        return std::tuple(touchable_bytes(part), bench.chip().flash(), bench.chip().state().ram);
      };
      const auto before = state();
      Monitor monitor(bench, *type);
      int writes = 0, skipped = 0;
      monitor.on_transfer([&](const Transfer& transfer) {
        if (transfer.kind == Transfer::Kind::Write || transfer.kind == Transfer::Kind::Erase)
          ++writes;
      });
      for (const Comparison& result : compare_part(part, {allow_writes})) {
        CAPTURE(type->name, result.id, result.part, result.rtl);
        CHECK(result.verdict != Verdict::Differs);
        if (result.verdict == Verdict::Skipped) ++skipped;
      }
      CHECK(state() == before);
      CHECK((writes > 0) == allow_writes);
      CHECK((skipped == 0) == allow_writes);
    }
  }
}

TEST_CASE("a link that fails within a question leaves no write behind, or names it") {
  int put_back = 0, named = 0;
  for (int from = 0; from < 200; from += 9) {
    for (const int losses : {4, 1000}) {  // enough for one transfer to fail, or for all
      Desk desk{ChipConfig(bq2016_type())};
      desk.open();
      const Part part{&desk.type, desk.host.get()};
      const std::uint8_t pfc = desk.bench.chip().peek(0x0F);
      desk.adapter.outward = [sent = 0, lost = 0, from, losses](std::uint8_t byte) mutable {
        return sent++ >= from && byte == 0 && lost++ < losses ? std::nullopt : std::optional(byte);
      };
      const std::string error =
          error_of([&] { compare_part(part, {.allow_writes = true, .only = {"pfc-leaves-lmd"}}); });
      CAPTURE(from, losses, error);
      if (desk.bench.chip().peek(0x0F) == pfc) {
        if (error != "no error") ++put_back;
      } else {
        CHECK(mentions(error, "could not put PFC back"));
        ++named;
      }
    }
  }
  CHECK(put_back > 0);
  CHECK(named > 0);
}

TEST_CASE("the names on a chip's page are its questions") {
  const std::regex name(R"(\[`([a-z0-9-]+)`\](?!\())");
  for (const ChipType* type : chip_types()) {
    const std::string page =
        read_file(source_file("docs/chips/" + std::string(type->name) + ".md"));
    const std::multiset<std::string> names(
        std::sregex_token_iterator(page.begin(), page.end(), name, 1),
        std::sregex_token_iterator());
    const std::vector<std::string> ids = question_ids(*type);
    CHECK(names == std::multiset<std::string>(ids.begin(), ids.end()));
  }
}

}  // namespace
}  // namespace bqemu::test
