#include "bqemu/model.hpp"

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

[[noreturn]] void refuse_to_show_inside() {
  throw InputError("this needs a simulated chip: a board's can be reached only over its bus");
}

}  // namespace

bool Model::pin(std::string_view name) const {
  throw InputError("this chip has no pin " + quote(name));
}

Probe Model::probe(std::string_view name) const {
  const std::vector<Probe> all = probes();
  if (const Probe* found = find_named(all, name)) return *found;
  throw InputError("this chip has no signal " + quote(name));
}

void Model::preset(std::string_view counter, std::uint16_t /*value*/) {
  throw InputError("this chip has no counter " + quote(counter) + " to preset");
}

std::uint8_t Model::peek(std::uint16_t /*address*/) const {
  refuse_to_show_inside();
}

bool Model::asleep() const {
  refuse_to_show_inside();
}

ChipState Model::state() const {
  refuse_to_show_inside();
}

void Model::restore(const ChipState& /*state*/) {
  refuse_to_show_inside();
}

void Model::tear_flash(std::optional<unsigned> seed) {
  if (seed) refuse_to_show_inside();
}

void Model::inject(Erratum /*erratum*/) {
  throw InputError("this chip has no flash-read erratum");
}

}  // namespace bqemu
