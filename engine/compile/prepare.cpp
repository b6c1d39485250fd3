// The `prepare` pass: creates each node at its rate and channel count, and hears its answers.
#include <fmt/format.h>

#include <algorithm>

#include "engine/compile/passes.hpp"
#include "engine/text/literal.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph {
namespace {

/// Long slices call each node less often, but the fastest signal's buffers must stay in the cache.
std::size_t choose_slice(const FlatGraph& graph) {
  constexpr std::size_t inner_frames = 4096;
  std::size_t fastest = 1;
  for (const FlatNode& node : graph.nodes) fastest = std::max(fastest, node.output_factor);
  return std::clamp(inner_frames / fastest, Controls::grid, longest_slice);
}

/// The channels of a split node each have their own noise, but wobble together.
std::string seed_name_of(const FlatNode& node) {
  const bool shared = node.channel.index == 0 || node.type->outputs.empty() ||
                      node.type->outputs[0].signal == Signal::control;
  return shared ? node.seed_name : fmt::format("{}[{}]", node.seed_name, node.channel.index);
}

Setup setup_of(const FlatGraph& graph, const FlatNode& node) {
  const double rate = graph.rate_at(node);
  // At the host's rate this is the same in every plan, so that an edit elsewhere leaves twins.
  const std::size_t max_frames = node.factor == 1 ? longest_slice : graph.slice * node.factor;
  const bool is_source =
      std::ranges::all_of(node.input_channels, [](std::size_t count) { return count == 0; });
  Setup setup{Params(node.type->params, node.values, rate, 0),
              rate,
              graph.rate * static_cast<double>(node.output_factor),
              is_source && !node.output_channels.empty() ? node.output_channels[0] : node.channels,
              node.input_channels,
              max_frames,
              Random::seed_for(graph.seed, node.seed_name)};
  setup.host_rate = graph.rate;
  return setup;
}

/// All that `prepare` may have built on. Two nodes with one signature can exchange state.
std::string signature_of(const FlatNode& node, const Setup& setup) {
  std::string text = fmt::format("{} {} {} {} {} {} {} {} {}", node.id, node.channel.index,
                                 fmt::ptr(node.type), setup.rate, setup.output_rate, setup.channels,
                                 setup.max_frames, setup.seed, setup.latency);
  for (const std::size_t channels : setup.input_channels) text += fmt::format(" {}", channels);
  for (const auto& reservation : setup.reservations) text += fmt::format(" {}", reservation.second);
  for (std::size_t i = 0; i < node.values.size(); ++i) {
    const Param& param = node.type->params[i];
    const Value& value = node.values[i];
    const bool fixed = param.is_fixed &&
                       !(node.type->frees != nullptr && node.type->frees(setup.params, param.name));
    if (param.is_optional && !value.given) {
      text += " -";
    } else {
      text += fmt::format(" {}:{}", static_cast<int>(value.dimension),
                          fixed ? format_value(param, value) : "");
    }
  }
  return text;
}

/// By node.
std::vector<bool> where_rounding_matters(const FlatGraph& graph) {
  std::vector<std::size_t> magnifiers;
  for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
    if (graph.nodes[n].type->magnifies_rounding) magnifiers.push_back(n);
  }
  return reaches(graph.flow(), magnifiers);
}

void report(FlatNode& node, const Remark& remark, bool rates_known, Diagnostics& diagnostics) {
  const std::string text = node.title() + ": " + remark.text;
  switch (remark.kind) {
    case Remark::Kind::note:
      return node.notes.push_back(remark.text);
    case Remark::Kind::warning:
      if (rates_known) diagnostics.warn(node.place_of(remark.param), text, Code::node);
      return;
    case Remark::Kind::refusal:
      return diagnostics.error(node.place_of(remark.param), text, Code::node);
  }
}

}  // namespace

bool fits_in_memory(const FlatGraph& graph, std::size_t bytes, Diagnostics& diagnostics) {
  if (bytes <= limits::plan_bytes) return true;
  diagnostics.error(
      graph.nodes[FlatGraph::output].place,
      fmt::format("the plan needs at least {:.1f} GiB of memory, past the limit of 2 GiB",
                  static_cast<double>(bytes) / (1 << 30)),
      Code::limit);
  return false;
}

void prepare(FlatGraph& graph, Diagnostics& diagnostics) {
  graph.slice = choose_slice(graph);
  for (FlatNode& node : graph.nodes) {
    if (node.broken) continue;
    node.seed_name = seed_name_of(node);
    for (std::size_t i = 0; i < node.values.size(); ++i)
      node.values[i].can_move = graph.live || graph.controls[node.controls[i]].automated;
    if (node.type->footprint != nullptr)
      graph.node_floats += node.type->footprint(setup_of(graph, node));
  }
  if (!fits_in_memory(graph, graph.node_floats * sizeof(float), diagnostics)) return;

  std::size_t floats = graph.node_floats;
  const bool rates_known = !diagnostics.failed();
  const std::vector<bool> rounding_matters = where_rounding_matters(graph);
  for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
    FlatNode& node = graph.nodes[n];
    if (node.broken || node.type->factory.create == nullptr) continue;
    Setup setup = setup_of(graph, node);
    setup.rounding_matters = rounding_matters[n];
    node.instance = node.type->factory.create(*node.type);
    if (node.type->replays)
      static_cast<ReplayingNode&>(*node.instance).cut =
          node.cut ? node.cut : std::make_shared<Cut>();
    node.instance->prepare(setup);

    for (const Remark& remark : setup.remarks) report(node, remark, rates_known, diagnostics);
    node.own_latency = static_cast<Subframes>(setup.latency) *
                       subframes_per_frame(std::max(node.factor, node.output_factor));
    node.traits = {setup.tail.value_or(0), setup.echo_time, setup.unbounded};
    node.signature = signature_of(node, setup);
    node.reservations = std::move(setup.reservations);
    graph.settling_time = std::max(graph.settling_time, setup.settling_time);

    // `schedule` has the whole sum, but a graph that is far too large should not get that far.
    for (const auto& [memory, size] : node.reservations)
      floats += node.bypass == no_index ? size : 0;
    if (!fits_in_memory(graph, floats * sizeof(float), diagnostics)) return;
  }
}

}  // namespace tapegraph
