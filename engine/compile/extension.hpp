// `extends`: a graph starts as a copy of another, and then changes it. Its nodes keep their ids.
// Each function takes one entry of the extending file.
#pragma once

#include "engine/compile/graph_file.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {

/// In place of the one of its name, if there is one.
template <class Named>
void put_by_name(std::vector<Named>& all, Named one) {
  const std::size_t index = index_of(all, one.name);
  (index < all.size() ? all[index] : all.emplace_back()) = std::move(one);
}

void start_from(GraphFile& file, const GraphFilePtr& base);

/// If the entry only has settings for a node that is there, gives them to it and returns true.
bool add_settings(GraphFile& file, const YamlEntry& entry);

/// Puts the last of the file's parameters in its place: that of its namesake, or else after the one
/// that the file wrote before it.
void place_last_param(GraphFile& file, std::string_view written_before);

/// A chain from one end of an inherited wire to the other takes that wire's place. Any other is
/// added.
void add_chain(GraphFile& file, std::span<const WireEntry> chain, Diagnostics& diagnostics);

}  // namespace tapegraph
