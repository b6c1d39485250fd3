// Plug-ins for the tests of every format.
#pragma once

#include "tests/plugins/host.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

#ifdef TAPEGRAPH_EMULATED  // with no lilv
#define HOSTED_FORMATS "clap", "vst3"
#else
#define HOSTED_FORMATS "lv2", "clap", "vst3"
#endif

/// The rest of the test runs once for each format.
#define IN_EACH_FORMAT                                 \
  const std::string format = GENERATE(HOSTED_FORMATS); \
  CAPTURE(format)

struct Exporter : Sandbox {
  explicit Exporter(std::string format) : format_(std::move(format)) {}

  /// `graph` is the text that follows "tapegraph: 1". Returns the plug-in's path.
  std::string make(const std::string& graph, const std::string& name = "g",
                   const std::string& options = "") const {
    write("g.yaml", "tapegraph: 1\n" + graph);
    const Outcome made =
        shell("tapegraph export g.yaml -o " + name + "." + format_ + " " + options);
    INFO(made.err);
    REQUIRE(made.code == 0);
    return *this / (name + "." + format_);
  }

 private:
  std::string format_;
};

inline std::string shipped_plugin(const std::string& machine, const std::string& format) {
  return TAPEGRAPH_BUILD "/lib/" + format + "/" + machine + "." + format;
}

inline std::unique_ptr<PluginHost> started(const std::string& path, std::size_t channels = 1,
                                           double rate = 48000) {
  std::unique_ptr<PluginHost> host = PluginHost::open(path, channels);
  host->start(rate);
  return host;
}

/// The largest difference, once `late` is moved forward by the latency.
inline double aligned_error(const Audio& late, const Audio& expected, std::size_t latency) {
  REQUIRE(late.frames() == expected.frames());
  REQUIRE(late.channels.size() == expected.channels.size());
  double worst = 0;
  for (std::size_t c = 0; c < late.channels.size(); ++c) {
    worst = std::max(worst,
                     peak(difference(View(late.channels[c]).subspan(latency),
                                     View(expected.channels[c]).first(late.frames() - latency))));
  }
  return worst;
}

inline Audio steady(float level, std::size_t frames = 4800) {
  return Audio::of(Samples(frames, level), 48000);
}

}  // namespace tapegraph::test
