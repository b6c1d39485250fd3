// The `align` pass. Signals that come from `in` have a latency, and are delayed until they agree.
// Those from sources have none, and are never delayed: the source is started early or late.
// A signal that moves a parameter is delayed in either case, as it may go to several places.
// A wire that is cut starts anew, with no latency.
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
    const Digraph flow = graph_.flow();
    const std::vector<bool> heard = reaches(flow, {FlatGraph::output});
    const std::vector<bool> metered = reaches(flow, graph_.meters());
    for (std::size_t n = 0; n < heard.size(); ++n)
      graph_.nodes[n].only_metered = metered[n] && !heard[n];

    for (const Turn& turn : graph_.order) {
      FlatNode& node = graph_.nodes[turn.node];
      if (turn.action == Turn::Action::absorb) {
        close_loop(node);
      } else if (turn.action == Turn::Action::emit) {
        set_latency(turn.node, round_up(entry_[node.loop], subframes_per_frame(1)));
        delay_inputs(node, node.latency, Inputs::side);
      } else if (const std::optional<Subframes> earliest = earliest_output(node)) {
        const Subframes latency = round_up(*earliest, subframes_per_frame(node.output_factor));
        delay_inputs(node, latency - node.own_latency, Inputs::all);
        set_latency(turn.node, latency);
      } else if (node.kind == NodeKind::input) {
        set_latency(turn.node, 0);
      }
    }
    for (auto turn = graph_.order.rbegin(); turn != graph_.order.rend(); ++turn) {
      if (!timed_[turn->node]) time_source(graph_.nodes[turn->node]);
    }
    for (Wire& wire : graph_.wires) {
      if (wire.modulates()) delay(wire, graph_.nodes[wire.to.node].latency - wire.lead);
    }
  }

 private:
  enum class Inputs : std::uint8_t { all, main, side };

  /// The node's wires that come from `in` and go to those ports.
  [[nodiscard]] std::vector<Wire*> timed_wires(const FlatNode& node, Inputs ports) const {
    std::vector<Wire*> wires;
    for (const std::size_t index : node.wires_in) {
      Wire& wire = graph_.wires[index];
      const bool wanted = ports == Inputs::all || (wire.to.port == 0) == (ports == Inputs::main);
      if (wanted && (wire.cut || timed_[wire.from.node])) wires.push_back(&wire);
    }
    return wires;
  }

  [[nodiscard]] Subframes latency_of(const Wire& wire) const {
    return wire.cut ? 0 : graph_.nodes[wire.from.node].latency;
  }

  /// A parameter acts on the node's output.
  [[nodiscard]] std::optional<Subframes> earliest_output(const FlatNode& node) const {
    std::optional<Subframes> earliest;
    for (const Wire* wire : timed_wires(node, Inputs::all)) {
      earliest = std::max(earliest.value_or(0),
                          latency_of(*wire) + (wire->modulates() ? wire->lead : node.own_latency));
    }
    return earliest;
  }

  void delay_inputs(const FlatNode& node, Subframes arrival, Inputs ports) {
    for (Wire* wire : timed_wires(node, ports)) delay(*wire, arrival);
  }

  /// A feedback wire may arrive late; it then gets no alignment delay.
  void delay(Wire& wire, Subframes arrival) {
    const FlatNode& from = graph_.nodes[wire.from.node];
    const Subframes early = std::max<Subframes>(arrival - latency_of(wire), 0);
    wire.delay = static_cast<std::size_t>(early / subframes_per_frame(from.output_factor));
  }

  void set_latency(std::size_t index, Subframes latency) {
    FlatNode& node = graph_.nodes[index];
    node.latency = latency;
    timed_[index] = true;
    for (const std::size_t wire : node.wires_out) {
      const std::size_t loop = graph_.nodes[graph_.wires[wire].to.node].loop;
      if (loop != node.loop)
        entry_[loop] =
            std::max(entry_[loop], latency_of(graph_.wires[wire]) + graph_.wires[wire].lead);
    }
  }

  void close_loop(FlatNode& node) {
    Subframes arrival = node.latency;
    for (const Wire* wire : timed_wires(node, Inputs::main))
      arrival = std::max(arrival, latency_of(*wire));
    delay_inputs(node, arrival, Inputs::main);
    const auto frames =
        static_cast<std::size_t>((arrival - node.latency) / subframes_per_frame(node.factor));
    auto& line = static_cast<DelayingNode&>(*node.instance);
    // A slice is a host frame or more.
    const auto shortest = static_cast<double>(frames + node.factor);
    if (line.delay() < shortest) {
      const double rate = graph_.rate_at(node);
      diagnostics_.error(node.place_of("time"),
                         fmt::format("{} closes a feedback loop, so its time must be at least the "
                                     "loop's latency and one frame: {}, not {}",
                                     node.title(), format_quantity(shortest / rate, unit::ms),
                                     format_quantity(line.delay() / rate, unit::ms)),
                         Code::wiring);
    }
    line.close_loop(frames, node.factor);
  }

  /// A source starts when the audio reaches its first user. A side input, such as a transport's
  /// speed, acts on the user's output.
  void time_source(FlatNode& node) {
    std::optional<Subframes> earliest;
    for (const std::size_t index : node.wires_out) {
      const Wire& wire = graph_.wires[index];
      const FlatNode& user = graph_.nodes[wire.to.node];
      if (user.only_metered && !node.only_metered) continue;
      Subframes wanted = user.latency;
      if (wire.cut) {
        wanted = 0;
      } else if (wire.modulates()) {  // the user may run faster, and so lie between two frames
        wanted -= wire.lead + wanted % subframes_per_frame(node.output_factor);
      } else if (wire.to.port == 0 && !user.closes_loop) {
        wanted -= user.own_latency;
      }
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
