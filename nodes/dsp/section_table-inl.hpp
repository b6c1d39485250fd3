// Where the frames of a run lie while its sections work on them. section_groups.hpp has the method.
#if defined(TAPEGRAPH_SECTION_TABLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TAPEGRAPH_SECTION_TABLE_INL
#undef TAPEGRAPH_SECTION_TABLE_INL
#else
#define TAPEGRAPH_SECTION_TABLE_INL
#endif

#include "nodes/dsp/section_groups.hpp"
#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {

/// For two channels, with room to run on by a few vectors.
constexpr std::size_t most_columns = 2 * GroupRun::most_frames / group_frames + 48;

/// Each group is a column, and the channels take turns. So a vector holds the same frame of several
/// groups.
template <class Real>
struct alignas(64) GroupTable : Group<std::array<Real, most_columns>> {};

using Tile = hn::CappedTag<float, group_frames>;
constexpr std::size_t tile = hn::MaxLanes(Tile());
static_assert((tile - 1) * group_frames <= GroupRun::overrun);

/// The group in column `first + i`, where `first` starts a tile.
template <class Sample, std::size_t channels>
HWY_INLINE Sample* group_at(const std::array<Sample*, channels>& samples, std::size_t first,
                            std::size_t i) {
  return samples[(tile < channels ? first : i) % channels] +
         (first / channels + i / channels) * group_frames;
}

template <std::size_t channels>
void read_table(const std::array<const float*, channels> from, std::size_t columns,
                GroupTable<float>& table) {
  for (std::size_t column = 0; column < columns; column += tile) {
    for (std::size_t row = 0; row < group_frames; row += tile) {
      std::array<hn::Vec<Tile>, tile> square;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < tile; ++i)
        square[i] = hn::LoadU(Tile(), group_at(from, column, i) + row);
      transpose(square);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < tile; ++i) hn::Store(square[i], Tile(), &table[row + i][column]);
    }
  }
}

template <std::size_t channels>
void write_table(const GroupTable<float>& table, std::size_t columns,
                 const std::array<float*, channels> to) {
  for (std::size_t column = 0; column < columns; column += tile) {
    for (std::size_t row = 0; row < group_frames; row += tile) {
      std::array<hn::Vec<Tile>, tile> square;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < tile; ++i) square[i] = hn::Load(Tile(), &table[row + i][column]);
      transpose(square);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < tile; ++i)
        hn::StoreU(square[i], Tile(), group_at(to, column, i) + row);
    }
  }
}

/// `Through` is a type that each value is rounded to on its way.
template <class Through, class From, class To>
HWY_INLINE void convert(const GroupTable<From>& from, std::size_t columns, GroupTable<To>& to) {
  for (std::size_t row = 0; row < group_frames; ++row) {
    for (std::size_t i = 0; i < (columns + tile - 1) / tile * tile; ++i)
      to[row][i] = static_cast<Through>(from[row][i]);
  }
}

}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
