#include "hosts/offline/loop.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "hosts/offline/ring_out.hpp"
#include "hosts/rate_converter.hpp"

namespace tapegraph {
namespace {

constexpr double fade_seconds = 0.01;
constexpr double most_slip_seconds = 0.03;
constexpr double most_slip_share = 0.01;  // of the loop
constexpr double margin_seconds = 0.2;    // on both sides, for the fade, the slip and the converter

Audio read_whole(const Plan& plan, const Stream& stream) {
  Audio audio = Audio::of({}, plan.rate(), plan.input_channels());
  Planar chunk(plan.input_channels(), Stream::chunk);
  const std::size_t main = plan.outline().input_channels;
  for (std::size_t got = Stream::chunk; got == Stream::chunk;) {
    got = stream.read(chunk.from(0).first(main), Stream::chunk);
    if (stream.read_sides) stream.read_sides(chunk.from(0).subspan(main), got);
    if ((audio.frames() + got) * std::max(plan.input_channels(), plan.output_channels()) >
        most_loop_samples)
      throw UsageError(
          "a loop may have 67 million samples, which is 11 minutes of stereo at 48 kHz; this is "
          "longer");
    audio.append(as_input(chunk.from(0)), got);
  }
  return audio;
}

/// Gives the loop, round and round, from `before` frames before its start until `after` frames
/// after it.
auto circling(const Audio& loop, std::size_t before, std::size_t after) {
  const std::size_t length = std::max<std::size_t>(loop.frames(), 1);
  return [&loop, length, at = length - before % length, left = before + after](
             Output out, std::size_t frames) mutable {
    frames = std::min(frames, left);
    for (std::size_t c = 0; c < out.size(); ++c) {
      for (std::size_t i = 0; i < frames; ++i) out[c][i] = loop.channels[c][(at + i) % length];
    }
    at += frames;
    left -= frames;
    return frames;
  };
}

/// For how long the machine remembers the end of the loop.
struct Memory {
  std::size_t frames;
  bool has_faded;  // else `frames` is only the limit
};

/// The seconds through every delay, also one that will grow, or that a module may have.
double way_round(const Outline& outline) {
  double seconds = total_delay(outline);
  for (const Outline::Node& node : outline.nodes) {
    const bool grows =
        node.type->factory.delays && std::ranges::any_of(node.settings, &Outline::Setting::moves);
    if (grows || !node.type->origin.empty()) seconds += node.traits.tail;
  }
  return std::max(std::min(seconds, 30.0), total_delay(outline));
}

Memory memory_of(Plan& plan, const Audio& loop) {
  const double gap = way_round(plan.outline());
  const auto lead = static_cast<std::size_t>((gap + 2) * plan.rate());
  RingOut ring_out(plan, gap);
  constexpr std::size_t for_ever = std::size_t{1} << 31;  // frames
  plan.reset(for_ever);  // as in the turns that are not kept, automation stands still
  std::size_t written = 0;
  std::size_t rung = 0;
  Stream stream{circling(loop, lead, 0), [&](Input in, std::size_t frames) {
                  written += frames;
                  if (written > lead)
                    ring_out.pass(in, frames, [&](Input, std::size_t count) { rung += count; });
                }};
  stream.tail = static_cast<std::size_t>(RingOut::limit(gap) * plan.rate());
  stream.is_over = [&] { return ring_out.is_over(); };
  run_stream(plan, stream);
  return {lead + rung, ring_out.has_faded()};
}

/// From -1 to 1, between two stretches of one piece of audio.
double likeness(const Audio& audio, std::size_t a, std::size_t b, std::size_t frames) {
  double both = 0;
  double first = 0;
  double second = 0;
  for (const Samples& channel : audio.channels) {
    for (std::size_t i = 0; i < frames; ++i) {
      const double x = channel[a + i];
      const double y = channel[b + i];
      both += x * y;
      first += x * x;
      second += y * y;
    }
  }
  return first * second > 0 ? both / std::sqrt(first * second) : 1;
}

/// By how many frames the turn that begins at `start` is longer than `length`. 0 if the seam does
/// not show it.
double slip_of(const Audio& audio, std::size_t start, std::size_t length, double rate) {
  const auto reach = static_cast<std::size_t>(
      std::min(most_slip_seconds * rate, most_slip_share * static_cast<double>(length)));
  const auto window = static_cast<std::size_t>(2 * fade_seconds * rate);
  const std::size_t from = start - 3 * window / 4;  // around the fade
  std::vector<double> alike;
  for (std::size_t i = 0; i <= 2 * reach; ++i)
    alike.push_back(likeness(audio, from, from + length - reach + i, window));
  // Every cycle of a steady tone fits, so a small slip is preferred.
  const auto slip = [&](std::size_t i) {
    return static_cast<double>(i) - static_cast<double>(reach);
  };
  const auto merit = [&](std::size_t i) { return alike[i] - std::abs(slip(i)) / rate; };
  constexpr double least_merit = 0.7;
  std::optional<std::size_t> best;
  for (std::size_t i = 1; i < 2 * reach; ++i) {
    const bool is_peak = alike[i] > alike[i - 1] && alike[i] >= alike[i + 1];
    if (is_peak && merit(i) > (best ? merit(*best) : least_merit)) best = i;
  }
  if (!best || 1 - alike[reach] < 1e-6) return 0;
  const double before = alike[*best - 1];
  const double after = alike[*best + 1];
  const double found = slip(*best) + (before - after) / (2 * (before - 2 * alike[*best] + after));
  return std::abs(found) < 0.05 ? 0 : found;
}

/// Fades the end of the turn into what came before its start, at a steady power.
void close_seam(Audio& audio, std::size_t start, std::size_t length, double rate) {
  const std::size_t frames = std::min(static_cast<std::size_t>(fade_seconds * rate), length);
  const std::size_t end = start + length - frames;
  const double alike = std::max(likeness(audio, start - frames, end, frames), 0.0);
  for (std::size_t i = 0; i < frames; ++i) {
    const double share =
        (1 - std::cos(pi * static_cast<double>(i + 1) / static_cast<double>(frames))) / 2;
    const double gain = 1 / std::sqrt(1 - 2 * (1 - alike) * share * (1 - share));
    for (Samples& channel : audio.channels)
      channel[end + i] = static_cast<float>(
          gain * std::lerp(double{channel[end + i]}, double{channel[start - frames + i]}, share));
  }
}

}  // namespace

bool run_loop(Plan& plan, const Stream& stream, double output_rate) {
  Audio loop = read_whole(plan, stream);
  const std::size_t length = loop.frames();
  if (length == 0) return true;
  const auto margin = static_cast<std::size_t>(margin_seconds * plan.rate());
  const Memory memory = memory_of(plan, loop);
  const std::size_t lead = memory.frames;

  Audio turn = Audio::of({}, plan.rate(), plan.output_channels());
  std::size_t skip = lead - margin;
  plan.reset(lead);
  Stream circle{circling(loop, lead, length + margin),
                [&](Input in, std::size_t frames) {
                  const std::size_t early = std::min(skip, frames);
                  skip -= early;
                  turn.append(later_by(in, early), frames - early);
                },
                stream.block};
  circle.threads = stream.threads;
  run_stream(plan, circle);
  loop = {};

  const double own_length =
      static_cast<double>(length) + slip_of(turn, margin, length, plan.rate());
  const double new_length =
      std::max(std::round(static_cast<double>(length) * output_rate / plan.rate()), 1.0);
  turn.rate = own_length;  // in frames for each turn, as is the new rate
  Audio fitted = at_rate(turn, new_length);
  const auto start =
      static_cast<std::size_t>(std::lround(static_cast<double>(margin) * new_length / own_length));
  const auto frames = static_cast<std::size_t>(new_length);
  close_seam(fitted, start, frames, std::min(output_rate, plan.rate() * new_length / own_length));
  stream.write(later_by(Input(fitted.inputs()), start), frames);
  return memory.has_faded;
}

}  // namespace tapegraph
