#include "nodes/dsp/instruction_set.hpp"

#include <string_view>

#include "nodes/dsp/dispatch.hpp"

namespace tapegraph::dsp {
namespace {

constexpr std::array<std::string_view, 5> set_names{"plain", "NEON", "SSE4", "AVX2", "AVX-512"};

/// Whether this build has each set, and this processor runs it.
std::array<bool, set_names.size()> usable_sets() noexcept {
  const auto built = [](std::int64_t target) { return (HWY_TARGETS & target) != 0; };
#if HWY_ARCH_X86
  __builtin_cpu_init();
  const bool sse4 = __builtin_cpu_supports("sse4.2");
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return {true, false, sse4 && built(HWY_SSE4), avx2 && built(HWY_AVX2), avx512 && built(HWY_AVX3)};
#else
  return {true, HWY_ARCH_ARM_A64 && built(HWY_NEON)};
#endif
}

std::size_t best_set() noexcept {
  const auto usable = usable_sets();
  std::size_t best = usable.size() - 1;
  while (!usable[best]) --best;
  return best;
}

}  // namespace

std::size_t chosen_instruction_set = best_set();

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (std::size_t set = set_names.size(); set-- > 0;) {
    if (usable_sets()[set]) names.emplace_back(set_names[set]);
  }
  return names;
}

void use_instruction_set(const std::string& name) {
  chosen_instruction_set = best_set();
  for (std::size_t set = 0; set < set_names.size(); ++set) {
    if (usable_sets()[set] && set_names[set] == name) chosen_instruction_set = set;
  }
}

}  // namespace tapegraph::dsp
