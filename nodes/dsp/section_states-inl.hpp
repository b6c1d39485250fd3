// The states of a filter section, from group to group. section_groups.hpp has the method.
#if defined(TAPEGRAPH_SECTION_STATES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_SECTION_STATES_INL
#undef TAPEGRAPH_SECTION_STATES_INL
#else
#define TAPEGRAPH_SECTION_STATES_INL
#endif

#include "nodes/dsp/section_groups.hpp"
#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

/// The two states of each channel, or a value for each, side by side in as few vectors as hold
/// them.
template <std::size_t channels>
struct AllStates {
  using Doubles = hn::CappedTag<double, 2 * channels>;
  using Narrow = hn::Rebind<float, Doubles>;
  static constexpr std::size_t step = hn::MaxLanes(Doubles());
  std::array<hn::Vec<Doubles>, 2 * channels / step> parts;

  HWY_INLINE explicit AllStates(const double* from) {
    for (std::size_t v = 0; v < parts.size(); ++v) parts[v] = hn::LoadU(Doubles(), from + v * step);
  }
  HWY_INLINE explicit AllStates(const float* from) {
    for (std::size_t v = 0; v < parts.size(); ++v)
      parts[v] = hn::PromoteTo(Doubles(), hn::LoadU(Narrow(), from + v * step));
  }
  HWY_INLINE AllStates(double s1, double s2) : AllStates(std::array{s1, s2, s1, s2}.data()) {}

  HWY_INLINE void store(double* to) const {
    for (std::size_t v = 0; v < parts.size(); ++v) hn::StoreU(parts[v], Doubles(), to + v * step);
  }
  HWY_INLINE void store(float* to) const {
    for (std::size_t v = 0; v < parts.size(); ++v)
      hn::StoreU(hn::DemoteTo(Narrow(), parts[v]), Narrow(), to + v * step);
  }
};

/// What the states become in a group, as a sum of themselves and of each other.
template <std::size_t channels>
struct Transition {
  AllStates<channels> of_itself;
  AllStates<channels> of_other;

  HWY_INLINE explicit Transition(const std::array<States, 2>& weights)
      : of_itself(weights[0][0], weights[1][1]), of_other(weights[1][0], weights[0][1]) {}

  HWY_INLINE AllStates<channels> operator()(const AllStates<channels>& states,
                                            AllStates<channels> pushes) const {
    for (std::size_t v = 0; v < states.parts.size(); ++v) {
      auto other = states.parts[v];
      if constexpr (AllStates<channels>::step > 1) {
        other = hn::Reverse2(typename AllStates<channels>::Doubles(), other);
      } else {
        other = states.parts[v ^ 1];
      }
      pushes.parts[v] =
          hn::MulAdd(of_other.parts[v], other,
                     hn::MulAdd(of_itself.parts[v], states.parts[v], pushes.parts[v]));
    }
    return pushes;
  }
};

/// The only serial part: from the states before one group to those before the next.
template <bool gliding, class Real, std::size_t channels>
class Recurrence {
 public:
  HWY_INLINE Recurrence(const GroupStage& stage, States first, States last)
      : now_(stage.now<Real>().states_of_state),
        old_(stage.old<Real>().states_of_state),
        states_(std::array{first[0], first[1], last[0], last[1]}.data()) {}

  HWY_INLINE void step(const Real* pushes, const Real* old_pushes, const Real* old_share) {
    All next = now_(states_, All(pushes));
    if constexpr (gliding) {
      const All old = old_(states_, All(old_pushes));
      for (std::size_t v = 0; v < next.parts.size(); ++v) {
        next.parts[v] = hn::MulAdd(hn::Set(typename All::Doubles(), *old_share),
                                   old.parts[v] - next.parts[v], next.parts[v]);
      }
    }
    states_ = next;
  }
  template <class T>
  HWY_INLINE void store(T* to) const {
    states_.store(to);
  }

 private:
  using All = AllStates<channels>;
  Transition<channels> now_;
  Transition<channels> old_;
  All states_;
};

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
