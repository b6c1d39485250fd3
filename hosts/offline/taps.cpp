#include "hosts/offline/taps.hpp"

#include <cmath>

namespace tapegraph {

Taps::Taps(Plan& plan, const std::vector<TapRequest>& requests, std::optional<std::uint64_t> frames)
    : outline_(plan.outline()) {
  for (const auto& [id, sink] : requests) {
    const Outline::End outlet = plan.outline().outlet(id);
    const Outline::Node& node = plan.outline().nodes[outlet.node];
    const auto factor = static_cast<std::size_t>(std::lround(node.rate / plan.rate()));
    AudioFormat format{static_cast<int>(node.rate), node.channels[outlet.port]};
    if (frames) format.frames = *frames * factor;
    taps_.emplace_back(outlet, factor, sink, choose_format(sink.path, format, SampleFormat::same));
    if (sink.memory != nullptr) sink.memory->rate = node.rate;
    const double behind =
        std::ceil(node.latency) - static_cast<double>(plan.pass(node.pass).latency());
    overrun_ = std::max(overrun_, static_cast<std::size_t>(std::max(behind, 0.0)));
  }
}

void Taps::step_done(std::size_t node, const Block* block) noexcept {
  for (Tap& tap : taps_) {
    if (block == nullptr || tap.source.node != node || outline_.nodes[node].pass != pass_) continue;
    const auto frames = static_cast<std::int64_t>(block->output_frames);
    const auto early =
        static_cast<std::size_t>(std::clamp<std::int64_t>(-block->position, 0, frames));
    const bool in_memory = tap.writer.file() == nullptr;  // an encoder needs finite samples
    const Output from = block->out[tap.source.port];
    const Output to = tap.gathered.from(tap.count);
    for (std::size_t c = 0; c < to.size(); ++c) {
      std::transform(from[c] + early, from[c] + frames, to[c],
                     [&](float x) { return std::isfinite(x) || in_memory ? x : 0; });
    }
    tap.count += block->output_frames - early;
  }
}

void Taps::flush(const Stream::Position& position) {
  pass_ = position.pass;
  for (Tap& tap : taps_) {
    const std::uint64_t end =
        position.length ? (*position.length + position.tail) * tap.factor : UINT64_MAX;
    const std::uint64_t room = end - std::min(end, tap.writer.frames());
    tap.writer.write(as_input(tap.gathered.from(0)), std::min<std::uint64_t>(tap.count, room));
    tap.count = 0;
  }
}

std::vector<AudioWriter*> Taps::writers() {
  std::vector<AudioWriter*> result;
  result.reserve(taps_.size());
  for (Tap& tap : taps_) result.push_back(&tap.writer);
  return result;
}

}  // namespace tapegraph
