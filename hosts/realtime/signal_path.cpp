#include "hosts/realtime/signal_path.hpp"

#include <chrono>

namespace tapegraph::realtime {
namespace {

constexpr double fade_out_time = 0.01;  // seconds

void raise(std::atomic<float>& meter, float value) {
  if (value > meter.load()) meter = value;
}

}  // namespace

SignalPath::SignalPath(const std::vector<Patch>& variants, const Target& target, double ceiling)
    : player(variants, target),
      rate_(target.rate),
      input_(player.variants[0].newest().input_channels(), Player::chunk),
      ceiling_(ceiling, rate_) {
  fade_.aim(1, 0);
}

void SignalPath::process(Input in, Output out, std::size_t frames, bool underrun) noexcept {
  const auto start = std::chrono::steady_clock::now();
  for (std::size_t at = 0; at < frames; at += Player::chunk)
    run_chunk(in, out, at, std::min(Player::chunk, frames - at));
  const double busy =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  busy_seconds = busy_seconds + busy;
  raise(load_peak, static_cast<float>(busy * rate_ / static_cast<double>(frames)));
  if (underrun) ++underruns;
  ++callbacks;
}

void SignalPath::run_chunk(Input in, Output out, std::size_t at, std::size_t frames) noexcept {
  const Output input = input_.from(0);
  if (file && !file->read(input, frames)) ++underruns;
  for (std::size_t c = 0; c < input.size(); ++c) {
    if (!in.empty())
      std::copy_n(
          in[input_channels.empty() ? c % in.size() : input_channels[c % input_channels.size()]] +
              at,
          frames, input[c]);
    raise(input_peak, peak_of({input[c], frames}));
  }

  const Output wet = player.process(as_input(input), frames);
  limited += ceiling_.process(wet, frames);
  const std::size_t wanted = stopping ? 0 : std::min<std::uint64_t>(frames, length - frames_played);
  if (recorder) recorder->write(as_input(wet), wanted);
  frames_played += wanted;

  for (std::size_t c = 0; c < out.size(); ++c) {
    const float* samples = wet[c % wet.size()];
    raise(output_peak, peak_of({samples, frames}));
    for (std::size_t i = 0; i < frames; ++i)
      out[c][at + i] = samples[i] * static_cast<float>(fade_[i]);
  }
  fade_.advance(frames);
  if (wanted < frames && fade_.target() > 0)
    fade_.aim(0, static_cast<std::size_t>(fade_out_time * rate_));
  if (fade_.target() == 0 && !fade_.moving()) finished = true;
}

}  // namespace tapegraph::realtime
