// The vector kernels are compiled once for each instruction set, and the best that the processor
// has is chosen as the program starts.
#pragma once

#include <string>
#include <vector>

namespace tapegraph::dsp {

/// Those that this build has and this processor runs, the best first.
std::vector<std::string> instruction_sets();

/// For tests and benchmarks, while no audio runs. Any other name goes back to the best.
void use_instruction_set(const std::string& name);

}  // namespace tapegraph::dsp
