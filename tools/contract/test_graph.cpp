#include "tools/contract/test_graph.hpp"

#include <fmt/format.h>

#include "hosts/offline/ahead.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::contract {
namespace {

constexpr std::array adapter_params{number("scale", {unit::none, 0, 1e6}, 1, {}),
                                    toggle("mono", false, "Keep only the first channel")};

class Adapter final : public Node {
 public:
  void update(const Params& params) noexcept override {
    scale_ = static_cast<float>(params[key(adapter_params, "scale")]);
  }
  void process(const Block& block) noexcept override {
    for (std::size_t c = 0; c < block.out[0].size(); ++c) {
      for (std::size_t i = 0; i < block.frames; ++i)
        block.out[0][c][i] = scale_ * block.in[0][c][i];
    }
  }

 private:
  float scale_ = 1;
};

void adapter_layout(Layout& layout) {
  if (layout.params.on(key(adapter_params, "mono"))) layout.output_channels[0] = 1;
}

template <Signal signal>
constexpr std::array<Port, 1> port_of{Port{"out", signal}};

template <Signal signal>
constexpr NodeType adapter(std::string_view name) {
  return {name,          {}, {}, any_input, port_of<signal>, adapter_params, factory_of<Adapter>,
          adapter_layout};
}

constexpr std::array adapters{
    adapter<Signal::audio>("as_audio"), adapter<Signal::field>("as_field"),
    adapter<Signal::magnetisation>("as_magnetisation"), adapter<Signal::control>("as_control")};

double full_scale(Signal signal) {
  constexpr std::array scales{1.0, 1.0, 50e3, 200e3, 0.01};
  return scales[static_cast<std::size_t>(signal)];
}

}  // namespace

TestGraph::TestGraph(const NodeType& type, const Registry& registry, bool connect_optional_inputs)
    : tested_(type) {
  // The graph has a resampler of its own, and the type under test may hide the built-in one.
  tested_.name = "tested";
  Registry types;
  types.add(tested_);
  types.add(*registry.find_built_in("resampler"));
  for (const NodeType& each : adapters) types.add(each);
  std::string nodes = "  node: {type: tested}\n";
  std::string wires;
  for (const Port& port : type.inputs) {
    if (port.optional && !connect_optional_inputs) continue;
    carries_audio_ =
        carries_audio_ || (&port == type.inputs.data() && port.signal != Signal::control);
    nodes += fmt::format("  to_{}: {{type: as_{}, scale: {}, mono: {}}}\n", port.name,
                         port.signal == Signal::any ? "audio" : name_of(port.signal),
                         full_scale(port.signal), port.channels == Port::Channels::one);
    wires += fmt::format("  - in -> to_{0} -> node.{0}\n", port.name);
  }
  for (const Port& port : type.outputs) {
    nodes +=
        fmt::format("  from_{0}: {{type: as_audio, scale: {1}}}\n  home_{0}: {{type: resampler}}\n",
                    port.name, 1 / full_scale(port.signal));
    // The resampler brings a node that changes the rate back to the host's.
    wires += fmt::format("  - node.{0} -> from_{0} -> home_{0} -> out\n", port.name);
  }
  patch_ = {{types, {}}, "test graph"};
  patch_.sources.put_text(patch_.graph,
                          fmt::format("tapegraph: 1\nnodes:\n{}connect:\n{}", nodes, wires));
}

Compiled TestGraph::compile(const Settings& settings, double rate, std::size_t channels) const {
  Patch patch = patch_;
  for (const Setting& each : settings) patch.set({"node." + each.name, each.value});
  Target target{rate, channels, true};
  target.run_ahead = [=](Plan& plan) {
    run_ahead(plan, Audio::of(sine(100, 0.25, 0.02, rate), rate, channels));
  };
  return tapegraph::compile(patch, target);
}

}  // namespace tapegraph::tools::contract
