#include "bqemu/board.hpp"
#include "bqemu/serial_host.hpp"

namespace bqemu {
namespace {

class SerialPort final : public ControlLink {
 public:
  explicit SerialPort(const std::filesystem::path& device)
      : link_(open_serial_link(device, "board")) {}

  std::string name() const override { return link_->name(); }
  void write(std::string_view characters) override { link_->write(characters, {}); }
  std::string read(Duration timeout) override { return link_->read(timeout); }
  Duration now() const override { return link_->now(); }

 private:
  std::unique_ptr<SerialLink> link_;
};

}  // namespace

std::unique_ptr<ControlLink> open_serial_port(const std::filesystem::path& device) {
  return std::make_unique<SerialPort>(device);
}

}  // namespace bqemu
