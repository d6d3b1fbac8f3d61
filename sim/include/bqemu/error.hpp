#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace bqemu {

/// A place in a user's file. Line 0 stands for the file as a whole.
struct Location {
  std::string file;
  std::size_t line = 0;
};

/// "file:line", or "file" alone for line 0.
std::string to_string(const Location& where);

/// Bad input or usage. The command exits with status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause);
  InputError(Location where, const std::string& cause);

  /// Empty when the code that threw did not know the file.
  const Location& where() const { return where_; }
  const std::string& cause() const { return cause_; }

 private:
  Location where_;
  std::string cause_;
};

/// A transfer failed: no answer, no presence pulse or a wrong CRC. The command exits with status 1.
class BusError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A user's text in quotes, cut short and with unprintable bytes escaped, for use in a message.
std::string quote(std::string_view text);

/// "1 bit", "2 bits"
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace bqemu
