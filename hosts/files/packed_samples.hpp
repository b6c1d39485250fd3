// The samples of 16- and 24-bit WAV files, converted here in long runs. libsndfile takes 8 KiB at a
// time and a byte at a time, which is a fifth of a fast machine's render.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>

#include "engine/wide_loop.hpp"

namespace tapegraph {

/// Each sample is read as four bytes, so a buffer needs this many to spare at its end.
constexpr std::size_t packing_margin = 2;

/// `stride` is the size of a frame.
template <std::size_t bytes>
void unpack(const char* from, std::size_t stride, std::span<float> to) {
  for (float& sample : to) {
    std::uint32_t word = 0;
    std::memcpy(&word, from, sizeof word);
    sample = static_cast<float>(static_cast<std::int32_t>(word << (32 - 8 * bytes))) * 0x1p-31F;
    from += stride;
  }
}

/// From the top bits of each.
template <std::size_t bytes>
void pack(std::span<const int> from, char* to) {
  widely([=] {
    for (std::size_t i = 0; i < from.size(); ++i) {
      const auto word = static_cast<std::uint32_t>(from[i]) >> (32 - 8 * bytes);
      for (std::size_t b = 0; b < bytes; ++b)
        to[i * bytes + b] = static_cast<char>(word >> (8 * b));
    }
  });
}

}  // namespace tapegraph
