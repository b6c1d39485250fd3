// Highway compiles each vector kernel once for each instruction set, and the best one that the
// processor has is called.
//
//   TAPEGRAPH_KERNEL(scale_kernel)(in, gain, out, frames);
//   use_instruction_set("AVX2");  // every kernel now runs in 256-bit vectors
//
// The choice is made here, so that only Highway's headers are needed. Its library times the clock
// for 4 ms as it loads, and denies NEON to a processor without AES.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace tapegraph::dsp {

/// Those that this build has and this processor runs, the best first.
std::vector<std::string> instruction_sets();

/// Call it while no audio runs. Letter case and hyphens do not matter, and an empty name stands for
/// the best set. Returns false, and changes nothing, if the set is not one of the above.
bool use_instruction_set(const std::string& name);

/// The one in use.
std::string instruction_set();

/// Its place among the forms of a kernel, as the macro below lists them.
extern std::size_t chosen_form;

template <auto baseline, decltype(baseline)... others>
auto chosen_kernel() {
  static constexpr std::array forms{baseline, others...};
  return forms[chosen_form];
}

#define TAPEGRAPH_KERNEL(name)                                                                \
  chosen_kernel<&HWY_STATIC_DISPATCH(name), HWY_CHOOSE_FALLBACK(name), HWY_CHOOSE_SSE4(name), \
                HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name)>()

}  // namespace tapegraph::dsp
