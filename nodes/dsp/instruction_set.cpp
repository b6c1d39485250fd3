#include "nodes/dsp/instruction_set.hpp"

#include <hwy/targets.h>

#include <algorithm>
#include <cctype>

namespace tapegraph::dsp {
namespace {

constexpr std::int64_t plain_target = (HWY_TARGETS & HWY_EMU128) != 0 ? HWY_EMU128 : HWY_SCALAR;
/// The first is what the compiler may use anywhere, such as NEON.
constexpr std::array<std::int64_t, 5> target_of_form{HWY_STATIC_TARGET, plain_target, HWY_SSE4,
                                                     HWY_AVX2, HWY_AVX3};

/// A target needs all the features that Highway compiles it with.
std::int64_t runnable_targets() noexcept {
  std::int64_t targets = HWY_STATIC_TARGET | plain_target;
#if HWY_ARCH_X86
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes"))
    return targets;
  targets |= HWY_SSE4;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2"))
    return targets;
  targets |= HWY_AVX2;
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw"))
    targets |= HWY_AVX3;
#endif
  return targets;
}

/// Highway gives a better target a lower bit.
std::int64_t best_of(std::int64_t targets) noexcept { return targets & -targets; }

std::size_t form_of(std::int64_t target) noexcept {
  return static_cast<std::size_t>(std::ranges::find(target_of_form, target) -
                                  target_of_form.begin());
}

std::string name_of_target(std::int64_t target) {
  if (target == plain_target) return "plain";
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

bool same_name(std::string a, std::string b) {
  std::erase(a, '-');
  std::erase(b, '-');
  return std::ranges::equal(
      a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

}  // namespace

std::size_t chosen_form = form_of(best_of(runnable_targets() & HWY_TARGETS));

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (std::int64_t left = runnable_targets() & HWY_TARGETS; left != 0; left -= best_of(left))
    names.push_back(name_of_target(best_of(left)));
  return names;
}

bool use_instruction_set(const std::string& name) {
  for (std::int64_t left = runnable_targets() & HWY_TARGETS; left != 0; left -= best_of(left)) {
    if (!name.empty() && !same_name(name, name_of_target(best_of(left)))) continue;
    chosen_form = form_of(best_of(left));
    return true;
  }
  return false;
}

std::string instruction_set() { return name_of_target(target_of_form[chosen_form]); }

}  // namespace tapegraph::dsp
