// Random numbers that are the same on every platform, which those of <random> are not.
#pragma once

#include <cstdint>
#include <string_view>

namespace tapegraph {

/// SplitMix64 (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators").
class Random {
 public:
  constexpr Random() = default;
  /// Streams of one seed are independent: use one for each channel or purpose.
  constexpr explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : state_(mix(mix(seed + golden) + stream)) {}

  constexpr std::uint64_t bits() { return mix(state_ += golden); }

  /// In [0, 1).
  constexpr double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// Mean 0 and variance 1, bell-shaped and within 3.47: the sum of four uniform numbers.
  constexpr float normal() {
    constexpr std::uint64_t alternate = 0x0000FFFF0000FFFF;
    const std::uint64_t word = bits();
    const std::uint64_t pairs = (word & alternate) + ((word >> 16) & alternate);
    const auto sum = static_cast<std::int32_t>((pairs + (pairs >> 32)) & 0xFFFFF);
    return static_cast<float>(sum - 2 * 0xFFFF) * (1.7320508F / 65536);
  }

  /// A node's seed. It depends on nothing else in the graph.
  static constexpr std::uint64_t seed_for(std::uint64_t graph_seed, std::string_view id) {
    std::uint64_t seed = mix(graph_seed + golden);
    for (const char letter : id) seed = mix(seed + golden + static_cast<unsigned char>(letter));
    return seed;
  }

 private:
  static constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;

  static constexpr std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
    return x ^ (x >> 31);
  }

  std::uint64_t state_ = 0;
};

}  // namespace tapegraph
