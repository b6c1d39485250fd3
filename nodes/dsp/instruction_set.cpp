#include "nodes/dsp/instruction_set.hpp"

#include <hwy/targets.h>

#include <algorithm>
#include <cctype>

namespace tapegraph::dsp {
namespace {

const std::vector<std::int64_t>& usable_targets() {
  // What the compiler may use anywhere needs no asking. Highway would deny NEON to a processor
  // without AES.
  static const std::vector<std::int64_t> targets = [] {
    std::vector<std::int64_t> all;
    for (std::int64_t left = (hwy::SupportedTargets() | HWY_STATIC_TARGET) & HWY_TARGETS; left != 0;
         left &= left - 1)
      all.push_back(left & -left);
    return all;
  }();
  return targets;
}

std::size_t chosen_target = 0;  // an index into those

std::string name_of_target(std::int64_t target) {
  if (target == HWY_SCALAR || target == HWY_EMU128) return "plain";
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

bool same_name(std::string a, std::string b) {
  std::erase(a, '-');
  std::erase(b, '-');
  return std::ranges::equal(
      a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : usable_targets()) names.push_back(name_of_target(target));
  return names;
}

bool use_instruction_set(const std::string& name) {
  for (std::size_t i = 0; i < usable_targets().size(); ++i) {
    if (!name.empty() && !same_name(name, name_of_target(usable_targets()[i]))) continue;
    hwy::GetChosenTarget().Update(usable_targets()[chosen_target = i]);
    return true;
  }
  return false;
}

std::string instruction_set() { return name_of_target(usable_targets()[chosen_target]); }

}  // namespace tapegraph::dsp
