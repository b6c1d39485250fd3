// What most tests need: a graph from a few words, audio through it, and meters.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/compile.hpp"
#include "hosts/offline/render.hpp"
#include "tests/support/catch.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::test {

using namespace tools;
using Settings = std::vector<std::string>;

inline Approx near(double value, double margin) { return Approx(value).epsilon(0).margin(margin); }

const Registry& registry();

/// The graphs of the source tree, with those types.
Sources sources(const Registry& types = registry());

/// `graph` is a shipped machine's name, a path, or the text that follows "tapegraph: 1". Each
/// setting is "NAME=VALUE".
Patch patch_of(const std::string& graph, const Settings& settings = {},
               const Registry& types = registry());

/// A patch, and what to compile it for.
struct Request : Patch, Target {};
Request request_of(const std::string& graph, const Settings& settings = {}, double rate = 48000,
                   std::size_t channels = 1);

/// The text of a graph with these nodes in a row. Their ids are a, b, c and so on.
std::string chain(const std::vector<std::string>& nodes);

/// Fails the test if the graph does not compile.
std::unique_ptr<Plan> plan_of(const Request& request);

/// One whose parameters can be changed while it runs.
std::unique_ptr<Plan> live_plan_of(const std::string& graph, const Settings& settings = {},
                                   std::size_t channels = 1);

/// All that the compiler says, as it would be printed.
std::string messages_of(const Request& request);
std::string messages_of(const std::string& graph, const Settings& settings = {});

Audio through(const std::string& graph, const Audio& input, const Settings& settings = {},
              std::size_t block = 4096);
Samples through(const std::string& graph, const Samples& input, double rate,
                const Settings& settings = {});

/// The output of one node, at its own rate, in step with the input.
Audio tapped(const Request& request, const Audio& input, const std::string& node);

/// A graph's small-signal response, from an impulse.
class Response {
 public:
  explicit Response(const std::string& graph, const Settings& settings = {}, double rate = 48000,
                    double seconds = 1);
  [[nodiscard]] std::complex<double> at(double frequency) const;
  [[nodiscard]] double db(double frequency) const { return to_db(std::abs(at(frequency))); }

 private:
  double rate_;
  Samples samples_;
};

inline double level_db(View samples, double frequency, double rate) {
  return to_db(std::abs(tone(samples, frequency, rate)));
}

/// The largest step that is not part of a low tone.
double click_size(View samples);

/// The CC0 loops of Debian's sonic-pi-samples.
std::vector<std::string> music_loops();

/// Runs the vector kernels on one instruction set while it lives.
class OnInstructionSet {
 public:
  explicit OnInstructionSet(const std::string& name);
  OnInstructionSet(const OnInstructionSet&) = delete;
  OnInstructionSet& operator=(const OnInstructionSet&) = delete;
  ~OnInstructionSet();
  static std::vector<std::string> all();
};

}  // namespace tapegraph::test

/// The rest of the test runs once for each instruction set that this machine has.
#define ON_EACH_INSTRUCTION_SET                                                      \
  const std::string instruction_set = GENERATE(from_range(OnInstructionSet::all())); \
  CAPTURE(instruction_set);                                                          \
  const OnInstructionSet chosen_instruction_set(instruction_set)
