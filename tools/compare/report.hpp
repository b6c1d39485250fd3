// What `compare` found: as tables, as a page and as JSON.
#pragma once

#include "tools/compare/compare.hpp"
#include "tools/measure/report.hpp"

namespace tapegraph::tools {

std::vector<Row> comparison_table(const Comparison& comparison);
/// Which is best, and what to beware of. It has no heading.
std::vector<Row> verdict_table(const Comparison& comparison);
Plot error_against_cost(const Comparison& comparison);

std::string title_of_change(const Comparison& comparison, const Variant& variant);

/// What was compared, on the input called `path`.
std::vector<Row> facts_of(const CompareJob& job, const std::string& path, const Audio& input,
                          const std::vector<Row>& provenance);
std::string comparison_page(const Comparison& comparison, const std::string& input,
                            const std::vector<Row>& facts);
Json json_of(const Comparison& comparison);

}  // namespace tapegraph::tools
