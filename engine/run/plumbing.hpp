// The nodes that the compiler adds by itself.
#pragma once

#include <utility>
#include <vector>

#include "engine/recording.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {

/// The input, the output and a junction only mark places in the graph, and have no `Node`.
extern const NodeType input_type;
extern const NodeType output_type;
extern const NodeType junction_type;

/// Fades from a node's output to the wire around it. Its one parameter is `bypass`.
extern const NodeType fader_type;
constexpr std::size_t fader_dry_port = 1;

/// Has an input for each channel of its output.
extern const NodeType merge_type;

/// Adds two wires.
class Sum final : public Node {
 public:
  void process(const Block& block) noexcept override;
};

/// The first end of a cut wire.
class CutStart final : public Node {
 public:
  explicit CutStart(const Cut& cut) : cut_(cut) {}
  void process(const Block& block) noexcept override {
    if (block.started() && cut_.recording) cut_.recording->append(block.in[0], block.frames);
  }

 private:
  const Cut& cut_;
};

/// The second end, unless the wire leads into a node that replays it by itself.
class CutEnd final : public Node {
 public:
  explicit CutEnd(const Cut& cut) : cut_(cut) {}
  void process(const Block& block) noexcept override {
    if (!block.started() || !cut_.recording) return clear(block.out[0], block.frames);
    cut_.recording->read(block.position, block.out[0], block.frames);
  }

 private:
  const Cut& cut_;
};

/// Holds back an early wire by whole frames.
class Lag final : public Node {
 public:
  explicit Lag(std::size_t frames) : frames_(frames) {}
  std::pair<std::vector<float>*, std::size_t> reservation(std::size_t channels) {
    return {&memory_, frames_ * channels};
  }
  void reset() noexcept override;
  void process(const Block& block) noexcept override;

 private:
  std::size_t frames_;
  std::size_t next_ = 0;
  std::vector<float> memory_;
};

}  // namespace tapegraph
