#include <algorithm>
#include <array>
#include <fstream>
#include <random>

#include "bqemu/board_spi_flash.hpp"
#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"

namespace bqemu {
namespace {

enum Opcode : std::uint8_t {
  kProgram = 0x02,
  kRead = 0x03,
  kWriteDisable = 0x04,
  kReadStatus = 0x05,
  kWriteEnable = 0x06,
  kEraseSector = 0x20,
  kReadId = 0x9F,
  kWake = 0xAB,
  kPowerDown = 0xB9,
};

constexpr std::size_t kHeaderBytes = 4;  // opcode and address
constexpr std::array<std::uint8_t, 3> kJedecId{0xEF, 0x40, 0x18};

std::int64_t clocks_in(Duration time) {
  return std::llround(to_seconds(time) * kBoardClockHz);
}

}  // namespace

bool SpiFlash::clock(bool cs_n, bool sck, bool mosi) {
  ++clocks_;
  if (operation_ && clocks_ >= operation_->end) {
    write(operation_->address, operation_->result);
    operation_.reset();
    enabled_ = false;
    ++operations_done_;
  }

  if (selected_ && sck && !sck_) {
    input_ = static_cast<std::uint8_t>(input_ << 1 | (mosi ? 1 : 0));
    if (++bits_ == 8) {
      if (received_.empty()) accepted_ = accepts(input_);
      received_.push_back(input_);
      output_ = accepted_ ? next_output() : 0xFF;
      bits_ = 0;
      ++bytes_clocked_;
    }
  } else if (selected_ && !sck && sck_) {
    miso_ = (output_ >> (7 - bits_) & 1) != 0;
  }

  if (selected_ && cs_n) {
    if (!received_.empty() && !(accepted_ && execute())) ++commands_ignored_;
    received_.clear();
    bits_ = 0;
    output_ = 0xFF;
    miso_ = true;
  }
  selected_ = !cs_n;
  sck_ = sck;
  return clocks_ < held_until_ ? held_level_ : miso_;
}

void SpiFlash::hold_miso(bool level, Duration time) {
  held_level_ = level;
  held_until_ = clocks_ + clocks_in(time);
}

void SpiFlash::cut_power(unsigned seed) {
  if (operation_) {
    std::mt19937 random(seed);
    std::bernoulli_distribution reached(static_cast<double>(clocks_ - operation_->start) /
                                        static_cast<double>(operation_->end - operation_->start));
    Bytes bytes = read(operation_->address, operation_->result.size());
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      const int changing = bytes[i] ^ operation_->result[i];
      for (int mask = 1; mask <= changing; mask <<= 1) {
        if ((changing & mask) != 0 && reached(random)) bytes[i] ^= mask;
      }
    }
    write(operation_->address, bytes);
    operation_.reset();
  }
  accepted_ = enabled_ = false;
  received_.clear();
  clock(true, false, false);
  asleep_ = true;
}

std::uint8_t SpiFlash::at(std::uint32_t address) const {
  const auto sector = sectors_.find(address % kBytes / kSectorBytes);
  return sector == sectors_.end() ? 0xFF : sector->second[address % kSectorBytes];
}

Bytes SpiFlash::read(std::uint32_t address, std::size_t count) const {
  Bytes bytes(count, 0xFF);
  for (std::size_t done = 0; done < count;) {
    const std::size_t from = (address + done) % kBytes, offset = from % kSectorBytes;
    const std::size_t part = std::min(count - done, kSectorBytes - offset);
    const auto sector = sectors_.find(static_cast<std::uint32_t>(from / kSectorBytes));
    if (sector != sectors_.end()) std::copy_n(&sector->second[offset], part, &bytes[done]);
    done += part;
  }
  return bytes;
}

void SpiFlash::write(std::uint32_t address, const Bytes& bytes) {
  for (const std::uint8_t byte : bytes) {
    const auto sector = sectors_.try_emplace(address % kBytes / kSectorBytes, kSectorBytes, 0xFF);
    sector.first->second[address++ % kSectorBytes] = byte;
  }
}

void SpiFlash::load(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error == std::errc::no_such_file_or_directory) return;
  if (error) throw InputError({path.string()}, error.message());
  if (size > kBytes) throw InputError({path.string()}, "an SPI flash holds at most 16 MB");
  Bytes bytes(size);
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size))) {
    throw InputError({path.string()}, "cannot be read");
  }
  write(0, bytes);
}

void SpiFlash::save(const std::filesystem::path& path) const {
  const std::size_t sectors = sectors_.empty() ? 0 : sectors_.rbegin()->first + 1;
  std::string dump(sectors * kSectorBytes, '\xFF');
  for (const auto& [index, bytes] : sectors_) {
    std::copy(bytes.begin(), bytes.end(), &dump[std::size_t{index} * kSectorBytes]);
  }
  OutputFile file(path);
  file.write(dump);
  file.commit();
}

std::uint32_t SpiFlash::address() const {
  return received_[1] << 16 | received_[2] << 8 | received_[3];
}

bool SpiFlash::accepts(std::uint8_t opcode) const {
  if (asleep_) return opcode == kWake;
  return clocks_ >= awake_from_ && (!busy() || opcode == kReadStatus);
}

std::uint8_t SpiFlash::next_output() const {
  if (received_[0] == kReadStatus) return (busy() ? 1 : 0) | (enabled_ ? 2 : 0);
  if (received_[0] == kReadId && received_.size() <= kJedecId.size()) {
    return kJedecId.at(received_.size() - 1);
  }
  if (received_[0] != kRead || received_.size() < kHeaderBytes) return 0xFF;
  return at(address() + static_cast<std::uint32_t>(received_.size() - kHeaderBytes));
}

// What happens when CS rises. False if the command is ignored.
bool SpiFlash::execute() {
  const std::uint8_t opcode = received_[0];
  const std::size_t size = received_.size();
  if (opcode == kRead || opcode == kReadStatus || opcode == kReadId) return true;
  if (bits_ != 0) return false;
  if (write_protected_ && (opcode == kEraseSector || opcode == kProgram)) return false;

  if (opcode == kWake) {
    if (asleep_) awake_from_ = clocks_ + clocks_in(timing_.wake);
    asleep_ = false;
  } else if (opcode == kPowerDown && size == 1) {
    asleep_ = true;
  } else if ((opcode == kWriteEnable || opcode == kWriteDisable) && size == 1) {
    enabled_ = opcode == kWriteEnable;
  } else if (opcode == kEraseSector && enabled_ && size == kHeaderBytes) {
    const std::uint32_t sector = address() / kSectorBytes * kSectorBytes;
    ++erase_counts_[sector];
    start(sector, Bytes(kSectorBytes, 0xFF), timing_.erase);
  } else if (opcode == kProgram && enabled_ && size > kHeaderBytes) {
    const std::uint32_t page = address() / kPageBytes * kPageBytes;
    const Bytes before = read(page, kPageBytes);
    Bytes result = before;
    for (std::size_t i = kHeaderBytes; i < size; ++i) {
      const std::size_t offset = (address() + i - kHeaderBytes) % kPageBytes;  // it wraps
      result[offset] = before[offset] & received_[i];
    }
    start(page, result, timing_.program);
  } else {
    return false;
  }
  return true;
}

void SpiFlash::start(std::uint32_t address, Bytes result, Duration time) {
  if (worn_out_) result = read(address, result.size());
  operation_ = {address, std::move(result), clocks_, clocks_ + clocks_in(time)};
}

}  // namespace bqemu
