#include "nodes/dsp/cascade.hpp"

#include <algorithm>
#include <cmath>

#include "nodes/dsp/gain.hpp"

namespace tapegraph::dsp {
namespace {

using Pair = Cascade::Pair;

/// One section with its loop solved, so that each frame is three short sums of the same terms.
struct Update {
  using Row = std::array<double, 3>;  // the weights of the band state, the low state and the input
  Row band{};
  Row low{};
  Row out{};

  Update() = default;
  explicit Update(const Section& s) {
    const double a = 1 / (1 + s.g * (s.g + s.k));
    const Row v_band{a, -s.g * a, s.g * a};
    const Row v_low{s.g * a, 1 - s.g * s.g * a, s.g * s.g * a};
    for (std::size_t i = 0; i < 3; ++i) {
      band[i] = 2 * v_band[i] - (i == 0 ? 1 : 0);
      low[i] = 2 * v_low[i] - (i == 1 ? 1 : 0);
      out[i] =
          (s.band - s.k * s.high) * v_band[i] + (s.low - s.high) * v_low[i] + (i == 2 ? s.high : 0);
    }
  }

  Pair operator()(Cascade::State& state, Pair x) const {
    const auto sum = [&](const Row& row) {
      return row[0] * state.band + (row[1] * state.low + row[2] * x);
    };
    const Pair y = sum(out);
    state = {sum(band), sum(low)};
    return y;
  }
};

/// A pair of channels. An odd one out is paired with itself.
struct Lanes {
  Lanes(Input input, Output output, std::size_t first)
      : in{input[first], input[std::min(first + 1, output.size() - 1)]},
        out{output[first], output[std::min(first + 1, output.size() - 1)]} {}

  [[nodiscard]] Pair load(std::size_t i) const { return Pair{in[0][i], in[1][i]}; }
  void store(Pair value, std::size_t i) const {
    out[0][i] = static_cast<float>(value[0]);
    out[1][i] = static_cast<float>(value[1]);
  }

  std::array<const float*, 2> in;
  std::array<float*, 2> out;
};

/// Two sections in one loop keep the processor busy while each waits for its own last frame.
template <std::size_t count>
void run(const Section* sections, Cascade::State* states, const Lanes lanes, std::size_t frames) {
  std::array<Update, count> updates;
  std::array<Cascade::State, count> held;
  for (std::size_t s = 0; s < count; ++s) updates[s] = Update(sections[s]);
  std::copy_n(states, count, held.begin());
  for (std::size_t i = 0; i < frames; ++i) {
    Pair x = lanes.load(i);
    for (std::size_t s = 0; s < count; ++s) x = updates[s](held[s], x);
    lanes.store(x, i);
  }
  std::copy_n(held.begin(), count, states);
}

Section between(const Section& a, const Section& b, double share) {
  const auto mix = [&](double Section::*member) {
    return a.*member + share * (b.*member - a.*member);
  };
  return {mix(&Section::g), mix(&Section::k), mix(&Section::low), mix(&Section::band),
          mix(&Section::high)};
}

}  // namespace

void Cascade::prepare(std::size_t sections, std::size_t channels) {
  sections_.resize(sections);
  old_sections_.resize(sections);
  states_.resize(sections * ((channels + 1) / 2));
}

void Cascade::aim(std::span<const Section> sections, std::size_t frames) noexcept {
  sections_.swap(old_sections_);
  std::copy_n(sections.begin(), sections_.size(), sections_.begin());
  start_fade(old_share_, sections_ == old_sections_ ? 0 : frames);
}

void Cascade::reset() noexcept { std::fill(states_.begin(), states_.end(), State{}); }

void Cascade::process(Input in, Output out, std::size_t frames) noexcept {
  std::size_t count = sections_.size();  // without the wires at the end
  while (count > 0 && sections_[count - 1].is_wire()) --count;
  if (old_share_.moving()) {
    glide(in, out, frames);
  } else {
    if (count == 0 && in[0] != out[0]) copy(in, out, frames);
    for (std::size_t first = 0; first < out.size(); first += 2) {
      Lanes lanes(in, out, first);
      State* states = &states_[first / 2 * sections_.size()];
      for (std::size_t s = 0; s < count; s += 2) {
        (s + 1 < count ? run<2> : run<1>)(&sections_[s], states + s, lanes, frames);
        lanes.in = {lanes.out[0], lanes.out[1]};
      }
      if (frames == 0) continue;
      // A wire that starts to act should find itself settled on the signal.
      const Pair last{lanes.out[0][frames - 1], lanes.out[1][frames - 1]};
      std::fill(states + count, states + sections_.size(), State{{}, last});
    }
  }
  for (State& state : states_) {  // an overflow upstream must not stay here for ever
    const Pair sum = state.band + state.low;
    if (!std::isfinite(sum[0] + sum[1])) state = {};
  }
}

void Cascade::glide(Input in, Output out, std::size_t frames) noexcept {
  const std::size_t count = sections_.size();
  for (std::size_t first = 0; first < out.size(); first += 2) {
    const Lanes lanes(in, out, first);
    for (std::size_t i = 0; i < frames; ++i) {
      Pair x = lanes.load(i);
      for (std::size_t s = 0; s < count; ++s) {
        x = Update(between(sections_[s], old_sections_[s], old_share_[i]))(
            states_[first / 2 * count + s], x);
      }
      lanes.store(x, i);
    }
  }
  old_share_.advance(frames);
}

}  // namespace tapegraph::dsp
