// Several vectors that are used as one. Each operation is done to all of them in turn, so that
// while one waits for its last result the others keep the processor busy. No bit changes.
//
//   using Wide = Several<Vector, 4>;
//   store(MulAdd(all<Wide>(gain), load<Wide>(in), load<Wide>(out)), out);
#if defined(TAPEGRAPH_SEVERAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_SEVERAL_INL
#undef TAPEGRAPH_SEVERAL_INL
#else
#define TAPEGRAPH_SEVERAL_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// `V` is a vector or a mask.
template <class V, std::size_t N>
struct Several {
  using Part = V;
  std::array<V, N> parts;
};

template <class V>
concept IsSeveral = requires { typename V::Part; };

// Each has the name of Highway's own, so a call without `hn::` takes one vector or several. They
// are objects, as a call of a function would also find Highway's, and some of those accept any
// type.
#define TAPEGRAPH_FOR_SEVERAL(name)                                                  \
  struct name##Operation {                                                           \
    template <class... V>                                                            \
    HWY_INLINE auto operator()(const V&... vectors) const {                          \
      return hn::name(vectors...);                                                   \
    }                                                                                \
    template <std::size_t N, class... V>                                             \
    HWY_INLINE auto operator()(const Several<V, N>&... several) const {              \
      Several<decltype(hn::name(several.parts[0]...)), N> result;                    \
      _Pragma("GCC unroll 16") for (std::size_t i = 0; i < N; ++i) result.parts[i] = \
          hn::name(several.parts[i]...);                                             \
      return result;                                                                 \
    }                                                                                \
  };                                                                                 \
  inline constexpr name##Operation name;
// NOLINTBEGIN(readability-identifier-naming)
TAPEGRAPH_FOR_SEVERAL(Abs)
TAPEGRAPH_FOR_SEVERAL(And)
TAPEGRAPH_FOR_SEVERAL(CopySignToAbs)
TAPEGRAPH_FOR_SEVERAL(Floor)
TAPEGRAPH_FOR_SEVERAL(IfThenElse)
TAPEGRAPH_FOR_SEVERAL(IfThenElseZero)
TAPEGRAPH_FOR_SEVERAL(Max)
TAPEGRAPH_FOR_SEVERAL(Min)
TAPEGRAPH_FOR_SEVERAL(MulAdd)
TAPEGRAPH_FOR_SEVERAL(MulSub)
TAPEGRAPH_FOR_SEVERAL(NegMulAdd)
TAPEGRAPH_FOR_SEVERAL(Xor)
// NOLINTEND(readability-identifier-naming)
#undef TAPEGRAPH_FOR_SEVERAL

#define TAPEGRAPH_FOR_SEVERAL(sign)                                                \
  template <std::size_t N, class V>                                                \
  HWY_INLINE auto operator sign(const Several<V, N>& a, const Several<V, N>& b) {  \
    Several<decltype(a.parts[0] sign b.parts[0]), N> result;                       \
    _Pragma("GCC unroll 16") for (std::size_t i = 0; i < N; ++i) result.parts[i] = \
        a.parts[i] sign b.parts[i];                                                \
    return result;                                                                 \
  }
TAPEGRAPH_FOR_SEVERAL(+)
TAPEGRAPH_FOR_SEVERAL(-)
TAPEGRAPH_FOR_SEVERAL(*)
TAPEGRAPH_FOR_SEVERAL(/)
TAPEGRAPH_FOR_SEVERAL(>)
#undef TAPEGRAPH_FOR_SEVERAL

/// The parts' bits, or their masks, in one.
template <class V, std::size_t N>
HWY_INLINE V any_part(const Several<V, N>& several) {
  V any = several.parts[0];
#pragma GCC unroll 16
  for (std::size_t i = 1; i < N; ++i) any = hn::Or(any, several.parts[i]);
  return any;
}

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
