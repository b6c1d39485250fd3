#include "hosts/files/speakers.hpp"

#include <sndfile.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "hosts/files/bytes.hpp"

namespace tapegraph {
namespace {

struct Surround {
  std::uint32_t mask;
  std::array<std::size_t, 8> in_ogg;
};

constexpr std::size_t fewest = 3;
constexpr std::array<Surround, 6> surrounds{{{0x007, {0, 2, 1}},
                                             {0x033, {0, 1, 2, 3}},
                                             {0x607, {0, 2, 1, 3, 4}},
                                             {0x60F, {0, 2, 1, 5, 3, 4}},
                                             {0x70F, {0, 2, 1, 6, 5, 3, 4}},
                                             {0x63F, {0, 2, 1, 7, 5, 6, 3, 4}}}};

// Apple's "Core Audio Format Specification" numbers layouts, or takes a mask or a list of labels.
// Here a speaker is the letter at its bit's place in `by_bit`; x and y are the rear pair of 7.1.
constexpr std::string_view by_bit = "LRCFlrabSpq";
constexpr std::uint64_t by_mask = 1;
constexpr std::string_view numbered_layouts =
    " 108LRlr 109LRlrC 110LRlrCS 113LRC 114CLR 115LRCS 116CLRS 117LRClr 118LRlrC 119LCRlr 120CLRlr"
    " 121LRCFlr 122LRlrCF 123LCRlrF 124CLRlrF 125LRCFlrS 126LRCFlrab 127CabLRlrF 128LRCFlrxy"
    " 129LRlrCFab 131LRS 132LRlr 133LRF 134LRFS 135LRFlr 136LRCF 137LRCFS 138LRlrF 139LRlrCS"
    " 140LRlrCxy 141CLRlrS 142CLRlrSF 143CLRlrxy 144CLRlrxyS 148LRlrCab 150LCR 151LCRS 152LCRF"
    " 153LRSF 154LCRSF 183CLRlrxyF ";

}  // namespace

Speakers::Speakers(std::string_view layout, std::size_t channels) {
  const std::uint64_t tag = number_at(layout, 0, 2, Order::big);
  if (tag == by_mask) mask = static_cast<std::uint32_t>(number_at(layout, 4, 4, Order::big));
  const std::string_view entry =
      part_of(numbered_layouts, numbered_layouts.find(" " + std::to_string(tag)));
  std::string letters(tag >= 100 ? part_of(entry, 4, entry.find(' ', 1) - 4) : "");
  for (std::size_t c = 0; tag == 0 && c < channels; ++c) {
    const std::uint64_t label = number_at(layout, 12 + 20 * c, 4, Order::big);
    letters += label - 1 < by_bit.size() ? by_bit[label - 1]
               : label == 33             ? 'x'
               : label == 34             ? 'y'
                                         : '?';
  }
  const std::string_view order = letters.find('x') != std::string::npos ? "LRCFxyabSlr" : by_bit;
  std::map<std::size_t, std::size_t> found;  // places by bit
  for (std::size_t c = 0; c < letters.size(); ++c) found[order.find(letters[c])] = c;
  if (found.size() != channels || found.contains(std::string::npos)) return;
  for (const auto& [bit, place] : found) {
    mask = mask.value_or(0) | 1U << bit;
    places.push_back(place);
  }
}

std::string layout_of(std::uint32_t mask) {
  return bytes_of(by_mask << 48 | mask, 8, Order::big).append(4, '\0');
}

std::optional<std::uint32_t> usual_mask(std::size_t channels) {
  if (channels < fewest || channels >= fewest + surrounds.size()) return std::nullopt;
  return surrounds[channels - fewest].mask;
}

std::vector<std::size_t> places_in_frame(int format, std::size_t channels) {
  std::vector<std::size_t> places(channels);
  std::iota(places.begin(), places.end(), 0);
  if ((format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && usual_mask(channels))
    std::copy_n(surrounds[channels - fewest].in_ogg.begin(), channels, places.begin());
  return places;
}

}  // namespace tapegraph
