#include "hosts/offline/taps.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/stream.hpp"

namespace tapegraph {

Taps::Tap::Tap(const Plan& plan, Outline::End outlet, const std::string& path,
               const AudioFormat& format)
    : source(outlet),
      factor(static_cast<std::size_t>(std::lround(format.rate / plan.rate()))),
      writer(path, format),
      gathered(format.channels, Stream::chunk * factor) {}

Taps::Taps(const Plan& plan, const std::vector<TapRequest>& requests,
           std::optional<std::uint64_t> frames) {
  const Outline& outline = plan.outline();
  for (const TapRequest& request : requests) {
    const auto outlet = outline.outlets.find(request.node);
    if (outlet == outline.outlets.end()) {
      std::vector<std::string_view> known;
      known.reserve(outline.outlets.size());
      for (const auto& entry : outline.outlets) known.emplace_back(entry.first);
      throw UsageError(fmt::format("--tap: the graph has no node {}{}", quote(request.node),
                                   suggest(request.node, known)));
    }
    const Outline::Node& node = outline.nodes[outlet->second.node];
    AudioFormat format{static_cast<int>(node.rate), node.channels[outlet->second.port]};
    if (frames)
      format.frames = *frames * static_cast<std::uint64_t>(std::lround(node.rate / plan.rate()));
    taps_.emplace_back(plan, outlet->second, request.path,
                       choose_format(request.path, format, SampleFormat::same));
    const double behind = std::ceil(node.latency) - static_cast<double>(plan.latency());
    overrun_ = std::max(overrun_, static_cast<std::size_t>(std::max(behind, 0.0)));
  }
}

void Taps::step_done(std::size_t node, const Block* block) noexcept {
  for (Tap& tap : taps_) {
    if (block == nullptr || tap.source.node != node) continue;
    const auto frames = static_cast<std::int64_t>(block->output_frames);
    const auto early =
        static_cast<std::size_t>(std::clamp<std::int64_t>(-block->position, 0, frames));
    const Output from = block->out[tap.source.port];
    const Output to = tap.gathered.from(tap.count);
    for (std::size_t c = 0; c < to.size(); ++c) {
      std::transform(from[c] + early, from[c] + frames, to[c],
                     [](float x) { return std::isfinite(x) ? x : 0; });
    }
    tap.count += block->output_frames - early;
  }
}

void Taps::flush(std::uint64_t end) {
  for (Tap& tap : taps_) {
    const std::uint64_t room = end * tap.factor - tap.writer.frames();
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
