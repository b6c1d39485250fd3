// The JSON library, for the few files that build documents.
#pragma once

#include <cstdio>
#include <nlohmann/json.hpp>

#include "engine/plan.hpp"
#include "engine/text/diagnostics.hpp"

namespace tapegraph::tools {

using Json = nlohmann::ordered_json;

/// A file's name need not be UTF-8, and must not stop the document.
inline std::string dump(const Json& document, int indent = 2) {
  return document.dump(indent, ' ', false, Json::error_handler_t::replace);
}
inline void print(const Json& document) { std::puts(dump(document).c_str()); }

/// For a document from outside. The parser would follow any depth, and copying the result would
/// then overflow the stack. Throws the library's errors.
Json parse_shallow(const std::string& text);

/// JSON has no infinity, so a perfect null is written as -400 dB.
inline double floored(double db) { return std::max(db, -400.0); }

/// Null if there is no value. Otherwise the value, or the given part of it.
template <class T, class Part = std::identity>
Json or_null(const std::optional<T>& value, Part part = {}) {
  return value ? Json(std::invoke(part, *value)) : Json();
}

/// As YAML that reads back as the same value.
std::string quoted_if_needed(const std::string& text);

Json json_of(const std::vector<Diagnostic>& diagnostics);
Json json_of(const std::vector<Incident>& incidents);
/// By name, with the levels of a whole run.
Json json_of(const std::vector<Meter>& meters);

}  // namespace tapegraph::tools
