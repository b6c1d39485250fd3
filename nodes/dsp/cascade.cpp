#include "nodes/dsp/cascade.hpp"

#include <algorithm>
#include <cmath>

#include "nodes/dsp/gain.hpp"

namespace tapegraph::dsp {
namespace {

using Pair = Cascade::Pair;

/// The five lines of cascade.hpp, multiplied out. The new states and the output are then three
/// short sums of the same terms, and none waits for another.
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

  static Pair sum(const Row& row, const Cascade::State& state, Pair x) {
    return row[0] * state.band + (row[1] * state.low + row[2] * x);
  }

  Pair operator()(Cascade::State& state, Pair x) const {
    const Pair y = sum(out, state, x);
    state = {sum(band, state, x), sum(low, state, x)};
    return y;
  }
};

/// The same five lines as they stand, for a section on its way from one setting to another. Its
/// coefficients are those with the division done, so that they can move in a straight line.
struct MovingUpdate {
  using Coefficients = std::array<double, 6>;

  static Coefficients coefficients_of(const Section& s) {
    const double a = 1 / (1 + s.g * (s.g + s.k));
    return {a, s.g * a, s.g * s.g * a, s.low - s.high, s.band - s.k * s.high, s.high};
  }

  MovingUpdate() = default;
  MovingUpdate(const Section& section, const Section& old) {
    const Coefficients now = coefficients_of(section);
    const Coefficients before = coefficients_of(old);
    for (std::size_t i = 0; i < now.size(); ++i) {
      target[i] = Pair{now[i], now[i]};
      to_old[i] = before[i] - target[i];
    }
  }

  Pair operator()(Cascade::State& state, Pair x, double old_share) const {
    const auto c = [&](std::size_t i) { return target[i] + old_share * to_old[i]; };
    const Pair drive = x - state.low;
    const Pair band = c(0) * state.band + c(1) * drive;
    const Pair low = state.low + c(1) * state.band + c(2) * drive;
    state = {band + (band - state.band), low + (low - state.low)};
    return c(3) * low + c(4) * band + c(5) * x;
  }

  std::array<Pair, 6> target{};
  std::array<Pair, 6> to_old{};
};

/// The sections at both ends of a glide, and the old ones' share.
struct Glide {
  const Section* sections;
  const Section* old_sections;
  const Ramp& old_share;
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
template <std::size_t count, bool gliding>
void run(const Glide& glide, Cascade::State* states, const Lanes lanes, std::size_t frames) {
  std::array<std::conditional_t<gliding, MovingUpdate, Update>, count> updates;
  for (std::size_t s = 0; s < count; ++s) {
    if constexpr (gliding) {
      updates[s] = MovingUpdate(glide.sections[s], glide.old_sections[s]);
    } else {
      updates[s] = Update(glide.sections[s]);
    }
  }
  const Ramp old_share = glide.old_share;
  std::array<Cascade::State, count> held;
  std::copy_n(states, count, held.begin());
  for (std::size_t i = 0; i < frames; ++i) {
    Pair x = lanes.load(i);
    for (std::size_t s = 0; s < count; ++s) {
      if constexpr (gliding) {
        x = updates[s](held[s], x, old_share[i]);
      } else {
        x = updates[s](held[s], x);
      }
    }
    lanes.store(x, i);
  }
  std::copy_n(held.begin(), count, states);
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
  const bool gliding = old_share_.moving();
  std::size_t count = sections_.size();  // without the wires at the end
  while (count > 0 && sections_[count - 1].is_wire() &&
         (!gliding || old_sections_[count - 1].is_wire()))
    --count;
  if (count == 0 && in[0] != out[0]) copy(in, out, frames);
  for (std::size_t first = 0; first < out.size() && frames > 0; first += 2) {
    Lanes lanes(in, out, first);
    State* states = &states_[first / 2 * sections_.size()];
    for (std::size_t s = 0; s < count; s += 2) {
      const std::size_t end = std::min(s + 2, count);
      const bool moves =
          gliding && !std::equal(&sections_[s], sections_.data() + end, &old_sections_[s]);
      constexpr std::array runs{run<1, false>, run<1, true>, run<2, false>, run<2, true>};
      runs[2 * (end - s - 1) + (moves ? 1 : 0)]({&sections_[s], &old_sections_[s], old_share_},
                                                states + s, lanes, frames);
      lanes.in = {lanes.out[0], lanes.out[1]};
    }
    // A wire that starts to act should find itself settled on the signal.
    const Pair last{lanes.out[0][frames - 1], lanes.out[1][frames - 1]};
    std::fill(states + count, states + sections_.size(), State{{}, last});
  }
  old_share_.advance(frames);
  for (State& state : states_) {  // an overflow upstream must not stay here for ever
    const Pair sum = state.band + state.low;
    if (!std::isfinite(sum[0] + sum[1])) state = {};
  }
}

}  // namespace tapegraph::dsp
