// The samples that a node is handed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

namespace tapegraph {

/// Every buffer has this many floats to spare after its last frame. Vector code may read and
/// write them, and so needs no scalar tail.
constexpr std::size_t buffer_padding = 64;

/// One pointer for each channel. An input that is not connected is empty. Outputs never overlap
/// inputs.
using Input = std::span<const float* const>;
using Output = std::span<float* const>;

/// An output, to be read again.
inline Input as_input(Output out) { return {out.data(), out.size()}; }

struct Block {
  std::span<const Input> in;    // by port, in the order of the node's table
  std::span<const Output> out;  // likewise
  std::size_t frames = 0;       // at the inputs' rate
  std::size_t output_frames = 0;
  /// The first output frame, counted so that frame 0 of the graph's input leaves this node at 0.
  std::int64_t position = 0;
  /// For a built-in type: the position at which the piece begins. A loop plays before that.
  std::int64_t downbeat = 0;

  /// False during the lead-in, while bias and filters settle. Noise and modulation wait for this,
  /// so that they stay in step with the audio whatever the graph's latency is.
  [[nodiscard]] bool started() const { return position >= 0; }
};

inline void clear(Output out, std::size_t frames) {
  for (float* channel : out) std::fill_n(channel, frames, 0.0F);
}

/// Copies `in`, or clears `out` if nothing is connected.
inline void copy(Input in, Output out, std::size_t frames) {
  if (in.empty()) return clear(out, frames);
  for (std::size_t c = 0; c < out.size(); ++c) std::copy_n(in[c], frames, out[c]);
}

}  // namespace tapegraph
