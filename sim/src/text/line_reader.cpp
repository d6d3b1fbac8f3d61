#include "text/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include "support/utf8.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kChunkBytes = std::size_t{1} << 16;
constexpr std::string_view kUtf8Mark = "\uFEFF";
constexpr char32_t kReplacement = 0xFFFD;
constexpr char kDosEndOfFile = '\x1A';

struct Signature {
  std::string_view bytes;
  std::string_view advice;
};

constexpr std::array<Signature, 8> kSignatures{{
    {"PK\x03\x04", "a zip archive or an xlsx workbook: unpack it, or save it as CSV"},
    {"\xD0\xCF\x11\xE0", "an xls workbook: save it as CSV"},
    {"\x1F\x8B", "a gzip archive: unpack it first"},
    {"PAR1\x15", "a Parquet file: convert it to CSV"},
    {"BIO-LOGIC MODULAR FILE", "a BioLogic mpr file: export it as text"},
    {"%PDF-", "a PDF document"},
    {"\xFF\xFE\0\0"sv, "UTF-32: save it as UTF-8"},
    {"\0\0\xFE\xFF"sv, "UTF-32: save it as UTF-8"},
}};

// Programs' own files, whose first bytes are those of any zip archive or say nothing.
constexpr auto kEndings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {".sal", "a session of Saleae Logic 2: open it there, and export the raw data as CSV"},
    {".logicdata", "a session of Saleae Logic 1: open it there, and export the data as CSV"},
    {".dsl", "a session of DSView: open it there, and export it as CSV"},
    {".kvdat", "a session of KingstVIS: open it there, and export the data as CSV"},
    {".psdata", "a PicoScope file: open it there, and save it as CSV"},
    {".wfm", "an oscilloscope's own waveform file: save it as CSV"},
    {".trc", "a LeCroy trace: save it as CSV"},
    {".ppk2", "a session of Nordic's Power Profiler: open it there, and export it as CSV"},
    {".jls", "a Joulescope recording: export it as CSV"},
    {".ndax", "a Neware test: open it in BTSDA, and export it as CSV"},
    {".ulg", "a PX4 log: convert it with ulog2csv, and take the file of battery_status"},
});

// Windows-1252 differs from the first 256 code points of Unicode only at 0x80 to 0x9F.
constexpr std::u16string_view kWindows1252From0x80 =
    u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D"
    u"\uFFFD\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD"
    u"\u017E\u0178";

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> kLead{0x00, 0xC0, 0xE0, 0xF0};
  int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(kLead[following] | code >> (6 * following));
  while (following-- > 0) text += static_cast<char>(0x80 | (code >> (6 * following) & 0x3F));
}

std::string from_windows_1252(std::string_view bytes) {
  std::string text;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? kWindows1252From0x80[byte - 0x80] : byte);
  }
  return text;
}

// Terminal programs leave escape sequences in the text they capture.
bool is_binary(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte < ' ' && c != '\t' && c != '\v' && c != '\f' && c != '\x1B';
}

// How many bytes of printable ASCII and tabs the text opens with, found eight at a time.
std::size_t plain_length(std::string_view text) {
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
    std::memcpy(&word, text.data() + at, sizeof word);
    // A byte's top bit is set if it is beyond ASCII, or if it is below a space and not a tab.
    const std::uint64_t below_space = ~(word + (0x80 - ' ') * kEachByte);
    const std::uint64_t not_tab = (word ^ '\t' * kEachByte) + 0x7F * kEachByte;
    if (((word | (below_space & not_tab)) & 0x80 * kEachByte) != 0) break;
  }
  while (at < text.size() && ((text[at] >= ' ' && text[at] <= '~') || text[at] == '\t')) ++at;
  return at;
}

// Mostly-ASCII UTF-16 has a zero in every other byte: the high one.
bool has_high_bytes_at(std::string_view bytes, std::size_t offset) {
  const std::size_t units = std::min<std::size_t>(bytes.size() / 2, 2048);
  std::size_t ascii = 0;
  for (std::size_t i = 0; i < units; ++i) {
    if (bytes[2 * i + offset] == '\0' && bytes[2 * i + 1 - offset] != '\0') ++ascii;
  }
  return ascii > units / 2;
}

}  // namespace

LineReader::LineReader(const std::filesystem::path& path) : where_{path.string()} {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(where_, "this is a folder, not a file");
  }
  input_ = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (input_->fail()) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(where_, "cannot open the file: " + cause);
  }
}

LineReader::LineReader(std::string name, std::string contents)
    : where_{std::move(name)}, input_(std::make_unique<std::istringstream>(std::move(contents))) {}

std::optional<std::string_view> LineReader::next() {
  std::size_t length = 0;
  for (;;) {
    if (line_start_ < text_.size() && std::exchange(after_cr_, false)) {
      if (text_[line_start_] == '\n') ++line_start_;
    }
    const std::string_view rest = std::string_view(text_).substr(line_start_);
    const std::size_t plain = length == 0 ? plain_length(rest) : 0;
    length += plain;
    while (length < rest.size() && rest[length] != '\n' && rest[length] != '\r') ++length;
    if (length < rest.size() || length > kLongestLine) {
      after_cr_ = rest.substr(length).starts_with('\r');
      line_start_ += std::min(length + 1, rest.size());
      return checked(rest.substr(0, length), plain == length);
    }
    if (!read_more()) break;
  }
  std::string_view last = std::string_view(text_).substr(std::exchange(line_start_, text_.size()));
  if (last.ends_with(kDosEndOfFile)) last.remove_suffix(1);
  if (last.empty()) return std::nullopt;
  line_ended_ = false;
  return checked(last, false);
}

bool LineReader::read_more() {
  text_.erase(0, std::exchange(line_start_, 0));
  const std::size_t kept = undecoded_.size();
  undecoded_.resize(kept + kChunkBytes);
  input_->read(undecoded_.data() + kept, kChunkBytes);
  undecoded_.resize(kept + static_cast<std::size_t>(input_->gcount()));
  const Location reading{where_.file, where_.line + 1};
  if (input_->bad()) throw InputError(reading, "cannot read the file");
  if (undecoded_.size() == kept) {
    if (kept > 0 && !tolerant_)
      throw InputError(reading, "the file ends in the middle of a UTF-16 character");
    return false;
  }

  if (encoding_ == Encoding::kUndecided) choose_encoding();
  if (encoding_ == Encoding::kBytes) {
    text_ += undecoded_;
    undecoded_.clear();
  } else {
    decode_utf16();
  }
  return true;
}

void LineReader::choose_encoding() {
  const auto refusal = [&](std::string_view advice) {
    return InputError({where_.file, 1}, fmt::format("this is not plain text but {}", advice));
  };
  for (const auto& [ending, advice] : kEndings) {
    if (lower(where_.file).ends_with(ending) && undecoded_.find('\0') != std::string::npos)
      throw refusal(advice);
  }
  for (const auto& [bytes, advice] : kSignatures) {
    if (undecoded_.starts_with(bytes)) throw refusal(advice);
  }
  if (undecoded_.starts_with("\xFF\xFE") || has_high_bytes_at(undecoded_, 1)) {
    encoding_ = Encoding::kUtf16Little;
  } else if (undecoded_.starts_with("\xFE\xFF") || has_high_bytes_at(undecoded_, 0)) {
    encoding_ = Encoding::kUtf16Big;
  } else {
    encoding_ = Encoding::kBytes;
  }
}

// Leaves a character that the chunk cut in two for the next call.
void LineReader::decode_utf16() {
  const std::size_t high = encoding_ == Encoding::kUtf16Little ? 1 : 0;
  const auto unit_at = [&](std::size_t at) {
    return static_cast<char32_t>(static_cast<unsigned char>(undecoded_[at + high]) << 8 |
                                 static_cast<unsigned char>(undecoded_[at + 1 - high]));
  };
  std::size_t at = 0;
  for (; at + 2 <= undecoded_.size(); at += 2) {
    char32_t code = unit_at(at);
    if ((code & 0xFC00) == 0xD800) {
      if (at + 4 > undecoded_.size()) break;
      if ((unit_at(at + 2) & 0xFC00) == 0xDC00) {
        at += 2;
        code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(at) & 0x3FF));
      }
    }
    append_utf8(text_, code >= 0xD800 && code < 0xE000 ? kReplacement : code);
  }
  undecoded_.erase(0, at);
}

std::string_view LineReader::checked(std::string_view line, bool plain) {
  ++where_.line;
  odd_bytes_.reset();
  if (plain && line.size() <= kLongestLine) return line;

  if (const auto* byte = std::ranges::find_if(line, is_binary); byte != line.end()) {
    odd_bytes_.emplace(where_, fmt::format("this is binary data, not text (byte 0x{:02X})",
                                           static_cast<int>(*byte)));
    if (!tolerant_ || line.size() > kLongestLine) throw InputError(*odd_bytes_);
    recoded_line_ = line;
    std::erase_if(recoded_line_, is_binary);
    line = recoded_line_;
  }
  if (line.size() > kLongestLine) {
    throw InputError(where_,
                     fmt::format("the line is longer than the limit of {} bytes", kLongestLine));
  }
  // On any line, since joining files leaves their marks in the middle.
  while (line.starts_with(kUtf8Mark)) line.remove_prefix(kUtf8Mark.size());
  if (is_utf8(line)) return line;
  recoded_line_ = from_windows_1252(line);
  return recoded_line_;
}

}  // namespace bqemu
