#include "bqemu/model.hpp"

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {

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

void Model::inject(Erratum /*erratum*/) {
  throw InputError("only the bq2019 has the flash-read erratum");
}

}  // namespace bqemu
