// The pages of an Ogg file.
#pragma once

#include "hosts/files/bytes.hpp"

namespace tapegraph {

/// How each stream starts.
constexpr std::string_view first_ogg_page("OggS\0\2\0\0\0\0\0\0\0\0", 14);

/// Streams that play together, such as sound and picture, all have their first pages at the front.
std::uint64_t past_first_pages(const ReadAt& ogg);

bool has_several_ogg_streams(const ReadAt& ogg);
/// Decoders may skip a page that is cut or damaged, without a word. False if the file is no Ogg.
bool has_broken_ogg_page(const ReadAt& ogg);

}  // namespace tapegraph
