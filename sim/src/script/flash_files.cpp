#include <utility>

#include "bqemu/script.hpp"
#include "script/program.hpp"

namespace bqemu {

FlashFiles::FlashFiles(const Script& script) {
  for (const script::ChipLine& line : script.program_->chips) {
    ChipConfig& chip = chips_.emplace_back(line.config);
    // The type's own response time stands for the corner's. One that rounds up to it does not.
    if (line.gives_response && chip.response_at_corner() != chip.response)
      chip.response -= Duration{1};
    if (line.flash_file.empty()) continue;
    SharedFile file(line.flash_file);  // first, so that a change in between counts as a conflict
    chip.flash = load_flash_image(line.flash_file, chip.type->flash_bytes);
    images_.push_back({chips_.size() - 1, std::move(file), chip.flash});
  }
}

void FlashFiles::save(const Bench& bench, std::vector<std::string>& warnings) {
  DeferredErrors errors;
  for (Image& image : images_) {
    const FlashImage flash = bench.chip(image.chip).flash();
    if (flash == image.saved) continue;
    errors.attempt([&] {
      const auto write = [&](const std::filesystem::path& path) { save_flash_image(path, flash); };
      if (const auto conflict = image.file.save(write)) warnings.push_back(*conflict);
      image.saved = flash;
    });
  }
  errors.rethrow();
}

std::vector<ChipConfig> Script::chips() const {
  script::FlashHistory& history = *program_->flash_history;
  const std::scoped_lock lock(history.mutex);
  history.read = FlashFiles(*this);
  history.saved.clear();
  return history.read->chips();
}

void Script::save_flash(const Bench& bench) const {
  script::FlashHistory& history = *program_->flash_history;
  const std::scoped_lock lock(history.mutex);
  if (!history.read) history.read.emplace(*this);
  std::vector<std::string> conflicts;
  history.saved.try_emplace(&bench, *history.read).first->second.save(bench, conflicts);
  std::string text;
  for (const std::string& conflict : conflicts) text += (text.empty() ? "" : "\n") + conflict;
  if (!text.empty()) throw InputError(text);
}

}  // namespace bqemu
