// Many renders from one list: files x graphs x parameter grids.
#pragma once

#include "hosts/offline/render.hpp"

namespace tapegraph::tools {

struct BatchJob {
  RenderJob render;
  /// The outputs as the list names them, from the list's folder, so the same on every machine. Only
  /// a gapless job has several.
  std::vector<std::string> names;
  /// A hash of all that shapes the output, apart from the input's contents.
  std::string recipe;
  Place place;  // of the output's name

  /// From 0. It depends on the name alone, so adding jobs moves none.
  [[nodiscard]] std::size_t shard(std::size_t shards) const;
};

/// Also compiles each graph with each of its settings once, so that mistakes show before any work.
/// `log` is the file that the run will add to. Throws `GraphError` and `UsageError`.
std::vector<BatchJob> load_batch(const std::string& path, const Sources& sources,
                                 std::vector<Diagnostic>& notes, const std::string& log = {});

/// SHA-256, as `sha256sum` prints it. For a file that cannot be read, nothing.
std::string hash_of_text(std::string_view text);
std::string hash_of_file(const std::string& path);

}  // namespace tapegraph::tools
