// One pass of the `field` solver over a stretch of the field's path. field_solver.cpp has the
// method; this is the part that runs in vectors.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "nodes/dsp/solver.hpp"

namespace tapegraph::dsp {

/// One value at each point of a stretch. Point 0 ends the stretch before; step i leads to point i.
class Track {
 public:
  static constexpr std::size_t steps = 512;

  float* operator+(std::size_t point) { return &values_[first + point]; }
  float& operator[](std::size_t point) { return values_[first + point]; }

 private:
  static constexpr std::size_t first = 15;  // so that point 1 starts a cache line
  alignas(64) std::array<float, first + 1 + steps + 16> values_{};
};

/// What a pass knows at one point.
struct FieldPoint {
  float q = 0;
  float man = 0;  // the anhysteretic magnetisation L(q)
  float mi = 0;   // the irreversible magnetisation
};

/// The working memory for one channel.
struct FieldStretch {
  Track h;
  Track m;   // of the latest pass
  Track mi;  // likewise
  Track q;
  Track man;
  Track sign;  // of each step
  Track turn;  // -1 where the field turns back, else 1
  Track keep;  // the relaxation, as z <- max(turn z, keep z + push) on z = sign mi
  Track push;
  Track z;
  std::span<FieldPoint> passes;  // where each pass stands; updated to the last point
};

/// Copies `count` fields to points 1 on. Returns false if a step is longer than `longest_step`, or
/// a field is out of bounds or not a number.
bool load_stretch(FieldStretch& stretch, const float* h, std::size_t count, float longest_step);

/// Runs every pass over one or two channels, and leaves the result in `m`.
void solve_stretches(std::span<FieldStretch> stretches, std::size_t count, const Tape& tape);

}  // namespace tapegraph::dsp
