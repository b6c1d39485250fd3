#include "nodes/dsp/instruction_set.hpp"

#include <hwy/targets.h>

namespace tapegraph::dsp {
namespace {

const std::vector<std::int64_t>& targets() {
  static const std::vector<std::int64_t> all = hwy::SupportedAndGeneratedTargets();
  return all;
}

std::string name_of(std::int64_t target) {
  if (target == HWY_AVX3) return "AVX-512";
  return target == HWY_SCALAR || target == HWY_EMU128 ? "plain" : hwy::TargetName(target);
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : targets()) names.push_back(name_of(target));
  return names;
}

void use_instruction_set(const std::string& name) {
  std::int64_t chosen = 0;
  for (const std::int64_t target : targets()) {
    if (name_of(target) == name) chosen = target;
  }
  hwy::SetSupportedTargetsForTest(chosen);
}

}  // namespace tapegraph::dsp
