// One step of the network of stn.hpp, with a channel in each lane.
#if defined(TAPEGRAPH_STN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_STN_INL
#undef TAPEGRAPH_STN_INL
#else
#define TAPEGRAPH_STN_INL
#endif

#include "nodes/dsp/solvers/langevin-inl.hpp"
#include "nodes/dsp/solvers/solver.hpp"
#include "nodes/dsp/solvers/stn.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

template <class V>
class Network {
 public:
  explicit Network(const Tape& tape) : tape_(tape), per_kappa_(1 / tape.kappa) {
    const float kappa = std::clamp(tape.kappa, stn::least_kappa, stn::most_kappa);
    // The inputs that do not change from step to step.
    for (std::size_t j = 0; j < stn::hidden; ++j) {
      const auto& w = stn::weights.first[j];
      biases_[j] =
          w[stn::inputs] + w[stn::width] * kappa / (1 + kappa) + w[stn::reversibility] * tape.c;
      step_weights_[j] = w[stn::step] * per_kappa_ + w[stn::step_in_a];
    }
  }

  [[nodiscard]] HWY_INLINE V step(V from, V to, V m) const {
    const V mirror = hn::And(to - from, all<V>(-0.0F));
    const V distance = hn::Abs(to - from);
    const V y = hn::Xor(m, mirror);
    const V q = hn::MulAdd(all<V>(tape_.beta), y, hn::Xor((from + to) * all<V>(0.5F), mirror));
    const V ratio = langevin_over_x(q);
    const V man = q * ratio;
    const V man_slope = hn::NegMulAdd(man, man, hn::NegMulAdd(all<V>(2), ratio, all<V>(1)));
    const V rise = hn::Max(man_slope, all<V>(0)) * distance;
    const V lag = hn::Max(hn::MulAdd(all<V>(0.5F - tape_.c), rise, man - y), all<V>(0));
    const V share = lag / (hn::MulAdd(all<V>(1 - tape_.c), rise, lag) + all<V>(1e-30F));

    // Two running sums for each output halve the chain of dependent additions.
    std::array<V, 4> sums{all<V>(stn::weights.second[0][stn::hidden]),
                          all<V>(stn::weights.second[1][stn::hidden]), all<V>(0), all<V>(0)};
#pragma GCC unroll 16
    for (std::size_t j = 0; j < stn::hidden; ++j) {
      const auto& w = stn::weights.first[j];
      V x = hn::MulAdd(all<V>(step_weights_[j]), distance, all<V>(biases_[j]));
      x = hn::MulAdd(all<V>(w[stn::magnetisation]), y, x);
      x = hn::MulAdd(all<V>(w[stn::field]), man, x);
      x = hn::Clamp(hn::MulAdd(all<V>(w[stn::lag_share]), share, x), all<V>(-1), all<V>(1));
      x = x * hn::NegMulAdd(x * x, all<V>(0.5F), all<V>(1.5F));
      sums[2 * (j % 2)] = hn::MulAdd(all<V>(stn::weights.second[0][j]), x, sums[2 * (j % 2)]);
      sums[2 * (j % 2) + 1] =
          hn::MulAdd(all<V>(stn::weights.second[1][j]), x, sums[2 * (j % 2) + 1]);
    }
    const V slope = hn::MulAdd(sums[0] + sums[2], lag * all<V>(per_kappa_),
                               (sums[1] + sums[3]) * (man_slope * all<V>(tape_.c)));
    // The net knows no coupling: its slope is against h + beta m, and is turned into one against h.
    return m + (to - from) * slope /
                   hn::Max(hn::NegMulAdd(all<V>(tape_.beta), slope, all<V>(1)), all<V>(0.1F));
  }

 private:
  Tape tape_;
  float per_kappa_;
  std::array<float, stn::hidden> biases_{};
  std::array<float, stn::hidden> step_weights_{};
};

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
