#include "verilated/rtl_scope.hpp"

#include <verilated.h>
#include <verilated_syms.h>

#include <algorithm>
#include <stdexcept>

#include "rtl_enums.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

std::vector<std::string> enum_members(std::string_view type) {
  const RtlEnum* found = find_named(kRtlEnums, type);
  if (found == nullptr) throw std::logic_error("the RTL has no enum " + std::string(type));
  return split_words(found->members);
}

template <typename Word>
RtlScope::Reader reader_of(const void* data) {
  return [word = static_cast<const Word*>(data)] { return static_cast<std::int64_t>(*word); };
}

template <typename Word>
void store(void* data, std::int64_t value) {
  *static_cast<Word*>(data) = static_cast<Word>(value);
}

}  // namespace

RtlScope::RtlScope(const VerilatedContext& context, std::string_view top_module)
    : context_(&context), prefix_("rtl." + std::string(top_module)) {}

RtlScope RtlScope::operator/(std::string_view instance) const {
  RtlScope inner = *this;
  inner.prefix_ += "." + std::string(instance);
  return inner;
}

RtlScope::Variable RtlScope::find(std::string_view path) const {
  const std::string full = prefix_ + "." + std::string(path);
  const std::size_t dot = full.rfind('.');
  const VerilatedScope* scope = context_->scopeFind(full.substr(0, dot).c_str());
  const VerilatedVar* variable = scope != nullptr ? scope->varFind(&full[dot + 1]) : nullptr;
  if (variable == nullptr) throw std::logic_error("the model does not show " + full);
  // Dimension 0 is the packed one for Verilator 5.006; later versions put it after the unpacked.
  const bool is_vector = variable->dims() > variable->udims();
  return {variable->datap(), is_vector ? variable->elements(0) : 1};
}

RtlScope::Reader RtlScope::reader(std::string_view path) const {
  const Variable variable = find(path);
  if (variable.bits <= 8) return reader_of<CData>(variable.data);
  if (variable.bits <= 16) return reader_of<SData>(variable.data);
  if (variable.bits <= 32) return reader_of<IData>(variable.data);
  return reader_of<QData>(variable.data);
}

void RtlScope::write(std::string_view path, std::int64_t value) const {
  const Variable variable = find(path);
  if (variable.bits <= 8) return store<CData>(variable.data, value);
  if (variable.bits <= 16) return store<SData>(variable.data, value);
  if (variable.bits <= 32) return store<IData>(variable.data, value);
  store<QData>(variable.data, value);
}

const std::uint8_t* RtlScope::bit(std::string_view path) const {
  return static_cast<const CData*>(find(path).data);
}

Bytes RtlScope::memory(std::string_view path, std::size_t size) const {
  const auto* first = static_cast<const CData*>(find(path).data);
  return {first, first + size};
}

void RtlScope::write_memory(std::string_view path, std::size_t first,
                            std::span<const std::uint8_t> bytes) const {
  std::ranges::copy(bytes, static_cast<CData*>(find(path).data) + first);
}

Probe RtlScope::number(std::string group, std::string name, std::string_view path) const {
  return {std::move(group), std::move(name), find(path).bits, reader(path)};
}

Probe RtlScope::hex(std::string group, std::string name, std::string_view path) const {
  Probe probe = number(std::move(group), std::move(name), path);
  probe.hex = true;
  return probe;
}

Probe RtlScope::real(std::string group, std::string name, std::string_view path,
                     double scale) const {
  const int spare_bits = 64 - find(path).bits;
  const auto sign_extended = [read = reader(path), spare_bits] {
    return read() << spare_bits >> spare_bits;
  };
  return {std::move(group), std::move(name), 0, sign_extended, {}, scale};
}

Probe RtlScope::words(std::string group, std::string name, std::string_view path,
                      std::string_view type) const {
  Probe probe = number(std::move(group), std::move(name), path);
  probe.words = [members = enum_members(type)](std::int64_t value) {
    return value < std::ssize(members) ? members[value] : std::to_string(value);
  };
  return probe;
}

std::int64_t rtl_enum_value(std::string_view type, std::string_view member) {
  const std::vector<std::string> members = enum_members(type);
  const auto found = std::ranges::find(members, member);
  if (found == members.end()) throw std::logic_error("no enum member " + std::string(member));
  return found - members.begin();
}

}  // namespace bqemu
