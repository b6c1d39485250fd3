// The `prepare` pass: creates each node at its rate and channel count, and hears its answers.
#include <algorithm>

#include "engine/compile/passes.hpp"
#include "engine/random.hpp"

namespace tapegraph {
namespace {

/// A slice is as long as keeps the fastest signal's buffers in the first-level cache.
std::size_t choose_slice(const FlatGraph& graph) {
  constexpr std::size_t inner_frames = 2048;
  constexpr std::size_t longest = 512;
  std::size_t fastest = 1;
  for (const FlatNode& node : graph.nodes) fastest = std::max(fastest, node.output_factor);
  return std::clamp(inner_frames / fastest, Controls::grid, longest);
}

void hear(FlatNode& node, const Remark& remark, bool rates_known, Diagnostics& diagnostics) {
  const std::string text = node.title() + ": " + remark.text;
  switch (remark.kind) {
    case Remark::Kind::note:
      return node.notes.push_back(remark.text);
    case Remark::Kind::warning:
      if (rates_known) diagnostics.warn(node.place_of(remark.param), text);
      return;
    case Remark::Kind::refusal:
      return diagnostics.error(node.place_of(remark.param), text);
  }
}

}  // namespace

void prepare(FlatGraph& graph, std::uint64_t seed, Diagnostics& diagnostics) {
  graph.slice = choose_slice(graph);
  const bool rates_known = !diagnostics.failed();
  for (FlatNode& node : graph.nodes) {
    if (node.broken || node.type->factory.create == nullptr) continue;
    const double rate = graph.rate_at(node);
    Setup setup{Params(node.type->params, node.values, rate, 0),
                rate,
                graph.rate * static_cast<double>(node.output_factor),
                node.wires_in.empty() && !node.output_channels.empty() ? node.output_channels[0]
                                                                       : node.channels,
                node.input_channels,
                graph.slice * node.factor,
                Random::seed_for(seed, node.id)};
    node.instance = node.type->factory.create();
    node.instance->prepare(setup);

    for (const Remark& remark : setup.remarks) hear(node, remark, rates_known, diagnostics);
    node.own_latency = static_cast<Ticks>(setup.latency) *
                       ticks_per_frame(std::max(node.factor, node.output_factor));
    node.reservations = std::move(setup.reservations);
    graph.settling_time = std::max(graph.settling_time, setup.settling_time);
  }
}

}  // namespace tapegraph
