#include <fmt/format.h>

#include <limits>
#include <utility>

#include "bqemu/bq2023.hpp"
#include "bqemu/error.hpp"
#include "text/hex.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr std::uint8_t kReadPages = 0xC3, kReadField = 0xF0, kWrite = 0x0F, kErase = 0x40;
constexpr std::uint8_t kProgramProfile = 0x99, kProgramCode = 0x5A;
constexpr std::uint16_t kFed = 0x101, kClr = 0x104, kMode = 0x105, kEndOfMap = 0x110;
constexpr Duration kProgramTime = 200us, kEraseTime = 1500us;
constexpr int kSteadyAttempts = 4;

Bytes header(std::uint8_t command, std::uint16_t address) {
  return {command, static_cast<std::uint8_t>(address), static_cast<std::uint8_t>(address >> 8)};
}

int checked_page(int page) {
  if (page < 0 || page >= Bq2023::kFlashPages) throw InputError("a flash page is from 0 to 6");
  return page;
}

}  // namespace

bool Bq2023::is_mapped(std::uint16_t address) {
  return address < kEndOfMap || (address & 0xFF) >= kPageBytes;
}

bool Bq2023::write_goes_on_after(std::uint16_t address) {
  return address <= 0xFF || address == kFed || address == kClr || address == kMode;
}

bool Bq2023::is_flash(std::uint16_t address) {
  const int low = address & 0xFF;
  const bool in_pages = address == low || low >= kPageBytes;
  return address == kFed || (in_pages && low < kFlashPages * kPageBytes);
}

Temperature Bq2023::temperature() {
  return kelvin(static_cast<double>(read("TEMP")) / 4);
}

std::uint8_t Bq2023::program_profile() {
  address_chip();
  host_.send(kProgramProfile);
  const std::uint8_t profile = host_.receive();
  host_.finish();
  return profile;
}

Bytes Bq2023::read_page(std::uint16_t address) {
  return read_run(kReadPages, address, kPageBytes - address % kPageBytes);
}

Bytes Bq2023::read_field(std::uint16_t address) {
  return read_run(kReadField, address, std::numeric_limits<int>::max());
}

Bytes Bq2023::write_memory(std::uint16_t address, std::span<const std::uint8_t> data) {
  address_chip();
  Bytes read_back;
  for (const std::uint8_t byte : data) {
    Bytes sent = read_back.empty() ? header(kWrite, address) : Bytes{};
    sent.push_back(byte);
    send_checked(sent, read_back.empty() ? 0 : static_cast<std::uint8_t>(address));
    if (is_flash(address++)) confirm(kProgramTime);
    read_back.push_back(host_.receive());
  }
  host_.finish();
  return read_back;
}

void Bq2023::erase_page(int page) {
  const auto code = static_cast<std::uint16_t>(checked_page(page) * kPageBytes);
  address_chip();
  send_checked(header(kErase, code));
  confirm(kEraseTime);
}

void Bq2023::lock_page(int page) {
  write(kFed, static_cast<std::uint8_t>(~(1U << checked_page(page))));
}

// The low byte comes first, so it is good if the bytes above it are the same as one read earlier.
std::uint64_t Bq2023::read_bytes(std::uint16_t address, int bytes) {
  const auto read_once = [&] {
    Bytes page = read_page(address);
    page.resize(static_cast<std::size_t>(bytes), 0xFF);
    return little_endian(page);
  };
  std::uint64_t value = read_once();
  if (bytes == 1) return value;
  for (int attempt = 0; attempt < kSteadyAttempts; ++attempt) {
    const std::uint64_t before = std::exchange(value, read_once());
    if (before >> 8 == value >> 8) return value;
  }
  throw BusError("the register's upper byte changed on every read");
}

void Bq2023::write_byte(std::uint16_t address, std::uint8_t value) {
  write_memory(address, {&value, 1});
}

void Bq2023::address_chip() {
  if (selected_) {
    host_.match_rom(*selected_);
  } else {
    host_.skip_rom();
  }
}

void Bq2023::send_checked(const Bytes& bytes, std::uint8_t seed) {
  for (const std::uint8_t byte : bytes) host_.send(byte);
  expect_crc(crc8(bytes, seed));
}

void Bq2023::expect_crc(std::uint8_t expected) {
  const std::uint8_t received = host_.receive();
  if (received != expected) {
    throw BusError(
        fmt::format("wrong CRC: received 0x{:02X}, expected 0x{:02X}", received, expected));
  }
}

void Bq2023::confirm(Duration operation_time) {
  host_.send(kProgramCode);
  host_.finish();
  host_.bench().wait(operation_time);
}

// Reads up to `run_bytes`, fewer where the map ends, and then their CRC.
Bytes Bq2023::read_run(std::uint8_t command, std::uint16_t address, int run_bytes) {
  address_chip();
  send_checked(header(command, address));
  Bytes data;
  while (std::ssize(data) < run_bytes && is_mapped(address++)) data.push_back(host_.receive());
  if (!data.empty()) expect_crc(crc8(data));
  host_.finish();
  return data;
}

}  // namespace bqemu
