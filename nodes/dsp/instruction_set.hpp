// The vector kernels are compiled once for each instruction set, and Highway calls the best one
// that the processor has.
//
//   use_instruction_set("AVX2");  // every kernel now runs in 256-bit vectors
#pragma once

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

}  // namespace tapegraph::dsp
