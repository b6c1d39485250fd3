// The inside of a plan: a flat list of steps over one block of memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/outline.hpp"
#include "engine/run/controls.hpp"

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

 private:
  std::vector<std::vector<Sample*>> channels_;
  std::vector<std::span<Sample* const>> ports_;
};

/// Stands between a step and its inputs, while one plan hands over to another.
class Splice {
 public:
  virtual ~Splice() = default;
  virtual std::span<const Input> pass(const Block& block) noexcept = 0;
};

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
  std::size_t index = 0;   // in the outline
  bool is_helper = false;  // a sum or a lag before that node
  std::size_t factor = 1;
  std::size_t output_factor = 1;
  std::int64_t latency = 0;  // in output frames
  Splice* splice = nullptr;
  Ports<const float> in;
  Ports<float> out;
};

/// A node that runs, with the controls that it listens to.
struct RunningNode {
  Node* node = nullptr;
  std::size_t index = 0;  // in the outline
  std::span<const Param> table;
  std::vector<std::size_t> controls;
  std::vector<Value> values;
  double rate = 0;
  std::size_t factor = 1;
  std::string signature;                    // the same as that of its twin in another plan
  std::optional<std::size_t> loop_latency;  // if it closes a loop
  /// A node hears its controls as late as it hears the audio: this holds their values for each
  /// tick of its latency.
  std::vector<double> in_flight{};
  std::size_t next_in_flight = 0;
};

struct Program {
  /// Zeroed, and aligned to a cache line.
  float* allocate(std::size_t floats) {
    constexpr std::size_t line = 64;
    memory.resize(floats + line / sizeof(float));
    void* start = memory.data();
    std::size_t space = memory.size() * sizeof(float);
    return static_cast<float*>(std::align(line, floats * sizeof(float), start, space));
  }

  double rate = 0;
  std::size_t input_channels = 0;
  std::size_t output_channels = 0;
  std::size_t slice = 0;  // this and the next three are in host frames
  std::size_t latency = 0;
  std::int64_t lead_in = 0;
  std::vector<std::int64_t> starts;  // sorted; no slice runs across one

  std::size_t longest_flight = 0;  // in ticks

  std::vector<Step> steps;
  std::vector<const Step*> loop_delays;
  std::vector<RunningNode> running;
  std::vector<std::unique_ptr<Node>> nodes;
  std::vector<float> memory;
  Controls controls;
  Outline outline;
  std::vector<std::shared_ptr<const void>> keep_alive;  // the files that the controls describe
};

}  // namespace tapegraph
