// tapegraph-plugin-bench [MACHINE]: what each format costs over the library, in stereo blocks of 64
// frames at 48 kHz. They take turns, and each one's quickest turn counts.
#include <fmt/format.h>

#include <chrono>
#include <functional>
#include <tapegraph/tapegraph.hpp>

#include "hosts/planar.hpp"
#include "tests/plugins/host.hpp"
#include "tools/signal/signals.hpp"

int main(int argc, char** argv) try {
  using namespace tapegraph;
  constexpr std::uint32_t block = 64;
  const std::string name = argc > 1 ? argv[1] : "studer";
  Audio music = tools::music(1, 48000, 0.3);
  const std::vector<float*> starts = starts_of<float*>(music.channels);
  Planar output(2, block);

  struct Runner {
    std::string name;
    std::function<void(Output in, Output out)> process;
    double seconds = HUGE_VAL;
  };
  Machine machine(name, Options().rate(48000).channels(2));
  std::vector<Runner> runners{
      {"library", [&](Output in, Output out) { machine.process(in.data(), out.data(), block); }}};
  for (const std::string format : {"lv2", "clap", "vst3"}) {
    const std::shared_ptr host =
        test::PluginHost::open(fmt::format(TAPEGRAPH_BUILD "/lib/{0}/{1}.{0}", format, name), 2);
    host->is_bouncing = false;
    host->start(48000);
    runners.push_back(
        {format, [host](Output in, Output out) { host->process(in, out, block, {}); }});
  }
  for (int turn = 0; turn < 200; ++turn) {
    for (Runner& runner : runners) {
      const auto start = std::chrono::steady_clock::now();
      for (std::size_t at = 0; at + block <= music.frames(); at += block)
        runner.process(std::array{starts[0] + at, starts[1] + at}, output.from(0));
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      runner.seconds = std::min(runner.seconds, taken.count());
    }
  }
  for (const Runner& runner : runners) {
    fmt::print("{:8} {:.3f} % of a core, {:.3f} times the library\n", runner.name,
               100 * runner.seconds, runner.seconds / runners[0].seconds);
  }
} catch (const std::exception& failure) {
  fmt::print(stderr, "{}\n", failure.what());
  return 1;
}
