// fuzz_readers RUNS SECONDS FILE [READER]
// Damages good files at random, until each reader has had both so many and so long. It must take
// each file or throw InputError, and do so quickly. After a crash FILE holds the input that caused
// it.

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <fstream>
#include <random>

#include "bqemu/capture.hpp"
#include "bqemu/log.hpp"
#include "bqemu/pack_file.hpp"
#include "bqemu/script.hpp"
#include "bqemu/simulation.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

namespace fs = std::filesystem;

constexpr unsigned kPatienceSeconds = 20;

struct Reader {
  const char* name;
  std::vector<std::string> samples;
  void (*read)(const fs::path&);
};

std::string damaged(const std::vector<std::string>& samples, std::mt19937& random) {
  constexpr std::array kTokens{"\n",
                               "\r",
                               ",",
                               ";",
                               "\t",
                               "\"",
                               "#",
                               "-",
                               ".",
                               ":",
                               "=",
                               "@",
                               "/*",
                               " ",
                               "0",
                               "1e308",
                               "nan",
                               "inf",
                               "0x",
                               "$end",
                               "\xFF\xFE",
                               "\xEF\xBB\xBF",
                               "9223372036854775807",
                               "99999999999999999999",
                               "1e-320",
                               "4294967296",
                               "999999999",
                               "400d",
                               "repeat 9999\n",
                               "end\n",
                               "fs",
                               "100 s"};
  std::string text = samples[random() % samples.size()];
  for (auto edits = 1 + random() % 4; edits > 0; --edits) {
    const std::size_t at = random() % (text.size() + 1), length = random() % 12;
    const std::string& other = samples[random() % samples.size()];
    switch (random() % 8) {
      case 0: text.replace(at, 1, 1, static_cast<char>(random())); break;
      case 1: text.erase(at, length); break;
      case 2: text.resize(at); break;
      case 3: text.insert(at, other.substr(random() % other.size(), 5 * length)); break;
      case 4: text.replace(at, 1, 1, static_cast<char>('0' + random() % 10)); break;
      default: text.replace(at, length % 3, kTokens.at(random() % kTokens.size())); break;
    }
  }
  return text;
}

std::vector<std::string> example_scripts() {
  std::vector<std::string> texts{
      "chip bq2019 response=450us\nhost fast one=35us\nfault timebase +3%\nfault glitch 1us after "
      "2ms\nfault flip 3\nrepeat 2\nlow 1us\nsendbits 01\nend\nread IDROM = 0x0123456789ABCDEF\n"};
  texts.emplace_back(
      "chip bq2019 name=A rsense=20mOhm\nchip bq2019 name=B inserted=no startup=1s\npack A\ncell "
      "lfp 2Ah soc=80% series=2 r1=0Ohm fade=1%\ndischarge at 2W for 2h or until 3V\nstart hold at "
      "7V until C/50\npeek soc_percent > 9.5\nremove A after 3ms\ninsert B bounce=20ms\n");
  for (const char* name : {"sim/examples/bq2016-tour.bq", "sim/examples/bq2023-tour.bq",
                           "tests/rtl/golden_scripts/bq2019-monitor.bq",
                           "tests/rtl/golden_scripts/bq2023-monitor.bq"}) {
    texts.push_back(read_file(source_file(name)));
  }
  return texts;
}

// A reset and some bytes, as VCD, as Saleae's CSV and as sigrok's.
std::vector<std::string> example_captures() {
  std::string vcd =
      "$timescale 1 us $end\n$scope module top $end\n$var wire 1 ! dq $end\n$upscope "
      "$end\n$enddefinitions $end\n#0 1!\n";
  std::string csv = "Time [s],Channel 0\n0,1\n";
  int time = 10;
  const auto pulse = [&](int low, int period) {
    vcd += fmt::format("#{} 0!\n#{} 1!\n", time, time + low);
    csv += fmt::format("{:.6f},0\n{:.6f},1\n", time / 1e6, (time + low) / 1e6);
    time += period;
  };
  pulse(500, 530);
  pulse(120, 500);
  for (int bit = 0; bit < 48; ++bit) pulse((0x9E1100E00FCC >> bit & 1) != 0 ? 6 : 75, 200);
  std::string scope = "x-axis,1\nsecond,Volt\n";
  for (int us = 0; us < 400; us += 2) {
    scope += fmt::format("{}e-6,{}\n", us, us % 100 < 60 ? "3.28" : "0.07");
  }
  const ScratchDir folder;
  Simulation simulation(Script::parse("chip bq2019\nread CLR"));
  simulation.record(folder / "read.fst");
  simulation.run();
  simulation.close();
  return {vcd,
          csv,
          scope,
          read_file(folder / "read.fst"),
          "; Samplerate: 1 MHz\nlogic,logic\n1,0\n0,0\n0,0\n1,0\n",
          "Time [s],dq\n2024-03-01T10:00:00.000001+00:00,1\n2024-03-01T10:00:00.000201+00:00,0\n"};
}

std::vector<std::string> example_packs() {
  std::vector<std::string> texts;
  for (const char* chip : {"bq2019", "bq2023", "bq2016"}) {
    texts.push_back(read_file(source_file(fmt::format("tests/sim/released/{}-pack.json", chip))));
  }
  return texts;
}

// Whatever is taken must also run.
void live_with_pack(const fs::path& path) {
  const ChipType* type = &bq2019_type();
  for (const ChipType* known : chip_types()) {
    if (known->name == chip_in_pack_file(path)) type = known;
  }
  Bench bench(load_pack(path, *type));
  bench.set_sense(millivolts(-20));
  bench.wait(std::chrono::seconds{5});
}

std::vector<Reader> readers() {
  return {
      {"script", example_scripts(), [](const fs::path& path) { Script::load(path); }},
      {"log",
       {("Time / s,Current / A,Voltage / V,Temperature / degC\n"
         "0,1.5,3.7,25\n10,-2e-1,3.6,26\n20,0,,\n"),
        "Title\n\nZeit (h:mm:ss);Current (mA);Temp (K)\n0:00:00;1,5;298\n1:00:00,5;\"-2,5\";299\n",
        "Date\tTime\tAmps\tState\n31/01/2024\t23:59:58\t1\tC\n01/02/2024\t00:00:01\t2\tD\n",
        "# Date_Time,Current(A)\n2024-01-31T10:00:00Z,1\n2024-01-31T11:00:00.5+01:00,2\n",
        ("Nb header lines : 5\nlim Time Time\nI Range 1 A\n\n"
         "time/s\tI/mA\t\n0E0\t-6E2\n6E1\t-6E2\n7E1\t-6"),
        "[Data]\n\"Run Time (h),Current (A),T1(?)\"\n\"0,0.6,0\"\n\"0.1,0.6,0\"\n",
        "Step,Time (s),I (A)\n1,6,7\n2,9,8\nT\tIm\ns\tA\n0\t1\n0\t1\n0\t1\n1\t2\n1\t2\n1\t2\n",
        "#time,current,voltage,power,charge,energy\n0,0.6,3.3,2,0,0\n1,nan,3,2,1,1\n2,1,3,2,1,1\n"},
       [](const fs::path& path) {
         LogReader reader(path, {});
         Duration latest{};
         while (const std::optional<LogSample> sample = reader.next()) {
           if (sample->time < latest) throw std::logic_error("a log's time ran backwards");
           latest = sample->time;
         }
         reader.describe();
         reader.warnings();
       }},
      {"capture", example_captures(),
       [](const fs::path& path) {
         check_capture({path}, CheckOptions{});
         check_capture({path}, bq2023_type());
         check_capture({path}, bq2019_type());
       }},
      {"pack file", example_packs(), live_with_pack},
      {"curve",
       {"soc_percent,voltage_v\n0,3.0\n50,3.7\n100,4.2\n", "voltage_v;soc_percent\n4,2;100\n3;0\n"},
       [](const fs::path& path) { load_ocv_curve(path); }},
      {"flash image",
       {"// image\n@00 01 02 03\n@7E fe /* last */ F_F\n"},
       [](const fs::path& path) { load_flash_image(path, 128); }}};
}

bool fuzz(const Reader& reader, int least_runs, std::chrono::seconds least_time,
          const fs::path& path) {
  std::mt19937 random(random_seed());
  const auto end = std::chrono::steady_clock::now() + least_time;
  int runs = 0, refused = 0;
  for (; runs < least_runs || std::chrono::steady_clock::now() < end; ++runs) {
    std::ofstream(path, std::ios::binary) << damaged(reader.samples, random);
    alarm(kPatienceSeconds);
    try {
      reader.read(path);
    } catch (const InputError& error) {
      if (!std::string_view(error.what()).starts_with(path.string())) throw;
      ++refused;
    }
  }
  fmt::print("{}: {} taken, {} refused\n", reader.name, runs - refused, refused);
  return refused > 0 && refused < runs;  // or else the samples or the damage are no good
}

}  // namespace
}  // namespace bqemu::test

int main(int argc, char** argv) try {
  if (argc < 4 || argc > 5) {
    throw std::invalid_argument("usage: fuzz_readers RUNS SECONDS FILE [READER]");
  }
  const std::chrono::seconds least_time{std::stoi(argv[2])};
  bool passed = true, any_ran = false;
  for (const auto& reader : bqemu::test::readers()) {
    if (argc == 5 && std::string_view(argv[4]) != reader.name) continue;
    passed = bqemu::test::fuzz(reader, std::stoi(argv[1]), least_time, argv[3]) && passed;
    any_ran = true;
  }
  if (!any_ran) throw std::invalid_argument("no reader has that name");
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
