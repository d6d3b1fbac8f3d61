#pragma once

#include <cstddef>
#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/error.hpp"

namespace bqemu {

/// Opens, decodes and streams a user's text file. UTF-8, UTF-16 and Windows-1252 all come out as
/// UTF-8. A missing file, a folder, binary data and an over-long line throw InputError.
class LineReader {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{1} << 20;  ///< in bytes

  explicit LineReader(const std::filesystem::path& path);
  /// Reads `contents` as if it were the file `name`.
  LineReader(std::string name, std::string contents);

  /// The next line without its LF, CRLF or CR, valid until the next call.
  std::optional<std::string_view> next();

  /// The line last returned; line 0 before the first.
  Location where() const { return where_; }
  /// where().line, without copying the file's name.
  std::size_t line() const { return where_.line; }

 private:
  enum class Encoding { kUndecided, kBytes, kUtf16Little, kUtf16Big };

  bool read_more();
  void choose_encoding();
  void decode_utf16();
  std::string_view checked(std::string_view line);

  Location where_;
  std::unique_ptr<std::istream> input_;
  Encoding encoding_ = Encoding::kUndecided;
  std::string undecoded_;
  std::string text_;
  std::size_t line_start_ = 0;  // in text_
  bool after_cr_ = false;
  std::string recoded_line_;
};

}  // namespace bqemu
