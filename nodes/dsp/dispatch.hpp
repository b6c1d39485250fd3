// Calls a vector kernel in the form that this processor runs best.
//
// Highway can choose by itself, but only with its shared library, which spends 3 ms timing the
// clock whenever it is loaded. So only its headers are used.
#pragma once

#include <hwy/highway.h>

#include <array>
#include <cstddef>

namespace tapegraph::dsp {

/// An index into the list below. instruction_set.cpp sets it.
extern std::size_t chosen_instruction_set;

}  // namespace tapegraph::dsp

/// A kernel for each instruction set, the best last; null for one that this build leaves out.
#define TAPEGRAPH_FORMS_OF(kernel)                                                 \
  std::array<decltype(HWY_CHOOSE_FALLBACK(kernel)), 5> {                           \
    HWY_CHOOSE_FALLBACK(kernel), HWY_CHOOSE_NEON(kernel), HWY_CHOOSE_SSE4(kernel), \
        HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel)                           \
  }

#define TAPEGRAPH_CALL(kernel, ...) \
  TAPEGRAPH_FORMS_OF(kernel)[::tapegraph::dsp::chosen_instruction_set](__VA_ARGS__)
