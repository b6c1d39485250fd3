// A sine and a cosine for each of many samples, at the cost of one product each.
#pragma once

#include <algorithm>
#include <array>
#include <complex>

namespace tapegraph::tools {

/// Calls `use(i, exp(j (first + i step)))` for each i under `count`. No error adds up, as each
/// value is the product of two that are exact.
template <class Use>
void for_each_phasor(std::size_t count, double first, double step, Use use) {
  std::array<std::complex<double>, 128> turns;
  for (std::size_t i = 0; i < std::min(count, turns.size()); ++i)
    turns[i] = std::polar(1.0, step * static_cast<double>(i));
  for (std::size_t at = 0; at < count; at += turns.size()) {
    const std::complex<double> start = std::polar(1.0, first + step * static_cast<double>(at));
    for (std::size_t i = 0; i < std::min(count - at, turns.size()); ++i)
      use(at + i, start * turns[i]);
  }
}

}  // namespace tapegraph::tools
