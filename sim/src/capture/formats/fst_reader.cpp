// GTKWave's FST format is a row of sections: a byte for the kind, a length, and the contents. The
// names come last. Before them are blocks, each with its times and each variable's changes.

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <fstream>
#include <map>
#include <memory>

#include "capture/formats/formats.hpp"
#include "capture/formats/fst_bytes.hpp"
#include "capture/formats/hdl_signals.hpp"

namespace bqemu::capture {
namespace {

enum FstKind : std::uint8_t {
  kFstHeader = 0,
  kFstPlainBlock = 1,
  kFstPauses = 2,
  kFstDeflatedNames = 4,
  kFstAliasBlock = 5,
  kFstLz4Names = 6,
  kFstTwiceLz4Names = 7,
  kFstSignedAliasBlock = 8,
  kFstPackedFile = 254,
  kFstUnfinished = 255,
};

constexpr std::size_t kFstLeadBytes = 9;

// Calls `take` with the kind and contents of each section that is of one of these kinds.
void each_section(const std::filesystem::path& path, std::initializer_list<FstKind> kinds,
                  const auto& take) {
  // A file that is packed as a whole is a gzip file after its lead and its unpacked length. zlib
  // passes any other file through as it is.
  const bool packed = std::ifstream(path, std::ios::binary).get() == kFstPackedFile;
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (packed) lseek(descriptor, kFstLeadBytes + 8, SEEK_SET);
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzdopen(descriptor, "rb"), gzclose);
  std::string block(1 << 16, '\0');
  const auto read = [&](std::uint64_t count, bool keep) {
    std::string bytes;
    for (int got = 0; count > 0; count -= got) {
      got = gzread(file.get(), block.data(), std::min<std::uint64_t>(count, block.size()));
      if (got <= 0) throw damaged_fst(got < 0 ? "it does not unpack" : "it is cut short");
      check_fst_size(bytes.append(block, 0, keep ? got : 0).size());
      check_limit(packed ? gztell(file.get()) : 0, 4 * kMostFstBytes,
                  "an FST file that is packed as a whole unpacks to at most {} bytes");
    }
    return bytes;
  };
  for (int kind = 0; (kind = gzgetc(file.get())) >= 0 && kind != kFstUnfinished;) {
    const bool wanted = std::ranges::count(kinds, kind) > 0;
    const std::string contents = read(FstBytes(read(8, true)).big_endian() - 8, wanted);
    if (wanted) take(static_cast<FstKind>(kind), FstBytes(contents));
  }
}

std::string deflated_if_shorter(std::string_view bytes, std::uint64_t size) {
  return bytes.size() == size ? std::string(bytes) : unpack(FstPacking::kDeflate, bytes, size);
}

// Where each variable's changes are in `data`. The index gives the distance from the previous
// variable's, or counts variables that do not change, or names one that changes in the same way.
std::vector<std::string_view> locate_changes(FstKind kind, FstBytes index, std::string_view data,
                                             std::size_t variables) {
  std::vector<std::string_view> changes(variables);
  std::vector<std::pair<std::size_t, std::uint64_t>> twins;
  std::string_view* previous = nullptr;
  FstBytes rest(data);
  std::uint64_t twin = 0;  // counted from 1
  for (std::uint64_t variable = 0; !index.empty(); ++variable) {
    if (variable >= variables) throw damaged_fst("a block has more signals than there are names");
    const bool odd = (index.rest()[0] & 1) != 0, is_signed = odd && kind == kFstSignedAliasBlock;
    const std::int64_t entry =
        is_signed ? index.signed_varint() >> 1 : static_cast<std::int64_t>(index.varint() >> 1);
    if (entry > 0 && odd) {
      const std::string_view passed = rest.take(entry);
      if (previous != nullptr) *previous = passed;
      previous = &(changes[variable] = rest.rest());
    } else if (entry > 0) {
      variable += entry - 1;
    } else {
      twin = !is_signed ? index.varint() : entry < 0 ? -entry : twin;
      twins.emplace_back(variable, twin - 1);
    }
  }
  for (const auto& [variable, original] : twins) {
    if (original >= variables) throw damaged_fst("a signal repeats one that does not exist");
    changes[variable] = changes[original];
  }
  return changes;
}

// One variable's changes in a block. Each starts with how many of the block's times have passed.
struct FstTrack {
  // False if there is no more.
  bool advance() {
    if (rest.empty()) return false;
    const std::uint64_t lead = rest.varint();
    const bool binary = (lead & 1) == 0;
    time_index += lead >> (bits > 1 ? 1 : binary ? 2 : 4);
    if (bits == 1) {
      value.assign(1, binary ? "01"[lead >> 1 & 1] : "xzhuwl-?"[lead >> 1 & 7]);
    } else if (binary) {
      const std::string_view packed = rest.take((bits + 7) / 8);
      value.resize(bits);
      for (std::size_t i = 0; i < bits; ++i) value[i] = "01"[packed[i / 8] >> (7 - i % 8) & 1];
    } else {
      value = rest.take(bits);
    }
    return true;
  }

  std::size_t variable = 0, bits = 0;
  std::string bytes;
  FstBytes rest{""};  // of `bytes`
  std::uint64_t time_index = 0;
  std::string value;
};

class FstReader {
 public:
  explicit FstReader(ChannelPicker& picker) : picker_(picker), signals_(picker) {}

  void read(const std::filesystem::path& path) {
    each_section(path, {kFstHeader, kFstPauses, kFstDeflatedNames, kFstLz4Names, kFstTwiceLz4Names},
                 [&](FstKind kind, FstBytes bytes) {
                   if (kind == kFstHeader) return read_header(bytes);
                   if (kind == kFstPauses) return read_pauses(bytes);
                   read_names(FstBytes(unpack_names(kind, bytes)));
                 });
    if (widths_.empty()) {
      throw InputError(
          "the FST file has no names of signals, which a simulator writes only when it closes the "
          "file");
    }
    signals_.declare(tick_ns_);
    each_section(path, {kFstPlainBlock, kFstAliasBlock, kFstSignedAliasBlock},
                 [&](FstKind kind, FstBytes bytes) { read_block(kind, bytes); });
    if (started_) advance(std::max(end_, now_));
  }

 private:
  void read_header(FstBytes header) {
    header.big_endian();
    end_ = header.big_endian();
    header.take(48);  // a mark of the byte order, and five counts
    tick_ns_ = std::pow(10.0L, static_cast<std::int8_t>(header.byte()) + 9);
  }

  // The times of $dumpoff and $dumpon.
  void read_pauses(FstBytes bytes) {
    std::uint64_t time = 0;
    for (std::uint64_t count = bytes.varint(); count > 0; --count) {
      const bool recording = bytes.byte() != 0;
      pauses_.emplace_back(time += bytes.varint(), recording);
    }
  }

  static std::string unpack_names(FstKind kind, FstBytes bytes) {
    const std::uint64_t size = bytes.big_endian();
    if (kind == kFstDeflatedNames) return unpack(FstPacking::kDeflate, bytes.rest(), size);
    if (kind == kFstLz4Names) return unpack(FstPacking::kLz4, bytes.rest(), size);
    const std::uint64_t size_between = bytes.varint();
    return unpack(FstPacking::kLz4, unpack(FstPacking::kLz4, bytes.rest(), size_between), size);
  }

  void read_names(FstBytes names) {
    constexpr std::uint8_t kAttribute = 252, kAttributeEnd = 253, kScope = 254, kScopeEnd = 255;
    while (!names.empty()) {
      const std::uint8_t tag = names.byte();
      if (tag == kScopeEnd) signals_.leave_scope();
      if (tag == kScopeEnd || tag == kAttributeEnd) continue;
      names.take(tag == kAttribute ? 2 : 1);  // what sort it is, or a variable's direction
      const std::string_view name = names.text();
      if (tag == kAttribute) {
        names.varint();
      } else if (tag == kScope) {
        signals_.enter_scope(name);
        names.text();
      } else {
        read_variable(tag, name, names);
      }
    }
  }

  void read_variable(std::uint8_t type, std::string_view name, FstBytes& names) {
    // An event, a port of an extended VCD, a text, and four kinds of real.
    constexpr std::array kTypesWithoutBits{0, 18, 21, 3, 4, 20, 29};
    const std::uint64_t width = names.varint(), same_as = names.varint();
    if (same_as == 0) widths_.push_back(width);
    if (same_as > widths_.size() || width > kMostFstBytes)
      throw damaged_fst(quote(name) + " is no signal");
    const std::size_t variable = (same_as == 0 ? widths_.size() : same_as) - 1;
    signals_.add(variable, std::string(name),
                 std::ranges::count(kTypesWithoutBits, type) > 0 ? 0 : widths_[variable]);
  }

  void read_block(FstKind kind, FstBytes block) {
    const std::uint64_t start = block.big_endian();
    block.take(16);  // its end, and the memory that it needs
    const std::uint64_t values_size = block.varint(), packed_values_size = block.varint();
    block.varint();
    const std::string_view values = block.take(packed_values_size);
    if (!std::exchange(started_, true)) {
      advance(start);
      const std::string first_values = deflated_if_shorter(values, values_size);
      FstBytes rest(first_values);
      for (std::size_t i = 0; i < widths_.size() && !rest.empty(); ++i)
        signals_.set(i, rest.take(widths_[i]));
    }
    block.varint();

    FstBytes sizes = block.take_from_end(24);
    const std::uint64_t times_size = sizes.big_endian();
    const std::string times =
        deflated_if_shorter(block.take_from_end(sizes.big_endian()).rest(), times_size);
    const FstBytes index = block.take_from_end(block.take_from_end(8).big_endian());
    const std::vector<std::string_view> changes =
        locate_changes(kind, index, block.rest(), widths_.size());
    const FstPacking packing{block.byte()};

    std::deque<FstTrack> tracks;
    std::uint64_t held = 0;
    for (std::size_t i = 0; i < changes.size(); ++i) {
      if (changes[i].empty() || !signals_.wants(i)) continue;
      FstBytes bytes(changes[i]);
      const std::uint64_t size = bytes.varint();  // 0 if they are not packed
      check_fst_size(held += std::max<std::uint64_t>(size, changes[i].size()));
      FstTrack& track = tracks.emplace_back(FstTrack{i, widths_[i]});
      track.bytes = size == 0 ? std::string(bytes.rest()) : unpack(packing, bytes.rest(), size);
      track.rest = FstBytes(track.bytes);
    }
    play(FstBytes(times), tracks);
  }

  void play(FstBytes times, std::deque<FstTrack>& tracks) {
    std::multimap<std::uint64_t, FstTrack*> due;  // by the index of their next change's time
    for (FstTrack& track : tracks) {
      if (track.advance()) due.emplace(track.time_index, &track);
    }
    for (std::uint64_t time = 0, times_read = 0; !due.empty();) {
      FstTrack* track = due.extract(due.begin()).mapped();
      for (; times_read <= track->time_index; ++times_read) time += times.varint();
      advance(time);
      signals_.set(track->variable, track->value);
      if (track->advance()) due.emplace(track->time_index, track);
    }
  }

  void advance(std::uint64_t time) {
    for (; !pauses_.empty() && pauses_.front().first <= time; pauses_.pop_front()) {
      picker_.advance(static_cast<long double>(pauses_.front().first) * tick_ns_);
      picker_.set_recording(pauses_.front().second);
    }
    picker_.advance(static_cast<long double>(now_ = time) * tick_ns_);
  }

  ChannelPicker& picker_;
  HdlSignals signals_;
  std::vector<std::uint64_t> widths_;  // by variable: a real has 8, and a text 0
  std::deque<std::pair<std::uint64_t, bool>> pauses_;
  long double tick_ns_ = 1;
  std::uint64_t now_ = 0, end_ = 0;
  bool started_ = false;
};

}  // namespace

// It opens with its header's kind and length, or with those of a file that is packed as a whole.
bool is_fst(const std::filesystem::path& path) {
  using namespace std::string_view_literals;
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return false;
  std::string lead(kFstLeadBytes, 'x');
  std::ifstream(path, std::ios::binary).read(lead.data(), kFstLeadBytes);
  return lead == "\0\0\0\0\0\0\0\x01\x49"sv || lead.starts_with("\xFE\0\0\0"sv);
}

std::string read_fst(const std::filesystem::path& path, ChannelPicker& picker) {
  FstReader(picker).read(path);
  return "FST";
}

}  // namespace bqemu::capture
