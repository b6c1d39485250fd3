// The inside of a plan: a flat list of steps over one block of memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/limits.hpp"
#include "engine/outline.hpp"
#include "engine/plan.hpp"
#include "engine/run/running_node.hpp"

namespace tapegraph {

/// The channel pointers of each port on one side of a step.
template <class Sample>
class Ports {
 public:
  void add(float* memory, const std::vector<std::size_t>& offsets) {
    auto& channels = channels_.emplace_back();
    for (const std::size_t offset : offsets) channels.push_back(memory + offset);
    ports_.emplace_back(channels);
  }
  [[nodiscard]] std::span<const std::span<Sample* const>> all() const { return ports_; }

  /// The same ports in another block of memory.
  [[nodiscard]] Ports moved(const float* from, float* to) const {
    Ports result;
    for (const std::vector<Sample*>& channels : channels_) {
      std::vector<std::size_t> offsets(channels.size());
      for (std::size_t c = 0; c < offsets.size(); ++c)
        offsets[c] = static_cast<std::size_t>(channels[c] - from);
      result.add(to, offsets);
    }
    return result;
  }

 private:
  std::vector<std::vector<Sample*>> channels_;
  std::vector<std::span<Sample* const>> ports_;
};

/// Views of a block's ports from a later frame on.
template <class Sample>
class LaterPorts {
 public:
  using Span = std::span<const std::span<Sample* const>>;

  void make_room(Span ports) {
    ports_.resize(std::max(ports_.size(), ports.size()));
    channels_.resize(ports_.size() * limits::channels);
  }

  /// Valid until the next call.
  Span from(Span ports, std::size_t frame) noexcept {
    Sample** next = channels_.data();
    for (std::size_t p = 0; p < ports.size(); ++p) {
      ports_[p] = {next, ports[p].size()};
      for (Sample* channel : ports[p]) *next++ = channel + frame;
    }
    return {ports_.data(), ports.size()};
  }

 private:
  std::vector<Sample*> channels_;
  std::vector<std::span<Sample* const>> ports_;
};

class InputFade;

struct Step {
  enum class Action : std::uint8_t {
    process,
    emit,    // the first half of a delay that closes a loop
    absorb,  // and the second
    read,    // the host's input
    write,   // the host's output
    pass,    // nothing to do: the output is the input's buffer
    sleep,   // nothing to do: the output is not heard
  };

  Action action = Action::process;
  Node* node = nullptr;
  RunningNode* running = nullptr;  // if the step is where the node takes its updates
  std::size_t index = 0;           // in the outline
  bool is_helper = false;          // a sum or a lag before that node
  std::size_t factor = 1;
  std::size_t output_factor = 1;
  std::int64_t latency = 0;   // in output frames
  InputFade* fade = nullptr;  // while one plan hands over to another
  std::optional<std::size_t>
      first_channel;  // of the host's input; without it, `read` gives silence
  Ports<const float> in;
  Ports<const float> signals;  // that move the node's parameters
  Ports<float> out;

  [[nodiscard]] Step moved(const float* from, float* to) const {
    Step step = *this;
    step.in = in.moved(from, to);
    step.signals = signals.moved(from, to);
    step.out = out.moved(from, to);
    return step;
  }
};

struct Program {
  using Meters = std::vector<std::pair<std::string, const MeterNode*>>;  // each with its name

  /// Zeroed, and aligned to a cache line.
  float* allocate(std::size_t floats) {
    constexpr std::size_t line = 64;
    memory.resize(floats + line / sizeof(float));
    void* first = memory.data();
    std::size_t space = memory.size() * sizeof(float);
    return start = static_cast<float*>(std::align(line, floats * sizeof(float), first, space));
  }

  double rate = 0;
  std::uint64_t seed = 0;
  std::uint64_t track = 0;
  std::size_t input_channels = 0;
  std::size_t output_channels = 0;
  std::size_t slice_frames = 0;
  std::size_t latency_frames = 0;
  std::int64_t lead_in_frames = 0;
  std::vector<std::int64_t> starts;  // host frames, sorted; no slice runs across one

  std::vector<Step> steps;
  std::vector<const Step*> loop_delays;
  LaterPorts<const float> later_in;
  LaterPorts<float> later_out;

  std::vector<RunningNode> running;
  std::vector<std::vector<RunningNode*>> listeners;  // by control
  std::vector<RunningNode*> awake;                   // has room for all
  std::vector<std::unique_ptr<Node>> nodes;
  std::vector<float> memory;
  float* start = nullptr;                      // of the buffers in it
  Meters meters;                               // of all passes
  std::vector<std::shared_ptr<Cut>> cuts;      // that this pass records
  std::vector<std::unique_ptr<Plan>> earlier;  // the last pass holds the others, and their nodes
  std::shared_ptr<Probe> probe;
  Controls controls;
  Outline outline;
  std::vector<std::shared_ptr<const void>> keep_alive;  // the files that the controls describe
};

}  // namespace tapegraph
