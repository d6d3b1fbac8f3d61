#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "bqemu/model.hpp"

class VerilatedContext;

namespace bqemu {

/// Access, by name, to the variables that sim/waves/probes.vlt makes visible in a module
/// instance and below. A path is like "u_hdq.u_link.state_q". A wrong one throws std::logic_error.
class RtlScope {
 public:
  using Reader = std::function<std::int64_t()>;

  RtlScope(const VerilatedContext& context, std::string_view top_module);

  RtlScope operator/(std::string_view instance) const;

  Reader reader(std::string_view path) const;
  const std::uint8_t* bit(std::string_view path) const;  ///< for where a Reader is too slow
  Bytes memory(std::string_view path, std::size_t size) const;

  /// Only for a variable that the list makes writable.
  void write(std::string_view path, std::int64_t value) const;
  void write_memory(std::string_view path, std::size_t first,
                    std::span<const std::uint8_t> bytes) const;

  Probe number(std::string group, std::string name, std::string_view path) const;
  Probe hex(std::string group, std::string name, std::string_view path) const;

  /// A signed variable as a real number, `scale` to a step.
  Probe real(std::string group, std::string name, std::string_view path, double scale) const;

  /// An enum in words. `type` is like "bq_hdq_link.state_e".
  Probe words(std::string group, std::string name, std::string_view path,
              std::string_view type) const;

 private:
  struct Variable {
    void* data;
    int bits;
  };

  Variable find(std::string_view path) const;

  const VerilatedContext* context_;
  std::string prefix_;
};

/// The value of an RTL enum's member.
std::int64_t rtl_enum_value(std::string_view type, std::string_view member);

}  // namespace bqemu
