// The `align` pass. Signals that come from `in` have a latency, and are delayed until they agree.
// Those from sources have none, and are never delayed: the source is started early or late.
#include <fmt/format.h>

#include <algorithm>

#include "engine/compile/passes.hpp"
#include "engine/text/quantity.hpp"

namespace tapegraph {
namespace {

Subframes round_up(Subframes subframes, Subframes unit) {
  return (subframes + unit - 1) / unit * unit;
}

class Aligner {
 public:
  Aligner(FlatGraph& graph, Diagnostics& diagnostics)
      : graph_(graph),
        diagnostics_(diagnostics),
        timed_(graph.nodes.size()),
        entry_(graph.nodes.size()) {}

  void run() {
    for (const Turn& turn : graph_.order) {
      FlatNode& node = graph_.nodes[turn.node];
      if (turn.action == Turn::Action::absorb) {
        close_loop(node);
      } else if (turn.action == Turn::Action::emit) {
        set_latency(turn.node, round_up(entry_[node.loop], subframes_per_frame(1)));
      } else if (const std::optional<Subframes> latest = latest_input(node)) {
        const Subframes latency =
            round_up(*latest + node.own_latency, subframes_per_frame(node.output_factor));
        delay_inputs(node, latency - node.own_latency);
        set_latency(turn.node, latency);
      } else if (node.role == Role::input) {
        set_latency(turn.node, 0);
      }
    }
    for (auto turn = graph_.order.rbegin(); turn != graph_.order.rend(); ++turn) {
      if (!timed_[turn->node]) time_source(graph_.nodes[turn->node]);
    }
  }

 private:
  [[nodiscard]] std::optional<Subframes> latest_input(const FlatNode& node) const {
    std::optional<Subframes> latest;
    for (const std::size_t wire : node.wires_in) {
      const std::size_t from = graph_.wires[wire].from.node;
      if (timed_[from]) latest = std::max(latest.value_or(0), graph_.nodes[from].latency);
    }
    return latest;
  }

  void delay_inputs(const FlatNode& node, Subframes arrival) {
    for (const std::size_t index : node.wires_in) {
      Wire& wire = graph_.wires[index];
      if (!timed_[wire.from.node]) continue;
      const Subframes early = arrival - graph_.nodes[wire.from.node].latency;
      wire.delay = static_cast<std::size_t>(early / subframes_per_frame(node.factor));
    }
  }

  void set_latency(std::size_t index, Subframes latency) {
    FlatNode& node = graph_.nodes[index];
    node.latency = latency;
    timed_[index] = true;
    for (const std::size_t wire : node.wires_out) {
      const std::size_t loop = graph_.nodes[graph_.wires[wire].to.node].loop;
      if (loop != node.loop) entry_[loop] = std::max(entry_[loop], latency);
    }
  }

  void close_loop(FlatNode& node) {
    for (const std::size_t index : node.wires_in) {
      const Wire& wire = graph_.wires[index];
      if (wire.to.port == 0) continue;
      diagnostics_.error(wire.place,
                         fmt::format("{} closes a feedback loop, so it cannot take '{}'; put a "
                                     "second, shorter delay in the loop for that",
                                     node.title(), node.type->inputs[wire.to.port].name));
    }
    const Subframes arrival = latest_input(node).value_or(node.latency);
    delay_inputs(node, arrival);
    const auto frames =
        static_cast<std::size_t>((arrival - node.latency) / subframes_per_frame(node.factor));
    auto& delay = static_cast<DelayingNode&>(*node.instance);
    // A slice is a host frame or more.
    const auto shortest = static_cast<double>(frames + node.factor);
    if (delay.delay() < shortest) {
      const double rate = graph_.rate_at(node);
      diagnostics_.error(node.place_of("time"),
                         fmt::format("{} closes a feedback loop, so its time must be at least the "
                                     "loop's latency and one frame: {}, not {}",
                                     node.title(), format_quantity(shortest / rate, unit::ms),
                                     format_quantity(delay.delay() / rate, unit::ms)));
    }
    node.loop_latency = frames;
    delay.close_loop(frames, node.factor);
  }

  /// A source starts when the audio reaches its first user. A side input, such as a transport's
  /// speed, acts on the user's output.
  void time_source(FlatNode& node) {
    std::optional<Subframes> earliest;
    for (const std::size_t index : node.wires_out) {
      const Socket to = graph_.wires[index].to;
      const FlatNode& user = graph_.nodes[to.node];
      const Subframes wanted =
          user.latency - (to.port == 0 && !user.closes_loop ? user.own_latency : 0);
      earliest = std::min(earliest.value_or(wanted), wanted);
    }
    node.latency = earliest.value_or(0);
  }

  FlatGraph& graph_;
  Diagnostics& diagnostics_;
  std::vector<bool> timed_;       // by node: it has a latency of its own
  std::vector<Subframes> entry_;  // by loop: the latest signal that enters it
};

}  // namespace

void align(FlatGraph& graph, Diagnostics& diagnostics) { Aligner(graph, diagnostics).run(); }

}  // namespace tapegraph
