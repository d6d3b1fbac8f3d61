#include "board/protocol.hpp"
#include "board_rig.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

// 4 A out for 180 s, then 2 A in for 180 s: 200 mAh and 100 mAh.
constexpr const char* kLog =
    "Test Time / s,Current / A,Ambient Temperature / degC\n"
    "0,-4,25\n180,-4,25\n180,2,40\n360,2,40\n";
constexpr double kMahPerCount = 3.0525e-3 / 0.02;

// Hides the board's clock, as on the iCEstick.
struct WithoutClock : ControlLink {
  explicit WithoutClock(VirtualBoard& to) : board(to) {}
  std::string name() const override { return board.name(); }
  Duration now() const override { return board.now(); }

  void write(std::string_view characters) override {
    board.write(characters);
    board.wait(7ms);
    reply = board.read(0s);
    protocol::Frame frame = protocol::decode_reply(reply).value();
    if (frame.command == protocol::kInfoBlock) frame.data[2] &= 0x3F;
    reply = protocol::encode_request(frame).substr(2);
    for (char& digit : reply) digit += 0x10;
  }

  std::string read(Duration timeout) override {
    return reply.empty() ? board.read(timeout) : std::exchange(reply, {});
  }

  VirtualBoard& board;
  std::string reply;
};

TEST_CASE("a replay delivers the log's charge by the board's clock or by the PC's") {
  const ScratchDir folder;
  BoardRig rig(bq2023_type());
  WithoutClock clockless(rig.board);
  Board icestick(clockless);
  const BoardReplayResult result = replay(GENERATE(true, false) ? rig.pc : icestick,
                                          {folder.write("log.csv", kLog), {}, {0.02}}, 1000);

  // At this speed a request takes 7 s of gauge time, in which 4 A is 8 mAh.
  CHECK(result.log_mah_out == Approx(200).margin(8));
  CHECK(result.mah_out == Approx(200).margin(8));
  CHECK(result.mah_in == Approx(100).margin(8));
  CHECK(rig.gauge->read("DCR") * kMahPerCount == Approx(result.mah_out).margin(0.5));
  CHECK(rig.gauge->read("CCR") * kMahPerCount == Approx(result.mah_in).margin(0.5));
  CHECK(rig.pc.settings() == BoardSettings{.temperature = celsius(40)});
}

TEST_CASE("a replay that is stopped early leaves no current flowing") {
  const ScratchDir folder;
  BoardRig rig(bq2019_type());
  const BoardReplayResult result = replay(rig.pc, {folder.write("log.csv", kLog), {}, {0.02}}, 500,
                                          [](Duration played) { return played < 10s; });
  CHECK(result.duration < 30s);
  CHECK(result.mah_out > 10);
  CHECK(rig.pc.settings() == BoardSettings{});
}

}  // namespace
}  // namespace bqemu::test
