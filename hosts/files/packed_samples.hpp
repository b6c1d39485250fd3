// The samples of 16- and 24-bit WAV files, converted here in long runs. libsndfile takes 8 KiB at a
// time and a byte at a time, which is a fifth of a fast machine's render.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>

namespace tapegraph {

/// Each sample is moved as four bytes, so a buffer needs this many to spare at its end.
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
  for (const int sample : from) {
    const std::uint32_t word = static_cast<std::uint32_t>(sample) >> (32 - 8 * bytes);
    std::memcpy(to, &word, sizeof word);
    to += bytes;
  }
}

}  // namespace tapegraph
