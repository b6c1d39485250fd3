// The `field` solver. With Man = L(q), the Jiles-Atherton equation is exactly
//
//   m = (1 - c) Mi + c Man,    kappa dMi = max(0, s (Man - Mi)) (dh + beta dMi),    s = sign(dh).
//
// So Mi relaxes towards Man as the field travels, and rests when that would move it against the
// field. Over one step, Man is taken as the parabola through its start, middle and end, and the
// relaxation is solved exactly:
//
//   u = (|dh| + beta |dMi|) / kappa,   g = 1 - exp(-u),   p = g / u,   w = 4 (2 - g - 2 p) / u
//   y = (1 - g) Mi + g start + (1 - p) (end - start) + w (middle - (start + end) / 2)
//   Mi <- max(Mi, y) if s > 0, else min(Mi, y)
//
// The unknowns enter the coefficients only through beta, which is small. So a pass guesses them,
// computes the coefficients of many steps at once in vectors, and runs the last line; the next pass
// starts from that result. Each pass keeps its own state, so the block size does not matter.
// field_plain.hpp is all of that in thirty lines. This file cuts the path into stretches for the
// kernel.
#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "nodes/dsp/solvers/field_pass.hpp"

namespace tapegraph::dsp {
namespace {

constexpr float longest_step = 2;  // over which Man is still close to a parabola
constexpr std::size_t most_pieces = 32;

class FieldSolver final : public Solver {
 public:
  FieldSolver(std::size_t channels, double rate) : rate_(rate), channels_(channels) {}

  void set_tape(const Tape& tape) noexcept override {
    const std::size_t passes = field_passes(tape, rate_);
    for (FieldState& channel : channels_) {
      auto& points = channel.passes;
      for (std::size_t pass = passes_; pass < passes; ++pass) points[pass] = points[passes_ - 1];
      if (tape.c == tape_.c) continue;
      for (FieldPoint& point : std::span(points).first(passes)) {  // it is m that must not jump
        const float lag = (point.man - point.mi) * (1 - tape_.c) / (1 - tape.c);
        point.mi = std::clamp(point.man - lag, -1.0F, 1.0F);
      }
    }
    tape_ = tape;
    passes_ = passes;
  }

  void copy_state(const Solver& twin) noexcept override {
    const auto& other = static_cast<const FieldSolver&>(twin);  // but for its working memory
    std::tie(tape_, passes_, channels_, interventions) =
        std::tie(other.tape_, other.passes_, other.channels_, other.interventions);
  }

  void reset() noexcept override {
    std::fill(channels_.begin(), channels_.end(), FieldState{});
    interventions = 0;
  }

  void process(Output samples, std::size_t frames) noexcept override {
    for (std::size_t first = 0; first < samples.size(); first += FieldStretch::most_channels) {
      const std::size_t channels = std::min(FieldStretch::most_channels, samples.size() - first);
      const std::size_t most_steps = FieldStretch::most_values / channels;
      for (std::size_t done = 0; done < frames; done += most_steps) {
        const FieldPath path{{samples[first] + done, samples[first + channels - 1] + done},
                             std::span(channels_).subspan(first, channels),
                             std::min(most_steps, frames - done)};
        if (load_stretch(stretch_, path, longest_step)) {
          solve_stretch(stretch_, path, tape_, passes_);
        } else {
          channels == 2 ? solve_in_pieces<2>(path) : solve_in_pieces<1>(path);
        }
      }
    }
  }

 private:
  /// The equation knows no time, so splitting a long step only puts more points on the same path.
  template <std::size_t channels>
  void solve_in_pieces(const FieldPath& path) {
    constexpr std::size_t most_steps = FieldStretch::most_values / channels;
    std::array<std::array<float, most_steps + buffer_padding>, channels> finer;
    std::array<std::array<std::uint16_t, most_steps>, channels> ends;  // each sample's point
    for (std::size_t at = 0; at < path.steps;) {
      std::array<std::size_t, channels> points{};
      std::array<float, channels> fields{};
      for (std::size_t c = 0; c < channels; ++c) fields[c] = path.states[c].h;
      std::size_t most = 0;
      std::size_t taken = 0;
      for (; at + taken < path.steps && most + most_pieces <= most_steps; ++taken) {
#pragma GCC unroll 2
        for (std::size_t c = 0; c < channels; ++c) {
          add_step(finer[c].data(), points[c], fields[c], path.fields[c][at + taken]);
          ends[c][taken] = static_cast<std::uint16_t>(points[c] - 1);
          most = std::max(most, points[c]);
        }
      }
      for (std::size_t c = 0; c < channels; ++c)  // steps of zero change nothing
        std::fill_n(&finer[c][points[c]], most - points[c], fields[c]);
      const FieldPath finer_path{{finer.front().data(), finer.back().data()}, path.states, most};
      load_stretch(stretch_, finer_path, longest_step);  // a step still too long has been counted
      solve_stretch(stretch_, finer_path, tape_, passes_);
      for (std::size_t c = 0; c < channels; ++c) {
        for (std::size_t i = 0; i < taken; ++i) path.fields[c][at + i] = finer[c][ends[c][i]];
      }
      at += taken;
    }
  }

  /// Leads a path of some `points` on from the field `h`, and moves both.
  void add_step(float* path, std::size_t& points, float& h, float to) {
    const float from = std::exchange(h, to);
    if (std::abs(to - from) <= 2 * longest_step && std::abs(to) <= largest_field) [[likely]] {
      path[points] = from + 0.5F * (to - from);  // if there is one piece, `to` replaces this
      points += std::abs(to - from) > longest_step ? 2U : 1U;
    } else {
      h = bounded_field(to);
      const float needed = std::ceil(std::abs(h - from) / longest_step);
      const float pieces = std::clamp<float>(needed, 1, most_pieces);
      if (needed > most_pieces || h != to) ++interventions;
      for (int piece = 1; piece < static_cast<int>(pieces); ++piece)
        path[points++] = from + (h - from) * static_cast<float>(piece) / pieces;
      ++points;
    }
    path[points - 1] = h;
  }

  Tape tape_;
  double rate_;
  std::size_t passes_ = 1;
  std::vector<FieldState> channels_;
  FieldStretch stretch_;
};

}  // namespace

/// Each pass shrinks the error by about beta / 3. At a low rate much of the path lies in steps
/// where Man overtakes Mi. Those are corrected from the pass before, and take one pass more to
/// settle.
std::size_t field_passes(const Tape& tape, double rate) {
  constexpr double wanted = 1e-4;
  const double passes = std::log(wanted) / std::log(std::max(tape.beta / 3.0, wanted));
  return static_cast<std::size_t>(
      std::clamp<double>(std::ceil(passes), rate < 500e3 ? 3 : 2, FieldState::most_passes));
}

std::unique_ptr<Solver> make_field_solver(std::size_t channels, double rate) {
  return std::make_unique<FieldSolver>(channels, rate);
}

}  // namespace tapegraph::dsp
