#include <fmt/format.h>
#include <zlib.h>

#include <charconv>
#include <cstring>
#include <new>
#include <numbers>
#include <unordered_map>

#include "bqemu/output_file.hpp"
#include "wave/wave_file.hpp"

// GTKWave's FST format: a header, blocks of changes, the signals' widths, and their names.
// Each of those is a section: one byte for its kind, then its length, then its contents.

namespace bqemu {
namespace {

enum class FstSection : char { Header = 0, Widths = 3, Names = 4, Changes = 8 };
enum class FstType : char { Real = 3, Wire = 16, Text = 21 };

void put_big_endian(std::string& bytes, std::uint64_t value, int count = 8) {
  for (int i = 0; i < count; ++i) bytes += static_cast<char>(value >> (56 - 8 * i));
}

void put_varint(std::string& bytes, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  bytes += static_cast<char>(value);
}

void put_signed_varint(std::string& bytes, std::int64_t value) {
  for (; value < -0x40 || value >= 0x40; value >>= 7) bytes += static_cast<char>(value | 0x80);
  bytes += static_cast<char>(value & 0x7F);
}

// In this machine's byte order, which the header shows by an example.
void put_double(std::string& bytes, double value) {
  bytes.resize(bytes.size() + sizeof value);
  std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
}

std::string fst_section(FstSection kind, std::string_view contents) {
  std::string bytes(1, static_cast<char>(kind));
  put_big_endian(bytes, contents.size() + 8);
  return bytes += contents;
}

enum class Framing { Zlib = MAX_WBITS, Gzip = MAX_WBITS + 16 };

std::string deflated(std::string bytes, Framing framing, int level = 4) {
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, static_cast<int>(framing), 8, Z_DEFAULT_STRATEGY) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);  // cannot fail with that much room
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

// A reader knows from the two lengths which of them it has.
std::string deflated_if_shorter(const std::string& bytes, int level = 4) {
  constexpr std::size_t kWorthTrying = 32;
  if (bytes.size() < kWorthTrying) return bytes;
  std::string packed = deflated(bytes, Framing::Zlib, level);
  return packed.size() < bytes.size() ? packed : bytes;
}

FstType fst_type(const Probe& probe) {
  if (probe.words) return FstType::Text;
  return probe.bits == 0 ? FstType::Real : FstType::Wire;
}

// To 12 digits, so that a viewer shows 0.3 and not 0.30000000000000004.
double rounded_real(const Probe& probe, std::int64_t value) {
  double number = static_cast<double>(value) * probe.scale;
  const std::string digits = fmt::format("{:.12g}", number);
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

class FstFile final : public WaveFile {
 public:
  FstFile(const std::filesystem::path& path, const std::vector<Signal>& signals)
      : file_(path), signals_(signals), tracks_(signals.size()) {
    file_.write(header());
  }

  void advance(Duration time) override {
    if (!start_) start_ = block_start_ = now_ = time;
    if (held_bytes_ + times_.size() >= kBlockBytes) write_block();
    add_time(time);
  }

  void record(std::size_t index) override {
    const auto& [scope, probe, value] = signals_[index];
    Track& track = tracks_[index];
    std::string& bytes = track.changes;
    held_bytes_ -= bytes.size();

    // A change starts with how many of the block's times have passed since the signal's last.
    const std::uint64_t steps = time_count_ - 1 - track.time_index;
    const auto bits = static_cast<std::uint64_t>(value);
    if (probe.words) {
      const std::string words = probe.words(value);
      put_varint(bytes, steps << 1);
      put_varint(bytes, words.size());
      bytes += words;
    } else if (probe.bits == 0) {
      put_varint(bytes, steps << 1 | 1);
      put_double(bytes, rounded_real(probe, value));
    } else if (probe.bits == 1) {
      put_varint(bytes, steps << 2 | (bits & 1) << 1);
    } else {
      put_varint(bytes, steps << 1);
      put_big_endian(bytes, bits << (64 - probe.bits), (probe.bits + 7) / 8);
    }
    held_bytes_ += bytes.size();
    track.time_index = time_count_ - 1;
    track.latest = value;
  }

  void close() override {
    write_block();
    file_.write(widths());
    file_.write(names());
    file_.overwrite(0, header());
    file_.commit();
  }

  bool stores_reals() const override { return false; }

 private:
  static constexpr std::size_t kBlockBytes = 4 << 20;  // held in memory before compression

  struct Track {
    std::string changes;  // in this block
    std::uint64_t time_index = 0;
    std::int64_t at_block_start = 0, latest = 0;
  };

  static std::uint64_t ns(Duration time) { return static_cast<std::uint64_t>(time.count()); }

  bool opens_scope(std::size_t i) const {
    return i == 0 || signals_[i].scope != signals_[i - 1].scope;
  }

  void add_time(Duration time) {
    put_varint(times_, ns(time_count_ == 0 ? time : time - now_));
    ++time_count_;
    now_ = time;
  }

  std::string header() const {
    constexpr char kNanoseconds = -9;
    constexpr std::size_t kContentBytes = 321;  // ends with a date and options, all left at 0
    std::uint64_t scopes = 0;
    for (std::size_t i = 0; i < signals_.size(); ++i) scopes += opens_scope(i) ? 1 : 0;

    std::string bytes;
    put_big_endian(bytes, ns(start_.value_or(now_)));
    put_big_endian(bytes, ns(now_));
    put_double(bytes, std::numbers::e);
    put_big_endian(bytes, kBlockBytes);
    put_big_endian(bytes, scopes);
    put_big_endian(bytes, signals_.size());  // names
    put_big_endian(bytes, signals_.size());  // distinct signals
    put_big_endian(bytes, blocks_);
    bytes += kNanoseconds;
    bytes += "bqemu";
    bytes.resize(kContentBytes);
    return fst_section(FstSection::Header, bytes);
  }

  std::string widths() const {
    constexpr std::uint64_t kAnyLength = 0xFFFF'FFFF;
    std::string table;
    for (const Signal& signal : signals_) {
      put_varint(table, signal.probe.words ? kAnyLength : signal.probe.bits);
    }
    std::string bytes;
    put_big_endian(bytes, table.size());
    put_big_endian(bytes, signals_.size());
    return fst_section(FstSection::Widths, bytes + deflated_if_shorter(table));
  }

  std::string names() const {
    constexpr char kScope = '\xFE', kScopeEnd = '\xFF';
    std::string tree;
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      const Probe& probe = signals_[i].probe;
      if (opens_scope(i)) {
        if (i > 0) tree += kScopeEnd;
        tree += std::string{kScope, 0} + signals_[i].scope + std::string(2, 0);  // of a module
      }
      const FstType type = fst_type(probe);
      tree += std::string{static_cast<char>(type), 0} + probe.name;  // with no direction
      if (type == FstType::Wire && probe.bits > 1) tree += fmt::format(" [{}:0]", probe.bits - 1);
      tree += '\0';
      if (type == FstType::Wire) put_varint(tree, probe.bits);
      if (type != FstType::Wire) put_varint(tree, type == FstType::Real ? sizeof(double) : 0);
      tree += '\0';  // no other name for the same signal
    }
    tree += kScopeEnd;
    std::string bytes;
    put_big_endian(bytes, tree.size());
    return fst_section(FstSection::Names, bytes + deflated(tree, Framing::Gzip));
  }

  // Lets a reader begin at any block.
  void put_starting_values(std::string& bytes) const {
    std::string values;
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      const Probe& probe = signals_[i].probe;
      const std::int64_t value = tracks_[i].at_block_start;
      if (fst_type(probe) == FstType::Real) put_double(values, rounded_real(probe, value));
      if (fst_type(probe) != FstType::Wire) continue;
      for (int bit = probe.bits - 1; bit >= 0; --bit) values += (value >> bit & 1) != 0 ? '1' : '0';
    }
    const std::string packed = deflated_if_shorter(values);
    put_varint(bytes, values.size());
    put_varint(bytes, packed.size());
    put_varint(bytes, signals_.size());
    bytes += packed;
  }

  // Each signal's changes, and then an index that says where they are. An even entry counts signals
  // without a change, and an odd one is a distance or, if negative, an earlier signal's number.
  void put_changes(std::string& bytes) const {
    put_varint(bytes, signals_.size());
    std::size_t previous = bytes.size();
    bytes += 'Z';  // for zlib
    std::string index;
    std::unordered_map<std::string_view, std::int64_t> numbers;
    std::int64_t number = 0;
    std::uint64_t unchanged = 0;
    for (const Track& track : tracks_) {
      ++number;
      if (track.changes.empty()) {
        ++unchanged;
        continue;
      }
      if (unchanged > 0) put_varint(index, unchanged << 1);
      unchanged = 0;
      if (const auto [twin, is_new] = numbers.emplace(track.changes, number); !is_new) {
        put_signed_varint(index, -2 * twin->second + 1);
        continue;
      }
      put_signed_varint(index, 2 * static_cast<std::int64_t>(bytes.size() - previous) + 1);
      previous = bytes.size();
      const std::string packed = deflated_if_shorter(track.changes);
      put_varint(bytes, packed.size() < track.changes.size() ? track.changes.size() : 0);
      bytes += packed;
    }
    if (unchanged > 0) put_varint(index, unchanged << 1);
    bytes += index;
    put_big_endian(bytes, index.size());
  }

  void write_block() {
    // A reader needs one change in every block.
    if (held_bytes_ == 0 && !signals_.empty()) record(0);

    std::string bytes;
    put_big_endian(bytes, ns(block_start_));
    put_big_endian(bytes, ns(now_));
    put_big_endian(bytes, held_bytes_);
    put_starting_values(bytes);
    put_changes(bytes);
    const std::string packed_times = deflated_if_shorter(times_, Z_DEFAULT_COMPRESSION);
    bytes += packed_times;
    put_big_endian(bytes, times_.size());
    put_big_endian(bytes, packed_times.size());
    put_big_endian(bytes, time_count_);
    file_.write(fst_section(FstSection::Changes, bytes));
    ++blocks_;

    // The next block begins where this one ends, so that every time lies in one.
    for (Track& track : tracks_) track = {{}, 0, track.latest, track.latest};
    times_.clear();
    time_count_ = held_bytes_ = 0;
    add_time(block_start_ = now_);
  }

  OutputFile file_;
  const std::vector<Signal>& signals_;
  std::vector<Track> tracks_;
  std::optional<Duration> start_;
  Duration block_start_{}, now_{};
  std::string times_;  // of this block, each as the step from the one before
  std::uint64_t time_count_ = 0, held_bytes_ = 0, blocks_ = 0;
};

}  // namespace

std::unique_ptr<WaveFile> open_fst(const std::filesystem::path& path,
                                   const std::vector<Signal>& signals) {
  return std::make_unique<FstFile>(path, signals);
}

}  // namespace bqemu
