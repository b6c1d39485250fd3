#include "tests/support/harness.hpp"

#include <filesystem>

#include "nodes/builtin.hpp"
#include "nodes/dsp/instruction_set.hpp"

namespace tapegraph::test {
namespace {

constexpr double impulse_time = 0.05;
constexpr double impulse_size = 0.01;

}  // namespace

const Registry& registry() {
  static const Registry nodes = builtin_nodes();
  return nodes;
}

Sources sources(const Registry& types) { return {types, {TAPEGRAPH_SOURCE "/graphs"}}; }

Patch patch_of(const std::string& graph, const Settings& settings, const Registry& types) {
  Patch patch{sources(types), graph};
  if (graph.find(':') != std::string::npos)
    patch.sources.put_text(patch.graph = "test.yaml", "tapegraph: 1\n" + graph);
  for (const std::string& setting : settings)
    patch.settings.push_back(Setting::parse(setting, "--set"));
  return patch;
}

Request request_of(const std::string& graph, const Settings& settings, double rate,
                   std::size_t channels) {
  return {patch_of(graph, settings), {rate, channels}};
}

std::string chain(const std::vector<std::string>& nodes) {
  std::string text = "nodes:\n";
  std::string wire = "connect: [in -> ";
  char id = 'a';
  for (const std::string& node : nodes) {
    text.append("  ").append(1, id).append(": {type: ").append(node).append("}\n");
    wire.append(1, id++).append(" -> ");
  }
  return text + wire + "out]\n";
}

std::unique_ptr<Plan> plan_of(const Request& request) {
  Compiled compiled = compile(request, request);
  if (!compiled.plan) FAIL(messages_of(request));
  return std::move(compiled.plan);
}

std::unique_ptr<Plan> live_plan_of(const std::string& graph, const Settings& settings,
                                   std::size_t channels) {
  Request request = request_of(graph, settings, 48000, channels);
  request.live = true;
  return plan_of(request);
}

std::string messages_of(const Request& request) {
  std::string text;
  for (const Diagnostic& diagnostic : compile(request, request).diagnostics)
    text += diagnostic.text();
  return text;
}

std::string messages_of(const std::string& graph, const Settings& settings) {
  return messages_of(request_of(graph, settings, 48000, 2));
}

Audio through(const std::string& graph, const Audio& input, const Settings& settings,
              std::size_t block) {
  return run(*plan_of(request_of(graph, settings, input.rate, input.channels.size())), input,
             block);
}

Samples through(const std::string& graph, const Samples& input, double rate,
                const Settings& settings) {
  return through(graph, Audio::of(input, rate), settings).channels[0];
}

Audio tapped(const Request& request, const Audio& input, const std::string& node) {
  return tap(*plan_of(request), input, node);
}

Response::Response(const std::string& graph, const Settings& settings, double rate, double seconds)
    : rate_(rate),
      samples_(through(graph, impulse(impulse_time, impulse_size, seconds, rate), rate, settings)) {
}

std::complex<double> Response::at(double frequency) const {
  const double start = std::round(impulse_time * rate_) / rate_;
  return response(samples_, frequency, rate_) *
         std::polar(1 / impulse_size, 2 * pi * frequency * start);
}

double click_size(View samples) {
  float largest = 0;
  for (std::size_t i = 3; i < samples.size(); ++i) {
    largest = std::max(
        largest,
        std::abs(samples[i] - 3 * samples[i - 1] + 3 * samples[i - 2] - samples[i - 3]) / 2);
  }
  return largest;
}

std::vector<std::string> music_loops() {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator("/usr/share/sonic-pi/samples")) {
    if (entry.path().filename().string().starts_with("loop_"))
      paths.push_back(entry.path().string());
  }
  std::sort(paths.begin(), paths.end());
  REQUIRE(paths.size() >= 10);
  return paths;
}

OnInstructionSet::OnInstructionSet(const std::string& name) {
  registry();  // its first call would choose again
  REQUIRE(use_instruction_set(name));
}
OnInstructionSet::~OnInstructionSet() { use_instruction_set({}); }
std::vector<std::string> OnInstructionSet::all() { return dsp::instruction_sets(); }

}  // namespace tapegraph::test
