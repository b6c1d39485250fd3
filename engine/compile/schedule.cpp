// The `schedule` pass: one step for each turn, and for each sum or delay that a wire needs.

#include <algorithm>
#include <deque>

#include "engine/compile/buffer_pool.hpp"
#include "engine/compile/passes.hpp"
#include "engine/run/plumbing.hpp"

namespace tapegraph {
namespace {

/// The host frame at which the node's output has started.
std::int64_t first_frame_of(const FlatNode& node) {
  constexpr Subframes frame = subframes_per_frame(1);
  return node.latency / frame + (node.latency % frame > 0 ? 1 : 0);
}

class Scheduler {
 public:
  Scheduler(FlatGraph& graph, std::size_t pass)
      : graph_(graph), pass_(pass), pool_(graph.slice), signals_(graph.nodes.size()) {}

  void lay_out() {
    for (const Turn& turn : graph_.order) {
      if (graph_.nodes[turn.node].passes[pass_]) add_turn(turn);
    }
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t floats = pool_.floats();
    for (const auto& reservation : reservations_) floats += reservation.second;
    std::size_t doubles = 0;
    for (const RunningNode::Spec& spec : running_)
      doubles += spec.latency_ticks * spec.controls.size();
    return floats * sizeof(float) + doubles * sizeof(double);
  }

  std::unique_ptr<Program> finish() {
    for (const auto& [memory, floats] : reservations_) {
      if (memory != nullptr) memory->resize(floats);  // a module has taken its own
    }
    float* memory = program_->allocate(pool_.floats());
    for (std::size_t s = 0; s < drafts_.size(); ++s) {
      Step& step = program_->steps[s];
      const std::size_t ports =
          step.is_helper ? no_index : graph_.nodes[step.index].type->inputs.size();
      for (std::size_t port = 0; port < drafts_[s].in.size(); ++port)
        (port < ports ? step.in : step.signals).add(memory, drafts_[s].in[port]);
      for (const Offsets& offsets : drafts_[s].out) step.out.add(memory, offsets);
      program_->later_in.make_room(step.in.all());
      program_->later_out.make_room(step.out.all());
      if (step.action == Step::Action::emit) program_->loop_delays.push_back(&step);
    }
    program_->outline = outline_of(graph_);
    // A copy lacks the room that was set aside, so the pass that may run live gets the original.
    program_->controls =
        pass_ + 1 < graph_.passes ? Controls(graph_.controls) : std::move(graph_.controls);
    link_controls();
    program_->rate = graph_.rate;
    program_->seed = graph_.seed;
    program_->track = graph_.track;
    for (const std::size_t input : graph_.fed_inputs)
      program_->input_channels += graph_.nodes[input].channels;
    program_->slice_frames = graph_.slice;
    set_starts();
    return std::move(program_);
  }

 private:
  struct Draft {
    std::vector<Offsets> in;
    std::vector<Offsets> out;
  };

  /// A signal as an input sees it, with one channel serving all.
  struct Reading {
    std::size_t signal = no_index;
    std::size_t channels = 0;
    Channel only{};  // for a split node
  };

  void add_turn(const Turn& turn) {
    FlatNode& node = graph_.nodes[turn.node];
    Step step;
    step.index = turn.node;
    step.factor = node.factor;
    step.output_factor = node.output_factor;
    step.latency = node.latency / subframes_per_frame(node.output_factor);
    step.action = action_of(turn, node);
    if (step.action == Step::Action::sleep) node.traits = {.echo_time = node.traits.echo_time};
    if (node.kind == NodeKind::input) step.first_channel = first_channel_of(turn.node);
    const std::size_t passed = graph_.passed_port(node);
    if (step.action != Step::Action::sleep && passed == no_index) step.node = node.instance.get();
    if (step.node != nullptr && turn.action != Turn::Action::absorb) add_running(turn.node);

    std::vector<Reading> inputs;
    for (std::size_t port = 0; port < node.type->inputs.size() + node.signals.size(); ++port) {
      // A delay that closes a loop takes its main input in its second turn, and all else in its
      // first.
      if (turn.action == (port == 0 ? Turn::Action::emit : Turn::Action::absorb)) {
        inputs.emplace_back();
      } else {
        inputs.push_back(passed == no_index || port == passed ? gather(turn.node, port)
                                                              : ignore(node, port));
      }
    }
    std::vector<std::size_t> outputs;
    if (turn.action != Turn::Action::absorb) {
      for (std::size_t port = 0; port < node.type->outputs.size(); ++port) {
        // The step counts as a reader itself, so that an unused output is released too.
        const std::size_t readers =
            1 + static_cast<std::size_t>(std::count_if(
                    node.wires_out.begin(), node.wires_out.end(),
                    [&](std::size_t w) { return graph_.wires[w].from.port == port; }));
        if (step.action == Step::Action::pass) {
          outputs.push_back(inputs[passed].signal);
          pool_.share(inputs[passed].signal, readers);
        } else {
          outputs.push_back(pool_.take(node.output_factor, node.output_channels[port], readers));
        }
      }
      signals_[turn.node] = outputs;
    }
    if (node.kind == NodeKind::output) {
      program_->output_channels = node.channels;
      wait_for(node);
    }
    add_step(std::move(step), inputs, outputs);
    for (const std::size_t w : node.wires_out) {
      if (graph_.wires[w].cut && !outputs.empty()) add_recorder(graph_.wires[w]);
    }
    for (const std::size_t signal : outputs) pool_.release(signal);
  }

  /// A pass has the latency of its latest end.
  void wait_for(const FlatNode& node) {
    program_->latency_frames =
        std::max(program_->latency_frames, static_cast<std::size_t>(first_frame_of(node)));
  }

  void add_recorder(const Wire& wire) {
    const FlatNode& from = graph_.nodes[wire.from.node];
    Step step =
        helper_step(wire.from.node, wire.cut->factor, std::make_unique<CutStart>(*wire.cut));
    step.latency = from.latency / subframes_per_frame(from.output_factor);
    add_step(std::move(step), {reading_of(wire)}, {});
    program_->cuts.push_back(wire.cut);
    wait_for(from);
  }

  [[nodiscard]] Reading reading_of(const Wire& wire) const {
    const Channel channel = graph_.nodes[wire.to.node].channel;
    const std::size_t signal = signals_[wire.from.node][wire.from.port];
    return {signal, channel.split() ? 1 : pool_[signal].size(), channel};
  }

  /// False for a wire that a node replays by itself, or that a bypass shuts off from another pass.
  [[nodiscard]] bool brings_samples(const Wire& wire) const {
    return wire.cut ? !graph_.is_replayed(wire) : graph_.nodes[wire.from.node].passes[pass_];
  }

  [[nodiscard]] std::optional<std::size_t> first_channel_of(std::size_t input) const {
    std::size_t first = 0;
    for (const std::size_t fed : graph_.fed_inputs) {
      if (fed == input) return first;
      first += graph_.nodes[fed].channels;
    }
    return std::nullopt;
  }

  [[nodiscard]] Step::Action action_of(const Turn& turn, const FlatNode& node) const {
    if (node.kind == NodeKind::input) return Step::Action::read;
    if (node.kind == NodeKind::output) return Step::Action::write;
    if (graph_.passed_port(node) != no_index) return Step::Action::pass;
    if (node.type == &junction_type || graph_.is_asleep(node)) return Step::Action::sleep;
    if (turn.action == Turn::Action::process) return Step::Action::process;
    return turn.action == Turn::Action::emit ? Step::Action::emit : Step::Action::absorb;
  }

  void add_running(std::size_t index) {
    const FlatNode& node = graph_.nodes[index];
    reservations_.insert(reservations_.end(), node.reservations.begin(), node.reservations.end());

    const auto can_move = [&](std::size_t c) {
      return graph_.controls[c].automated || (graph_.live && !graph_.controls[c].fixed);
    };
    constexpr Subframes tick = subframes_per_frame(1) * static_cast<Subframes>(Controls::grid);
    const bool moves = std::any_of(node.controls.begin(), node.controls.end(), can_move);
    const auto ticks = static_cast<std::size_t>(
        moves ? (std::max<Subframes>(node.latency, 0) + tick / 2) / tick : 0);
    running_.push_back({node.instance.get(), node.type,
                        node.signature + (node.closes_loop ? " loop" : ""), graph_.rate_at(node),
                        node.factor, node.controls, node.values, ticks,
                        node.latency / subframes_per_frame(1), node.seed_name});
    for (const std::size_t w : node.wires_in) {
      const Wire& wire = graph_.wires[w];
      if (!wire.modulates()) continue;
      running_.back().signals.push_back({node.signals[wire.to.port - node.type->inputs.size()],
                                         graph_.nodes[wire.from.node].output_factor});
    }
  }

  void link_controls() {
    Program& program = *program_;
    program.running.reserve(running_.size());
    program.awake.reserve(running_.size());
    program.listeners.resize(program.controls.size());
    std::vector<bool> used(program.controls.size());
    for (Step& step : program.steps) {
      if (step.node == nullptr || step.is_helper || step.action == Step::Action::absorb) continue;
      step.running = &program.running.emplace_back(std::move(running_[program.running.size()]),
                                                   program.controls);
      for (const std::size_t control : step.running->spec().controls) {
        if (program.controls[control].modulated) continue;
        program.listeners[control].push_back(step.running);
        used[control] = true;
      }
    }
    program.controls.ignore_unused(std::move(used));
  }

  /// The sum of the wires into a port, each delayed as `align` decided.
  Reading gather(std::size_t index, std::size_t port) {
    const FlatNode& node = graph_.nodes[index];
    const bool modulates = port >= node.type->inputs.size();
    const std::size_t channels = modulates ? 1 : node.input_channels[port];
    Reading sum;
    for (const std::size_t w : node.wires_in) {
      const Wire& wire = graph_.wires[w];
      if (wire.to.port != port || !brings_samples(wire)) continue;
      const std::size_t factor = graph_.nodes[wire.from.node].output_factor;
      Reading term = wire.cut ? add_helper(index, factor, std::make_unique<CutEnd>(*wire.cut), {},
                                           wire.cut->channels)
                              : reading_of(wire);
      if (wire.delay > 0) {
        auto lag = std::make_unique<Lag>(wire.delay);
        reservations_.push_back(lag->reservation(term.channels));
        term = add_helper(index, factor, std::move(lag), {term}, term.channels);
      }
      term.channels = sum.channels = channels;
      sum = sum.signal == no_index
                ? term
                : add_helper(index, factor, std::make_unique<Sum>(), {sum, term}, channels);
    }
    if (!modulates && node.type->inputs[port].channels == Port::Channels::shared)
      sum.channels = node.channels;
    return sum;
  }

  Reading ignore(const FlatNode& node, std::size_t port) {
    for (const std::size_t w : node.wires_in) {
      const Wire& wire = graph_.wires[w];
      if (wire.to.port == port && brings_samples(wire))
        pool_.release(signals_[wire.from.node][wire.from.port]);
    }
    return {};
  }

  Step helper_step(std::size_t user, std::size_t factor, std::unique_ptr<Node> helper) {
    Step step;
    step.index = user;
    step.is_helper = true;
    step.factor = step.output_factor = factor;
    step.action =
        graph_.is_asleep(graph_.nodes[user]) ? Step::Action::sleep : Step::Action::process;
    step.node = helper.get();
    program_->nodes.push_back(std::move(helper));
    return step;
  }

  Reading add_helper(std::size_t user, std::size_t factor, std::unique_ptr<Node> helper,
                     const std::vector<Reading>& inputs, std::size_t channels) {
    const Reading result{pool_.take(factor, channels, 1), channels};
    add_step(helper_step(user, factor, std::move(helper)), inputs, {result.signal});
    return result;
  }

  void add_step(Step step, const std::vector<Reading>& inputs,
                const std::vector<std::size_t>& outputs) {
    Draft& draft = drafts_.emplace_back();
    for (const Reading& input : inputs) {
      Offsets& offsets = draft.in.emplace_back();
      if (input.signal == no_index) continue;
      const Offsets& all = pool_[input.signal];
      offsets = input.only.split() ? Offsets{all[input.only.among(all.size())]} : all;
      offsets.resize(input.channels, all.front());
      pool_.release(input.signal);
    }
    for (const std::size_t signal : outputs) draft.out.push_back(pool_[signal]);
    program_->steps.push_back(std::move(step));
  }

  /// Finds the lead-in, and the host frames at which `Block::started` turns true for some node.
  void set_starts() {
    auto& starts = program_->starts = {0};
    std::int64_t earliest = 0;
    std::int64_t latest = 0;
    for (const FlatNode& node : graph_.nodes) {
      if (!node.passes[pass_]) continue;
      starts.push_back(first_frame_of(node));
      if (node.only_metered) continue;
      earliest = std::min(earliest, starts.back());
      latest = std::max(latest, starts.back());
    }
    std::sort(starts.begin(), starts.end());
    starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    program_->lead_in_frames = -earliest;
    if (graph_.settling_time > 0)  // a linear-phase filter is twice as long as its latency
      program_->lead_in_frames += 2 * latest + std::llround(graph_.settling_time * graph_.rate);
  }

  FlatGraph& graph_;
  std::size_t pass_;
  BufferPool pool_;
  std::vector<std::vector<std::size_t>> signals_;  // by node and output port
  std::vector<Draft> drafts_;                      // by step
  std::vector<std::pair<std::vector<float>*, std::size_t>> reservations_;
  std::vector<RunningNode::Spec> running_;  // in the order of their steps
  std::unique_ptr<Program> program_ = std::make_unique<Program>();
};

/// A meter is named by the last part of its id, unless another has that too.
Program::Meters meters_of(const FlatGraph& graph) {
  Program::Meters meters;
  const auto last_part = [](const std::string& id) { return id.substr(id.rfind('.') + 1); };
  std::map<std::string, int> counts;
  for (const FlatNode& node : graph.nodes) {
    if (!node.type->is_meter || node.passes.none() || graph.is_asleep(node)) continue;
    meters.emplace_back(node.id, static_cast<const MeterNode*>(node.instance.get()));
    counts[last_part(node.id)] += node.channel.index == 0 ? 1 : 0;
  }
  for (auto& [name, node] : meters) {
    if (counts[last_part(name)] == 1) name = last_part(name);
  }
  return meters;
}

}  // namespace

std::unique_ptr<Program> schedule(FlatGraph& graph, Diagnostics& diagnostics) {
  std::deque<Scheduler> passes;
  std::size_t bytes = graph.node_floats * sizeof(float);
  while (passes.size() < graph.passes) {
    passes.emplace_back(graph, passes.size()).lay_out();
    bytes += passes.back().bytes();
  }
  if (!fits_in_memory(graph, bytes, diagnostics)) return nullptr;

  std::vector<std::unique_ptr<Plan>> earlier;
  for (std::size_t pass = 0; pass + 1 < graph.passes; ++pass)
    earlier.push_back(std::make_unique<Plan>(passes[pass].finish()));
  Program::Meters meters = meters_of(graph);
  std::unique_ptr<Program> last = passes.back().finish();
  last->earlier = std::move(earlier);
  last->meters = std::move(meters);
  for (FlatNode& node : graph.nodes) {
    if (node.instance) last->nodes.push_back(std::move(node.instance));
  }
  for (const Scope& scope : graph.scopes) last->keep_alive.push_back(scope.file);
  return last;
}

}  // namespace tapegraph
