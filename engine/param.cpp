#include "engine/param.hpp"

#include <cstdio>
#include <cstdlib>

namespace tapegraph {

const Value& Params::value(std::string_view name) const noexcept {
  for (std::size_t i = 0; i < table_.size(); ++i) {
    if (table_[i].name == name) return values_[i];
  }
  std::fprintf(stderr, "tapegraph: a node asked for '%.*s', which is not in its parameter table\n",
               static_cast<int>(name.size()), name.data());
  std::abort();
}

}  // namespace tapegraph
